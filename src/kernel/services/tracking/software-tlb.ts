import type { Access } from '../../../machine/exceptions.js';
import {
  directoryEntryAddress,
  FRAME_SHIFT,
  frameOf,
  Pte,
  tableEntryAddress,
} from '../../../machine/page-table-format.js';
import { EntryLo } from '../../../machine/software-mmu.js';
import type { TrackedFrame, TrackingDefinition } from './tracking.js';

/** Records an access, and returns an EntryLo that allows stores only once the page is dirty. */
export function markAndGrant(frame: TrackedFrame, writable: boolean, access: Access): number {
  frame.used = true;
  if (access === 'store') frame.dirty = true;
  const permission = writable && frame.dirty ? EntryLo.dirty : 0;
  return (frame.number << FRAME_SHIFT) | EntryLo.valid | permission;
}

/**
 * The MIPS way. The hardware never reads the page table, so the table holds true permissions and
 * the TLB holds the cautious ones. Both bits live in the core map: a miss shows that a page is
 * used, and a store that misses or meets a read-only entry shows that it is dirty.
 */
export const softwareTlb: TrackingDefinition = {
  name: 'mips',
  mmu: 'mips',
  create(context) {
    const tlb = context.softwareTlb();
    const offsetMask = (1 << tlb.pageShift) - 1;
    return {
      // A read miss or a write miss. The hardware has already put the page in EntryHi.
      refill(address, access) {
        const table = tlb.loadTableWord(directoryEntryAddress(tlb.context, address));
        if (!(table & Pte.present)) return 'fault';
        const entry = tlb.loadTableWord(tableEntryAddress(table, address, tlb.pageShift));
        const writable = (entry & Pte.writable) !== 0;
        if (!(entry & Pte.present) || (access === 'store' && !writable)) return 'fault';
        const frame = context.frame(frameOf(entry));
        const wasUsed = frame.used;
        tlb.entryLo = markAndGrant(frame, writable, access);
        tlb.writeRandom();
        return wasUsed ? 'loaded' : 'first-use';
      },

      // A Mod trap, which rewrites the entry, or the end of a page fault, which loads one.
      touch(page, access) {
        tlb.entryHi = page.address | (tlb.entryHi & offsetMask);
        tlb.entryLo = markAndGrant(page.frame, page.writable, access);
        tlb.probe();
        if (tlb.index >= 0) tlb.writeIndexed();
        else tlb.writeRandom();
      },

      map(page) {
        const permission = page.writable ? Pte.writable : 0;
        page.entry = (page.frame.number << FRAME_SHIFT) | Pte.user | Pte.present | permission;
        page.dropTlbEntry();
      },

      unmap(page) {
        page.entry = 0;
        page.dropTlbEntry();
      },

      isUsed: (page) => page.frame.used,
      isDirty: (page) => page.frame.dirty,

      clearUsed(page) {
        if (context.dropTlbEntry) page.dropTlbEntry();
      },

      clearDirty(page) {
        page.dropTlbEntry();
      },
    };
  },
};
