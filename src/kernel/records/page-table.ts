import {
  DIRECTORY_SHIFT,
  directoryEntryAddress,
  Pte,
  TABLE_ALIGNMENT,
  tableEntryAddress,
} from '../../machine/page-table-format.js';
import type { PhysicalMemory } from '../../machine/memory.js';
import { Termination } from '../ground/task.js';

const SPARE_TABLE_MEMORY = 16 * 2 ** 20;
/** A directory, and tables for code, data, a mapping and the stack. */
const TABLES_PER_PROCESS = 5;

export const NO_TABLE_MEMORY =
  'no memory is left for page tables, one of which is needed for each 4 MiB that a process touches; raising limits.processes sets more aside';

function tableSize(pageSize: number): number {
  return Math.max(TABLE_ALIGNMENT, (2 ** DIRECTORY_SHIFT / pageSize) * 4);
}

/** How much physical memory to set aside for page tables. */
export function tableMemorySize(pageSize: number, processLimit: number): number {
  return SPARE_TABLE_MEMORY + processLimit * TABLES_PER_PROCESS * tableSize(pageSize);
}

/** The end of physical memory, which holds directories and tables and is never paged. */
export class TableMemory {
  private readonly size: number;
  private readonly freed: number[] = [];

  constructor(
    readonly memory: PhysicalMemory,
    private next: number,
  ) {
    this.size = tableSize(memory.pageSize);
  }

  get available(): number {
    return this.freed.length + Math.floor((this.memory.bytes.length - this.next) / this.size);
  }

  /** The address of a table of zeros. Kills the running process if there is none. */
  allocate(): number {
    if (this.available === 0) throw Termination.kill('out-of-memory', NO_TABLE_MEMORY);
    return this.freed.pop() ?? (this.next += this.size) - this.size;
  }

  free(table: number): void {
    this.memory.bytes.fill(0, table, table + this.size);
    this.freed.push(table);
  }
}

/** One process's two-level table. The kernel's own reads and writes of it are not timed. */
export class PageTable {
  readonly words: Int32Array;
  readonly directory: number;
  /** Every table that it has taken, the directory included. */
  readonly tables: number[] = [];

  constructor(
    private readonly tableMemory: TableMemory,
    private readonly pageShift: number,
  ) {
    this.words = tableMemory.memory.words;
    this.directory = this.addTable();
  }

  directoryEntry(address: number): number {
    return this.words[directoryEntryAddress(this.directory, address) >> 2];
  }

  /** The entry for an address, or 0 if it has no table. */
  entry(address: number): number {
    const table = this.directoryEntry(address);
    return table & Pte.present
      ? this.words[tableEntryAddress(table, address, this.pageShift) >> 2]
      : 0;
  }

  /** The physical address of the entry for an address. Adds its table if need be. */
  entryAddress(address: number): number {
    if (!(this.directoryEntry(address) & Pte.present)) {
      const table = this.addTable() | Pte.user | Pte.writable | Pte.present;
      this.words[directoryEntryAddress(this.directory, address) >> 2] = table;
    }
    return tableEntryAddress(this.directoryEntry(address), address, this.pageShift);
  }

  free(): void {
    for (const table of this.tables.splice(0)) this.tableMemory.free(table);
  }

  private addTable(): number {
    const table = this.tableMemory.allocate();
    this.tables.push(table);
    return table;
  }
}
