/**
 * A scheme for use and dirty bits to start from. Copy it, change it, and let --check find out
 * whether it ever loses a write:
 *
 *   pagewalk run hot-cold.s --frames 24 --tracking ./tracking.ts --check
 *
 * This one runs on the MMU that keeps neither bit. It guesses that a page which was stored to
 * before will be again, and brings such a page back in already dirty. That saves dirty-bit traps,
 * and costs a write-back whenever the guess is wrong.
 *
 * To see --check at work, take out the line marked A, or the one marked B.
 */
import type { MappedPage, TrackingDefinition } from 'pagewalk';

// A page-table entry: the frame's number from bit 12 up, and these flags.
const PRESENT = 1 << 0;
const WRITABLE = 1 << 1;
const USER = 1 << 2;
const RESIDENT = 1 << 9; // ours: the hardware ignores bits 9 to 11

/** Allows what the core map already knows of, so that anything else traps. */
function writeEntry(page: MappedPage): void {
  const { number, used, dirty } = page.frame;
  const permission = (used ? PRESENT : 0) | (dirty && page.writable ? WRITABLE : 0);
  page.entry = (number << 12) | RESIDENT | USER | permission;
  page.dropTlbEntry();
}

const scheme: TrackingDefinition = {
  name: 'guess-dirty',
  mmu: 'emulated', // or 'hardware', or 'mips', which also needs refill()

  create() {
    // A MappedPage is the same object for as long as its process has the page.
    const everWritten = new WeakSet<MappedPage>();

    return {
      // The page has arrived in a frame, or its true permission has changed.
      map(page) {
        if (everWritten.has(page)) page.frame.dirty = true;
        writeEntry(page);
      },

      // An access trapped that the process is allowed to make. Record it and let it through.
      touch(page, access) {
        page.frame.used = true;
        if (access === 'store') {
          page.frame.dirty = true;
          everWritten.add(page);
        }
        writeEntry(page);
      },

      // The page is leaving its frame.
      unmap(page) {
        page.entry = 0;
        page.dropTlbEntry(); // A
      },

      isUsed: (page) => page.frame.used,
      isDirty: (page) => page.frame.dirty,

      // The kernel clears the core map's bit. The scheme's part is to make the next access trap.
      clearUsed(page) {
        page.entry &= ~PRESENT;
        page.dropTlbEntry(); // B
      },

      clearDirty(page) {
        page.entry &= ~WRITABLE;
        page.dropTlbEntry();
      },
    };
  },
};

export default scheme;
