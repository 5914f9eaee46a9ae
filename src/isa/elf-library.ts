/** The functions that a shared library exports, by their places in its file. */
import { PagewalkError } from '../support/errors.js';
import { ElfFile } from './elf-file.js';
import * as elf from './elf-format.js';
import { byAddressAndPlainness } from './elf-read.js';
import { MAX_SYMBOLS } from './limits.js';

export interface LibraryFunction {
  readonly name: string;
  /** From the start of the file. */
  readonly address: number;
  readonly size: number;
}

function read(file: ElfFile): LibraryFunction[] {
  const loads = file.libraryLoads(1);
  const table = file.section('.symtab') ?? file.section('.dynsym');
  const count = Math.floor((table?.size ?? 0) / elf.sizeOf(elf.SYMBOL));
  if (!table || count > MAX_SYMBOLS) return [];
  return file
    .table(elf.SYMBOL, table.offset, count, 'symbol table', table.entrySize)
    .filter(({ info, section }) => (info & 15) === elf.FUNCTION_SYMBOL && section !== 0)
    .flatMap(({ name, address, size }) => {
      const load = loads.findLast((one) => one.address <= address);
      if (!load) return [];
      const text = file.string(table.link, name).replace(/\p{Cc}/gu, '?');
      return [{ name: text, address: address - load.address + load.offset, size }];
    })
    .sort(byAddressAndPlainness);
}

/** In address order. A program can run code from any file, so one that is no library just has none. */
export function readLibraryFunctions(bytes: Uint8Array): LibraryFunction[] {
  try {
    return read(new ElfFile(bytes, 'a library'));
  } catch (error) {
    if (error instanceof PagewalkError) return [];
    throw error;
  }
}
