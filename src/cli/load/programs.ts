/** Turns the files named on a command line into a program. */
import { isElf } from '../../isa/elf-format.js';
import type { Image } from '../../isa/image.js';
import { MAX_EXECUTABLE_BYTES } from '../../isa/limits.js';
import { PagewalkError } from '../../support/errors.js';
import { readInput } from '../host/files.js';
import { identify, repeatedFile } from '../host/same-file.js';
import type { ProgramOptions } from '../options/program.js';
import { isCSource } from '../options/words.js';
import type { InputFile } from './compile.js';

export interface LoadedProgram {
  readonly image: Image;
  /** Every host file that was read. */
  readonly inputs: string[];
  /** Only for assembly. */
  readonly listing?: () => string;
}

/** An ELF file, with the text of the source that it names. `files` are what the command line gave. */
async function readExecutable(
  bytes: Uint8Array,
  files: readonly InputFile[],
  options: ProgramOptions,
): Promise<LoadedProgram> {
  const { readElf } = await import('../../isa/elf-read.js');
  const { rememberExecutable } = await import('./executables.js');
  const { hostSources } = await import('./c-sources.js');
  const { hostIncludes } = await import('./includes.js');
  const inputs = files.map(({ name }) => name);
  const { name, text } = files.find((file) => isCSource(file.name)) ?? files[0];
  const fresh = bytes !== text;
  const include = options.include ?? hostIncludes(files, options.includeDirs ?? [], inputs);
  const image = readElf(bytes, name, {
    findSource: hostSources(name, include, fresh ? undefined : identify(name)?.mtimeMs),
    onlyFound: fresh,
    warn: (message) => process.stderr.write(`warning: ${message}\n`),
  });
  rememberExecutable(image, bytes);
  return { image, inputs };
}

async function loadC(files: readonly InputFile[], options: ProgramOptions): Promise<LoadedProgram> {
  const { compile } = await import('./compile.js');
  for (const flag of ['entry', 'dialect'] as const)
    if (options[flag] !== undefined)
      throw new PagewalkError('usage', `--${flag} is for assembly, not for C`);
  const { executable, headers } = compile(files, options);
  const { image, inputs } = await readExecutable(executable, files, options);
  return { image, inputs: [...inputs, ...headers] };
}

async function loadExecutable(file: InputFile, options: ProgramOptions): Promise<LoadedProgram> {
  const { unknownEntry } = await import('../../assembler/link/link.js');
  const { name } = file;
  const { image, inputs } = await readExecutable(file.text, [file], options);
  const [defined] = Object.keys(options.defines ?? {});
  const { entry, delaySlots, dialect = image.dialect } = options;
  const tooLate = (flag: string): PagewalkError =>
    new PagewalkError('usage', `${flag}: ${name} is already assembled; give its source`);
  if (defined !== undefined) throw tooLate(`-D ${defined}`);
  if (dialect !== image.dialect) throw tooLate(`--dialect ${dialect}`);
  const start = image.symbols.findLast((symbol) => symbol.name === entry);
  if (entry !== undefined && !start)
    throw unknownEntry(
      entry,
      image.symbols.map((s) => s.name),
    );
  const changes = {
    entry: start?.address ?? image.entry,
    delaySlots: delaySlots || image.delaySlots,
  };
  return { image: { ...image, ...changes }, inputs };
}

async function loadSources(
  files: readonly InputFile[],
  options: ProgramOptions,
): Promise<LoadedProgram> {
  const { assembleInFull, formatDiagnostic } = await import('../../assembler/assemble.js');
  const { hostIncludes } = await import('./includes.js');
  const inputs = files.map(({ name }) => name);
  const include = options.include ?? hostIncludes(files, options.includeDirs ?? [], inputs);
  const { image, diagnostics, listing } = assembleInFull(files, { ...options, include });
  for (const warning of diagnostics) process.stderr.write(`${formatDiagnostic(warning)}\n`);
  return { image, inputs, listing };
}

/** Builds `paths` into one program, or loads the one ELF file that they name. Prints any warnings. */
export async function loadProgram(
  paths: readonly string[],
  options: ProgramOptions = {},
): Promise<LoadedProgram> {
  const repeated = repeatedFile(paths);
  if (repeated !== undefined) throw new PagewalkError('usage', `${repeated} is given twice`);
  const files = paths.map((name) => ({ name, text: readInput(name, MAX_EXECUTABLE_BYTES) }));
  const executable = files.find(({ text }) => isElf(text));
  if (!executable) return (paths.some(isCSource) ? loadC : loadSources)(files, options);
  if (files.length > 1) {
    throw new PagewalkError(
      'usage',
      `${executable.name} is an ELF file, and cannot be linked with others; give it alone`,
    );
  }
  return loadExecutable(executable, options);
}
