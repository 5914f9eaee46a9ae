/** Builds C source into an executable, in a folder that is gone afterwards. */
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { MAX_EXECUTABLE_BYTES } from '../../isa/limits.js';
import { PagewalkError } from '../../support/errors.js';
import { decodeText, encodingOf } from '../../support/text.js';
import { readInput, withFile } from '../host/files.js';
import { packagePath } from '../host/package-path.js';
import { uninterrupted } from '../host/signals.js';
import { Terminal } from '../host/terminal.js';
import type { ProgramOptions } from '../options/program.js';
import { isCSource } from '../options/words.js';
import { findCompiler, INSTALL_GCC, runCompiler } from './compiler.js';
import { includeFolder } from './includes.js';

const MOST_LINES_SHOWN = 60;
const NO_LIBRARY = /\b(stdio\.h|stdlib\.h|stdint\.h|crt1\.o): No such file/;

export interface InputFile {
  readonly name: string;
  readonly text: Uint8Array;
}

export interface Compiled {
  readonly executable: Uint8Array;
  /** The files that `#include` read, but for the compiler's own. */
  readonly headers: readonly string[];
}

/** The compiler's messages already start with a file and a line. */
class CompileError extends PagewalkError {
  override readonly name = 'CompileError';
}

/** What the compiler said, without the list of files that `-H` adds. Throws if one is not allowed. */
function vetted(said: string, { allowsHeader }: ProgramOptions): string {
  if (!allowsHeader) return said;
  const opened = /^\.+ (.*)\r?\n/gm;
  for (const [, path] of said.matchAll(opened))
    if (!allowsHeader(path))
      throw new CompileError('data', `cannot include ${path}: it is not in the submission`);
  return said.replace(opened, '').replace(/^Multiple include guards may[^]*/m, '');
}

function shortened(said: string): string {
  const lines = said.trimEnd().split(/\r?\n/);
  const hidden = lines.length - MOST_LINES_SHOWN;
  return (hidden > 0 ? [...lines.slice(0, MOST_LINES_SHOWN), `and ${hidden} more lines`] : lines)
    .join('\n')
    .replace(/[^\P{Cc}\n\t]/gu, '?');
}

/** The files after the colon of a rule for make. */
function prerequisites(rule: string): string[] {
  const words = rule.slice(rule.indexOf(': ') + 1).match(/(?:\\[ #]|\S)+/g) ?? [];
  return words
    .filter((word) => word !== '\\')
    .map((word) => word.replace(/\\([ #])|\$(\$)/g, '$1$2'));
}

/** The words that name a source. Compilers read only UTF-8, so any other text goes by a copy. */
function wordsFor({ name, text }: InputFile, copy: string): string[] {
  const safe = /^[-@]/.test(name) ? `./${name}` : name;
  if (!isCSource(name)) return [safe];
  if (encodingOf(text) === 'utf-8') return ['-x', 'c', safe];
  writeFileSync(copy, `#line 1 ${JSON.stringify(name)}\n${decodeText(text)}`);
  return ['-iquote', dirname(safe), copy];
}

function flagsFor({ defines = {}, includeDirs = [], optimize }: ProgramOptions): string[] {
  return [
    '-g',
    // Zig would otherwise add checks, and so references, that the source does not have.
    '-fno-sanitize=undefined',
    ...(optimize === undefined ? [] : [`-O${optimize}`]),
    ...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`),
    ...includeDirs.map((folder) => `-I${includeFolder(folder)}`),
    ...['-idirafter', packagePath('c')],
  ];
}

function build(files: readonly InputFile[], options: ProgramOptions): Compiled {
  const compiler = findCompiler();
  const folder = withFile('write to', tmpdir(), () => mkdtempSync(join(tmpdir(), 'pagewalk-')));
  const terminal = new Terminal(false);
  const waiting = `compiling${compiler[0] === 'zig' ? '; the first time, Zig takes a minute or two' : ''}`;
  const step = (output: string, words: readonly string[]): void => {
    terminal.progress(waiting);
    const { succeeded, said } = runCompiler(compiler, [...words, '-o', output]);
    terminal.clearProgress();
    const shown = shortened(vetted(said, options).replaceAll(join(folder, '/'), ''));
    if (succeeded && existsSync(output)) return void (shown && process.stderr.write(`${shown}\n`));
    const hint = NO_LIBRARY.test(said) ? `\nThe C library is missing: ${INSTALL_GCC}` : '';
    throw new CompileError('data', shown + hint || `pagewalk: ${compiler[0]} built nothing`);
  };
  try {
    const flags = [...flagsFor(options), ...(options.allowsHeader ? ['-H'] : [])];
    const headers: string[] = [];
    const objects = files.map((file, index) => {
      const [copy, rule, object] = ['c', 'd', 'o'].map((end) => join(folder, `${index}.${end}`));
      step(object, [...flags, '-MMD', '-MF', rule, '-c', ...wordsFor(file, copy)]);
      if (existsSync(rule)) headers.push(...prerequisites(readFileSync(rule, 'utf8')).slice(1));
      return object;
    });
    const executable = join(folder, 'program');
    step(executable, ['-g', ...(options.dynamic ? [] : ['-static']), ...objects, '-lm']);
    return { executable: readInput(executable, MAX_EXECUTABLE_BYTES), headers };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Prints the compiler's warnings, and throws its errors. Ctrl-C ends the compiler first, so no file is left. */
export function compile(files: readonly InputFile[], options: ProgramOptions): Compiled {
  return uninterrupted(() => build(files, options));
}
