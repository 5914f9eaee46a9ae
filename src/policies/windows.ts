import { withRoom } from '../support/arrays.js';

/** Each process's last `length` references, and how many distinct items they have in all. */
export class Windows {
  distinct = 0;
  /** By process: a ring of its references, and the place of the oldest once the ring is full. */
  private readonly rings: { items: number[]; oldest: number }[] = [];
  /** By item: how often it is in its process's ring. */
  private counts: Int32Array = new Int32Array(0);

  constructor(private readonly length: number) {}

  /** Adds a reference. Returns the item that thereby leaves the window, if one does. */
  add(process: number, item: number): number | undefined {
    const ring = (this.rings[process] ??= { items: [], oldest: 0 });
    const counts = (this.counts = withRoom(this.counts, item + 1));
    if (counts[item]++ === 0) this.distinct++;
    if (ring.items.length < this.length) return void ring.items.push(item);
    const expired = ring.items[ring.oldest];
    ring.items[ring.oldest] = item;
    ring.oldest = (ring.oldest + 1) % this.length;
    if (--counts[expired] > 0) return undefined;
    this.distinct--;
    return expired;
  }
}
