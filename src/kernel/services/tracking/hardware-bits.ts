import { FRAME_SHIFT, Pte } from '../../../machine/page-table-format.js';
import type { TrackingDefinition } from './tracking.js';

/**
 * The walker sets the accessed and dirty bits in the page table, so the kernel only reads and
 * clears them. It sets a bit only while it loads a TLB entry, which is why clearing one must also
 * drop that entry.
 */
export const hardwareBits: TrackingDefinition = {
  name: 'hardware',
  mmu: 'hardware',
  create: ({ dropTlbEntry }) => ({
    map(page) {
      const permission = page.writable ? Pte.writable : 0;
      page.entry = (page.frame.number << FRAME_SHIFT) | Pte.user | Pte.present | permission;
      page.dropTlbEntry();
    },

    // The walker set nothing for the access that faulted, and a system call goes round it.
    touch(page, access) {
      page.entry |= access === 'store' ? Pte.accessed | Pte.dirty : Pte.accessed;
    },

    unmap(page) {
      page.entry = 0;
      page.dropTlbEntry();
    },

    isUsed: (page) => (page.entry & Pte.accessed) !== 0,
    isDirty: (page) => (page.entry & Pte.dirty) !== 0,

    clearUsed(page) {
      page.entry &= ~Pte.accessed;
      if (dropTlbEntry) page.dropTlbEntry();
    },

    clearDirty(page) {
      page.entry &= ~Pte.dirty;
      page.dropTlbEntry();
    },
  }),
};
