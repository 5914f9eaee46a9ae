import { invariant } from '../../support/errors.js';
import { NONE, type Page } from './page.js';

/** The swap area: the first blocks of the disk, one slot a page. */
export class Swap {
  inUse = 0;
  peak = 0;
  private readonly taken: Uint8Array;
  /** No slot below this is free. */
  private lowestFree = 0;

  constructor(readonly slots: number) {
    this.taken = new Uint8Array(slots);
  }

  get full(): boolean {
    return this.inUse === this.slots;
  }

  /** Whether the page has somewhere to be written, besides `promised` slots that others need. */
  hasRoomFor(page: Page, promised = 0): boolean {
    return this.inUse + promised < this.slots || page.slot !== NONE || page.store?.kind === 'file';
  }

  /** The page's slot. A new one is the lowest free, so that pages evicted in turn lie together. */
  slotFor(page: Page): number {
    if (page.slot !== NONE) return page.slot;
    invariant(!this.full, 'a victim has room in swap');
    page.slot = this.taken.indexOf(0, this.lowestFree);
    this.taken[page.slot] = 1;
    this.lowestFree = page.slot + 1;
    this.peak = Math.max(this.peak, ++this.inUse);
    return page.slot;
  }

  release(page: Page): void {
    if (page.slot === NONE) return;
    this.taken[page.slot] = 0;
    this.lowestFree = Math.min(this.lowestFree, page.slot);
    this.inUse--;
    page.slot = page.block = NONE;
  }
}
