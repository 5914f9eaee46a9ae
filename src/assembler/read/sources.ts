import type { SourceFile } from '../../isa/image.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount, formatSize } from '../../support/format.js';
import { decodeText } from '../../support/text.js';
import { AssemblyError, Fatal, programError } from '../diagnostics.js';
import { MAX_SOURCE_BYTES, MAX_SOURCE_CHARACTERS, MAX_SOURCE_LINES } from '../limits.js';
import { SYS_INC, SYS_INC_NAME } from './sys-inc.js';
import type { Word } from '../parse/syntax.js';

export interface Source {
  readonly name: string;
  /** Bytes may be in any encoding. */
  readonly text: string | Uint8Array;
}

/**
 * Finds the file that `.include "name"` means in the source called `from`. It must always give one
 * file the same name. It may refuse by throwing a `PagewalkError`.
 */
export type IncludeResolver = (name: string, from: string) => Source | undefined;

const TOO_LARGE =
  `the source is too large: the limits are ${formatSize(MAX_SOURCE_CHARACTERS)} and ` +
  `${formatCount(MAX_SOURCE_LINES)} lines, with all that it includes`;

/** One stray zero is only a blank, and so is padding at the end. */
function looksBinary(text: string): boolean {
  return /\0[^\0]*\0[^\0]/.test(text.slice(0, 1000));
}

/** Each is known by the end of its file's name, or by a line that no assembly source has. */
const OTHER_LANGUAGES: readonly { name: string; ending: RegExp; line?: RegExp }[] = [
  { name: 'C++', ending: /\.(cc|cpp|cxx|hpp)$/i, line: /^using namespace \w+;/ },
  { name: 'Java', ending: /\.java$/i, line: /^\s*public static void main\b/ },
  { name: 'C', ending: /\.[ch]$/i, line: /^(int|void) main ?\(/ },
  { name: 'Python', ending: /\.py$/i },
  { name: 'TypeScript', ending: /\.[cm]?ts$/i },
  { name: 'JavaScript', ending: /\.[cm]?js$/i },
];

/** If `failure` came of a file that is not assembly, throws one message in place of all of its own. */
export function refuseOtherLanguages(files: readonly SourceFile[], failure: AssemblyError): void {
  for (const { name, lines } of files) {
    if (!failure.diagnostics.some(({ file, severity }) => file === name && severity === 'error'))
      continue;
    const language =
      OTHER_LANGUAGES.find(({ ending }) => ending.test(name)) ??
      OTHER_LANGUAGES.find(({ line }) => line && lines.some((text) => line.test(text)));
    if (!language) continue;
    const advice =
      language.name === 'C' ? '; docs/compiled-c.md says how to compile and run it' : '';
    const message = `this is ${language.name} source, not MIPS assembly${advice}`;
    throw new AssemblyError([programError(name, message)]);
  }
}

/** The files of one program, and the limit on their size. */
export class Sources {
  /** In the order that they were first read. */
  readonly files: SourceFile[] = [];
  /** The bundled `sys.inc`, once it has been included. */
  system?: SourceFile;
  private readonly included = new Map<string, SourceFile>();
  private readonly resolved = new Map<string, SourceFile>();
  private characters = 0;
  private lines = 0;

  constructor(private readonly resolve?: IncludeResolver) {}

  /** One of the files that make up the program. */
  open(source: Source): SourceFile {
    const file = this.split(source);
    if (!this.charge(file)) throw new AssemblyError([programError(source.name, TOO_LARGE)]);
    return file;
  }

  /** The file that `name` refers to in the file `from`. */
  include(name: Word, from: SourceFile): SourceFile {
    const key = `${from.name}\n${name.text}`;
    const file = this.resolved.get(key) ?? this.find(name, from);
    this.resolved.set(key, file);
    if (!this.charge(file)) throw new Fatal(name, TOO_LARGE);
    return file;
  }

  /** Failure is fatal, since every name that the file defines would be one more error. */
  private find(name: Word, from: SourceFile): SourceFile {
    let source: Source | undefined;
    try {
      source = this.resolve?.(name.text, from.name);
    } catch (thrown) {
      throw thrown instanceof PagewalkError ? new Fatal(name, thrown.message) : thrown;
    }
    if (source) return this.included.get(source.name) ?? this.split(source);
    if (name.text.toLowerCase() === SYS_INC_NAME) {
      return (this.system ??= { name: SYS_INC_NAME, lines: SYS_INC.split('\n') });
    }
    throw new Fatal(name, `cannot find ${name.text} to include`);
  }

  private split({ name, text }: Source): SourceFile {
    const refuse = (message: string): never => {
      throw new AssemblyError([programError(name, message)]);
    };
    if (text.length > MAX_SOURCE_BYTES) refuse(TOO_LARGE);
    const decoded = typeof text === 'string' ? text.replace(/^\ufeff/, '') : decodeText(text);
    if (looksBinary(decoded)) refuse('this is a binary file, not assembly source');
    const file = { name, lines: decoded.split(/\r\n|[\n\r]/, MAX_SOURCE_LINES + 2) };
    this.files.push(file);
    this.included.set(name, file);
    return file;
  }

  private charge({ lines }: SourceFile): boolean {
    // The line end that closes a file starts no further line.
    const counted = lines.length > 1 && lines.at(-1) === '' ? lines.slice(0, -1) : lines;
    this.lines += counted.length;
    for (const line of counted) this.characters += line.length + 1;
    return this.lines <= MAX_SOURCE_LINES && this.characters <= MAX_SOURCE_CHARACTERS;
  }
}
