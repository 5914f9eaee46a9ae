/** Turns the files named on a command line into a program. */
import { isElf } from '../../isa/elf-format.js';
import type { Image } from '../../isa/image.js';
import { MAX_EXECUTABLE_BYTES } from '../../isa/limits.js';
import { PagewalkError } from '../../support/errors.js';
import { readInput } from '../host/files.js';
import { repeatedFile } from '../host/same-file.js';
import type { ProgramOptions } from '../options/program.js';

export interface LoadedProgram {
  readonly image: Image;
  /** Every host file that was read. */
  readonly inputs: string[];
  /** Missing for an ELF file. */
  readonly listing?: () => string;
}

interface InputFile {
  readonly name: string;
  readonly text: Uint8Array;
}

async function loadExecutable({ name, text }: InputFile, options: ProgramOptions): Promise<Image> {
  const { readElf } = await import('../../isa/elf-read.js');
  const { unknownEntry } = await import('../../assembler/link/link.js');
  const image = readElf(text, name);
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
  return {
    ...image,
    entry: start?.address ?? image.entry,
    delaySlots: delaySlots || image.delaySlots,
  };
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

/** Assembles and links `paths`, or loads the one ELF file that they name. Prints any warnings. */
export async function loadProgram(
  paths: readonly string[],
  options: ProgramOptions = {},
): Promise<LoadedProgram> {
  const repeated = repeatedFile(paths);
  if (repeated !== undefined) throw new PagewalkError('usage', `${repeated} is given twice`);
  const files = paths.map((name) => ({ name, text: readInput(name, MAX_EXECUTABLE_BYTES) }));
  const executable = files.find(({ text }) => isElf(text));
  if (!executable) return loadSources(files, options);
  if (files.length > 1) {
    throw new PagewalkError(
      'usage',
      `${executable.name} is an ELF file, and cannot be linked with others; give it alone`,
    );
  }
  return { image: await loadExecutable(executable, options), inputs: [...paths] };
}
