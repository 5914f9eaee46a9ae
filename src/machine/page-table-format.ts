/**
 * The two-level page table of 32-bit x86. A directory entry covers 4 MiB at every page size, so a
 * smaller page makes the table index wider.
 *
 *            31        22 21        12 11          0
 *  address  | directory  |   table    |   offset    |      with 4 KiB pages
 *
 *            31          12 11  9  8 7  6   5  4 3  2   1   0
 *  entry    | frame number | free |   | D | A |   | U | W | P |
 *
 * A directory entry has the same layout, with its table's physical address in 31:12.
 */
export const Pte = {
  present: 1 << 0,
  writable: 1 << 1,
  user: 1 << 2,
  accessed: 1 << 5,
  dirty: 1 << 6,
  /** The kernel's: the page is in its frame, even if `present` is off to catch the next use. */
  resident: 1 << 9,
  /** The kernel's: 31:12 hold a swap slot, not a frame. */
  swapped: 1 << 10,
} as const;

export const FRAME_SHIFT = 12;
export const DIRECTORY_SHIFT = 22;
/** Directories and tables start on multiples of this, whatever the page size. */
export const TABLE_ALIGNMENT = 1 << FRAME_SHIFT;

export function frameOf(entry: number): number {
  return entry >>> FRAME_SHIFT;
}

export function directoryIndex(address: number): number {
  return address >>> DIRECTORY_SHIFT;
}

export function tableIndex(address: number, pageShift: number): number {
  return (address & ((1 << DIRECTORY_SHIFT) - 1)) >>> pageShift;
}

/** The physical address of the directory entry for `address`. */
export function directoryEntryAddress(directory: number, address: number): number {
  return directory + directoryIndex(address) * 4;
}

/** The physical address of the table entry for `address`, given its directory entry. */
export function tableEntryAddress(
  directoryEntry: number,
  address: number,
  pageShift: number,
): number {
  return (directoryEntry & -TABLE_ALIGNMENT) + tableIndex(address, pageShift) * 4;
}
