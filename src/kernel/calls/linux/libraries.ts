/** Remembers which files a program has run code from, so that reports can name that code. */
import { type LibraryFunction, readLibraryFunctions } from '../../../isa/elf-library.js';
import type { File } from '../../records/file.js';
import type { Process } from '../../records/process.js';
import type { Region } from '../../records/region.js';
import type { PageCache } from '../../services/page-cache.js';

/** The code of later ones goes by its address. */
const MOST_LIBRARIES = 256;

const known = new WeakMap<File, readonly LibraryFunction[]>();

function functionsIn(files: PageCache, file: File): readonly LibraryFunction[] {
  const functions = known.get(file) ?? readLibraryFunctions(files.contents(file));
  known.set(file, functions);
  return functions;
}

export function noteLibrary(files: PageCache, { program }: Process, region: Region): void {
  const { start, end, origin, store, executable } = region;
  const { libraries } = program;
  const file = executable && store && files.fileOf(store);
  if (!file || libraries.length >= MOST_LIBRARIES) return;
  const name = file.pages.name.replace(/.*\//, '');
  if (
    libraries.some(
      (one) => one.name === name && one.start === start && one.end === end && one.origin === origin,
    )
  )
    return;
  libraries.push({ name, start, end, origin, functions: () => functionsIn(files, file) });
}
