/** An address followed through the TLB and both levels of the table, as plain data. */
import { symbolAt } from '../../isa/image.js';
import type { Kernel } from '../../kernel/kernel.js';
import { NONE, type Page } from '../../kernel/records/page.js';
import type { Process } from '../../kernel/records/process.js';
import {
  DIRECTORY_SHIFT,
  directoryEntryAddress,
  directoryIndex,
  frameOf,
  Pte,
  tableEntryAddress,
  tableIndex,
} from '../../machine/page-table-format.js';
import { TlbFlag } from '../../machine/tlb.js';
import { pageAt } from './memory.js';

export interface Field {
  readonly name: 'directory' | 'table' | 'offset';
  /** The most significant first. */
  readonly bits: string;
  readonly value: number;
}

/** A word of a directory or a table, and the physical address that it is at. */
export interface TableWord {
  readonly at: number;
  readonly entry: number;
}

export interface Translation {
  readonly address: number;
  readonly page: number;
  /** A label, or else the kind of region. Empty outside every region. */
  readonly name: string;
  readonly fields: readonly [Field, Field, Field];
  /** The first-level entry that matches. */
  readonly tlb?: { readonly slot: number; readonly frame: number; readonly writable: boolean };
  readonly inSecondLevel: boolean;
  /** Missing once the process has ended, and `table` also while the directory names none. */
  readonly directory?: TableWord;
  readonly table?: TableWord;
  /** Missing unless the entry names a frame. */
  readonly frame?: number;
  readonly physical?: number;
  /** Where the page's contents are, to follow "the page is". */
  readonly whereabouts: string;
}

/** The letters of an entry's bits, from the highest. A plain U would read as "used". */
export const ENTRY_BITS = [
  { letter: 'D', mask: Pte.dirty, meaning: 'dirty' },
  { letter: 'A', mask: Pte.accessed, meaning: 'accessed (used)' },
  { letter: 'US', mask: Pte.user, meaning: 'user mode' },
  { letter: 'W', mask: Pte.writable, meaning: 'writable' },
  { letter: 'P', mask: Pte.present, meaning: 'present' },
] as const;

/** `- A US W P` */
export function entryLetters(entry: number): string {
  return ENTRY_BITS.map(({ letter, mask }) =>
    entry & mask ? letter : '-'.repeat(letter.length),
  ).join(' ');
}

export function whereaboutsOf({ frame, slot, block, store }: Page): string {
  if (frame?.state === 'reading') return `on its way to frame ${frame.number}`;
  if (frame?.state === 'evicting') return `leaving frame ${frame.number}`;
  if (frame?.state === 'pooled') return `pooled in frame ${frame.number}`;
  if (frame?.state === 'pinned') return `pinned in frame ${frame.number}`;
  if (frame) return `in frame ${frame.number}`;
  if (slot !== NONE) return `in swap slot ${slot}`;
  if (block === NONE) return 'all zeros';
  return store?.kind === 'file' ? `in the file ${store.name}` : 'in the executable';
}

/** What a person would call an address: its label if it is data, or else its kind of region. */
export function nameAt(process: Process, address: number): string {
  const kind = process.space.regionAt(address)?.kind;
  return (kind === 'data' && symbolAt(process.program.image, address)) || (kind ?? '');
}

function field(name: Field['name'], value: number, width: number): Field {
  return { name, value, bits: value.toString(2).padStart(width, '0') };
}

export function translate(kernel: Kernel, process: Process, address: number): Translation {
  const { tlb, pageShift, offsetMask } = kernel.hardware.mmu;
  const { space } = process;
  const page = address >>> pageShift;
  const offset = address & offsetMask;
  const slot = space.asid === NONE ? -1 : tlb.find(page, space.asid);
  const hit = slot >= 0 && (tlb.flags[slot] & TlbFlag.valid) !== 0;
  const word = (at: number): TableWord => ({ at, entry: space.table.words[at >> 2] >>> 0 });
  const hasTables = space.table.tables.length > 0;
  const directory = hasTables
    ? word(directoryEntryAddress(space.table.directory, address))
    : undefined;
  const table =
    directory && directory.entry & Pte.present
      ? word(tableEntryAddress(directory.entry, address, pageShift))
      : undefined;
  const frame =
    table && table.entry & (Pte.present | Pte.resident) ? frameOf(table.entry) : undefined;
  const region = space.regionAt(address);
  return {
    address,
    page,
    name: nameAt(process, address),
    fields: [
      field('directory', directoryIndex(address), 32 - DIRECTORY_SHIFT),
      field('table', tableIndex(address, pageShift), DIRECTORY_SHIFT - pageShift),
      field('offset', offset, pageShift),
    ],
    tlb: hit
      ? { slot, frame: tlb.frames[slot], writable: (tlb.flags[slot] & TlbFlag.writable) !== 0 }
      : undefined,
    inSecondLevel: !hit && space.frameInTlb(address) !== NONE,
    directory,
    table,
    frame,
    physical: frame === undefined ? undefined : frame * (offsetMask + 1) + offset,
    whereabouts: region
      ? whereaboutsOf(pageAt(process, address, region, offsetMask + 1))
      : 'in no region',
  };
}
