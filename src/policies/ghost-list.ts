import { LinkedList, NONE } from './linked-list.js';

/**
 * Pages that have left memory, oldest first. When it is full, the oldest is forgotten.
 *
 * Tuned: it finds a page's slot in a hash table of its own. With a `Map`, that was most of ARC's time.
 */
export class GhostList {
  /** The first slot of each bucket, and the next after each slot. Both are one more, so that 0 is none. */
  private readonly buckets: Int32Array;
  private readonly chain: Int32Array;
  private readonly pageIn: Int32Array;
  private readonly freeSlots: number[] = [];
  private readonly order: LinkedList;

  constructor(private readonly most: number) {
    this.order = new LinkedList(most);
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(most)));
    this.chain = new Int32Array(most);
    this.pageIn = new Int32Array(most);
  }

  get size(): number {
    return this.order.size;
  }

  has(page: number): boolean {
    return this.slotOf(page) !== NONE;
  }

  /** The page must not be in the list. */
  append(page: number): void {
    if (this.size === this.most) this.removeOldest();
    const slot = this.freeSlots.pop() ?? this.size;
    const bucket = this.bucketOf(page);
    this.pageIn[slot] = page;
    this.chain[slot] = this.buckets[bucket];
    this.buckets[bucket] = slot + 1;
    this.order.append(slot);
  }

  /** Whether it was there. */
  remove(page: number): boolean {
    const { buckets, chain } = this;
    const slot = this.slotOf(page);
    if (slot === NONE) return false;
    const bucket = this.bucketOf(page);
    let before = buckets[bucket] - 1;
    if (before === slot) {
      buckets[bucket] = chain[slot];
    } else {
      while (chain[before] !== slot + 1) before = chain[before] - 1;
      chain[before] = chain[slot];
    }
    this.order.remove(slot);
    this.freeSlots.push(slot);
    return true;
  }

  removeOldest(): void {
    this.remove(this.pageIn[this.order.first]);
  }

  toArray(): number[] {
    return this.order.toArray().map((slot) => this.pageIn[slot]);
  }

  /** Pages are numbered as they appear, so their low bits are spread well enough. */
  private bucketOf(page: number): number {
    return page & (this.buckets.length - 1);
  }

  private slotOf(page: number): number {
    let slot = this.buckets[this.bucketOf(page)] - 1;
    while (slot !== NONE && this.pageIn[slot] !== page) slot = this.chain[slot] - 1;
    return slot;
  }
}
