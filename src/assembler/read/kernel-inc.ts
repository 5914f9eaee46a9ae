import {
  CORE_MAP,
  FRAME_DIRTY,
  FRAME_USED,
  PAGE_DIRECTORY,
  PAGE_FAULT,
  PHYSICAL,
} from '../../isa/tlb-handler.js';

export const KERNEL_INC_NAME = 'kernel.inc';

export type KernelName = readonly [name: string, value: number, meaning: string];

/** What `kernel.inc` defines. */
export function kernelNames(pageSize: number): KernelName[] {
  return [
    ['PHYSICAL', PHYSICAL, 'Add it to a physical address to reach that with no TLB'],
    ['page_directory', PAGE_DIRECTORY, "A word: the physical address of the process's directory"],
    ['core_map', CORE_MAP, 'A byte for each frame, with FRAME_USED and FRAME_DIRTY'],
    ['page_fault', PAGE_FAULT, 'Jump here to hand the exception to the kernel'],
    ['FRAME_USED', FRAME_USED, "A frame's use bit, in the core map"],
    ['FRAME_DIRTY', FRAME_DIRTY, "A frame's dirty bit, in the core map"],
    ['PAGE_SIZE', pageSize, 'The size of a page, in bytes'],
    ['PAGE_SHIFT', Math.log2(pageSize), "How many bits a page's offset has"],
    ['PTE_PRESENT', 1, "In a table's entry: the page is in its frame"],
    ['PTE_WRITABLE', 2, "In a table's entry: the process may store to the page"],
    ['TLB_VALID', 0x200, 'In EntryLo: V, the entry may be used'],
    ['TLB_WRITABLE', 0x400, 'In EntryLo: D, stores may go through the entry'],
  ];
}

/** The text of `kernel.inc`, without the names that the source of `handler` defines itself. */
export function kernelInc(pageSize: number, handler: string): string {
  const definesOwn = (name: string): boolean =>
    new RegExp(`^[ \\t]*(\\.(eqv|equ|set)[ \\t]+${name}\\b|${name}[ \\t]*[=:])`, 'm').test(handler);
  return kernelNames(pageSize)
    .filter(([name]) => !definesOwn(name))
    .map(([name, value]) => `${name} = 0x${value.toString(16)}\n`)
    .join('');
}
