/** What a TLB handler in assembly and the kernel agree on. `kernel.inc` is made from these. */
import type { Image } from './image.js';
import { KERNEL_DATA_START, KERNEL_TEXT_START } from './layout.js';
import { MAX_KERNEL_BYTES } from './limits.js';

export const MISS_VECTOR = KERNEL_TEXT_START;
/** For Mod, and for TLBL or TLBS on an invalid entry. */
export const GENERAL_VECTOR = KERNEL_TEXT_START + 0x80;
/** The kernel's own entry. It is just past the room for `.ktext`, and in reach of any branch. */
export const PAGE_FAULT = KERNEL_TEXT_START + 0x10000;
/** A word, just past the room for `.kdata`. */
export const PAGE_DIRECTORY = KERNEL_DATA_START + MAX_KERNEL_BYTES;
/** A byte for each frame. */
export const CORE_MAP = PAGE_DIRECTORY + 0x1000;
export const FRAME_USED = 1;
export const FRAME_DIRTY = 2;
/** All of physical memory appears from here up. */
export const PHYSICAL = 0xa0000000;

export const USUAL_PAGE_SIZE = 4096;

/** Where an address of `.ktext`, `.kdata` or the core map lies in the kernel's physical memory. */
export function kernelOffset(address: number): number {
  if (address < KERNEL_DATA_START) return address - KERNEL_TEXT_START;
  return PAGE_FAULT - KERNEL_TEXT_START + (address - KERNEL_DATA_START);
}

/** An assembled handler. It is plain data, so it can be posted to a worker. */
export interface TlbHandler {
  readonly name: string;
  /** Whether it has a `.ktext 0x80000080`. A long miss handler that runs through there has none. */
  readonly hasGeneralVector: boolean;
  /** Whether it mentions `PAGE_SHIFT` or `PAGE_SIZE`. If not, it may be right only for the usual size. */
  readonly usesPageSize: boolean;
  /** By page size, since `kernel.inc` gives it that as a constant. */
  readonly images: Readonly<Partial<Record<number, Image>>>;
}
