import { withRoom } from '../support/arrays.js';

const FEWEST_SLOTS = 1024;

/**
 * LRU's stack: a page's depth is the number of distinct pages referenced since it last was, itself
 * included. Each reference takes the next slot of a timeline, and a Fenwick tree counts the slots
 * that are still some page's latest. A full timeline is packed, so its size follows the pages.
 */
export class RecencyStack {
  size = 0;
  /** By page: its latest slot, or 0 if it is not in the stack. */
  private slotOf: Int32Array = new Int32Array(0);
  private pageAt = new Int32Array(FEWEST_SLOTS);
  private tree = new Int32Array(FEWEST_SLOTS);
  private nextSlot = 1;

  depth(page: number): number {
    let older = 0;
    for (let node = this.slotOf[page] - 1; node > 0; node -= node & -node) older += this.tree[node];
    return this.size - older;
  }

  /** Moves a page to the top, or puts it there. */
  raise(page: number): void {
    this.slotOf = withRoom(this.slotOf, page + 1);
    this.remove(page);
    if (this.nextSlot === this.tree.length) this.pack();
    this.size++;
    this.place(page);
  }

  remove(page: number): void {
    if (!this.slotOf[page]) return;
    this.count(this.slotOf[page], -1);
    this.slotOf[page] = 0;
    this.size--;
  }

  private place(page: number): void {
    const slot = this.nextSlot++;
    this.slotOf[page] = slot;
    this.pageAt[slot] = page;
    this.count(slot, 1);
  }

  private count(slot: number, by: number): void {
    const { tree } = this;
    for (let node = slot; node < tree.length; node += node & -node) tree[node] += by;
  }

  private pack(): void {
    const timeline = this.pageAt;
    const slots = Math.max(FEWEST_SLOTS, this.size * 4);
    this.pageAt = new Int32Array(slots);
    this.tree = new Int32Array(slots);
    this.nextSlot = 1;
    for (let slot = 1; slot < timeline.length; slot++) {
      if (this.slotOf[timeline[slot]] === slot) this.place(timeline[slot]);
    }
  }
}
