import { FRAME_SHIFT, Pte } from '../../../machine/page-table-format.js';
import type { MappedPage, TrackingDefinition } from './tracking.js';

/** Grants only what the core map has already recorded, so that anything new must trap. */
function map(page: MappedPage): void {
  const { frame } = page;
  let entry = (frame.number << FRAME_SHIFT) | Pte.user | Pte.resident;
  if (frame.used) entry |= Pte.present;
  if (frame.dirty && page.writable) entry |= Pte.writable;
  page.entry = entry;
  page.dropTlbEntry();
}

/**
 * The walker keeps neither bit, so the kernel withholds permission instead. An unused page is
 * mapped invalid and a clean page read-only. The trap that follows is how the kernel finds out.
 */
export const emulatedBits: TrackingDefinition = {
  name: 'emulated',
  mmu: 'emulated',
  create: ({ dropTlbEntry }) => ({
    map,

    touch(page, access) {
      page.frame.used = true;
      if (access === 'store') page.frame.dirty = true;
      const needed = access === 'store' ? Pte.present | Pte.writable : Pte.present;
      if ((page.entry & needed) !== needed) map(page);
    },

    unmap(page) {
      page.entry = 0;
      page.dropTlbEntry();
    },

    isUsed: (page) => page.frame.used,
    isDirty: (page) => page.frame.dirty,

    clearUsed(page) {
      page.entry &= ~Pte.present;
      if (dropTlbEntry) page.dropTlbEntry();
    },

    clearDirty(page) {
      page.entry &= ~Pte.writable;
      page.dropTlbEntry();
    },
  }),
};
