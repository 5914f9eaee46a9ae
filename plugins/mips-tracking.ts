/**
 * A scheme for the mips MMU to start from. It follows the built-in one's rules, so any change that
 * you make shows in the last column:
 *
 *   pagewalk run hot-cold.s --frames 24 --compare mips,./plugins/mips-tracking.ts --check
 *
 * This hardware never reads the page table. The table holds the true permissions, and the TLB is
 * given less, so that the first use of a page and the first store to it must trap.
 *
 * To see --check at work, take out the line marked A, or the one marked B.
 */
import type { Access, TrackedFrame, TrackingDefinition } from 'pagewalk';

// A page-table entry, and EntryLo. Both have the frame's number from bit 12 up.
const PRESENT = 1 << 0;
const WRITABLE = 1 << 1;
const USER = 1 << 2;
const TLB_VALID = 1 << 9;
const TLB_WRITABLE = 1 << 10;

/** Records an access in the core map, and returns the EntryLo that lets it through. */
function record(frame: TrackedFrame, writable: boolean, access: Access): number {
  frame.used = true;
  if (access === 'store') frame.dirty = true;
  return (frame.number << 12) | TLB_VALID | (writable && frame.dirty ? TLB_WRITABLE : 0);
}

const scheme: TrackingDefinition = {
  name: 'my-mips',
  mmu: 'mips',

  create(context) {
    const tlb = context.softwareTlb();
    const offsetMask = (1 << tlb.pageShift) - 1;

    return {
      // A TLB miss. The trap has put the page and the process's id in tlb.entryHi.
      refill(address, access) {
        const table = tlb.loadTableWord(tlb.context + 4 * (address >>> 22));
        if (!(table & PRESENT)) return 'fault';
        const index = (address & 0x3fffff) >>> tlb.pageShift;
        const entry = tlb.loadTableWord((table & ~0xfff) + 4 * index);
        const writable = (entry & WRITABLE) !== 0;
        if (!(entry & PRESENT) || (access === 'store' && !writable)) return 'fault';

        const frame = context.frame(entry >>> 12);
        const wasUsed = frame.used;
        tlb.entryLo = record(frame, writable, access);
        tlb.writeRandom();
        return wasUsed ? 'loaded' : 'first-use';
      },

      // A Mod trap, the end of a page fault, or a system call's access. The TLB may have the page.
      touch(page, access) {
        tlb.entryHi = page.address | (tlb.entryHi & offsetMask); // keep the id
        tlb.entryLo = record(page.frame, page.writable, access);
        tlb.probe();
        if (tlb.index >= 0) tlb.writeIndexed();
        else tlb.writeRandom();
      },

      // The page has arrived in a frame, or its true permission has changed.
      map(page) {
        page.entry = (page.frame.number << 12) | USER | PRESENT | (page.writable ? WRITABLE : 0);
        page.dropTlbEntry();
      },

      // The page is leaving its frame.
      unmap(page) {
        page.entry = 0;
        page.dropTlbEntry(); // A
      },

      isUsed: (page) => page.frame.used,
      isDirty: (page) => page.frame.dirty,

      // The kernel clears the core map's bit. With no TLB entry, the next access must miss.
      clearUsed(page) {
        if (context.dropTlbEntry) page.dropTlbEntry(); // B
      },

      clearDirty(page) {
        page.dropTlbEntry();
      },
    };
  },
};

export default scheme;
