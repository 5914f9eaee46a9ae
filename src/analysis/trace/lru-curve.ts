import { RecencyStack } from '../../policies/recency-stack.js';
import { withRoom } from '../../support/arrays.js';
import { type Batch, WRITE } from './reference.js';
import type { Counts } from './results.js';

/**
 * LRU's faults and write-backs at every memory size, in one pass. A page found at depth d is a hit
 * with d frames or more, and has been evicted from every smaller memory. So a page is dirty in all
 * memories from some size up, and it was written back in those of them that are smaller than d.
 */
export class LruCurve {
  private readonly stack = new RecencyStack();
  /** By page: the smallest memory in which it is dirty, or 0 if it was never written. */
  private dirtyFrom: Int32Array = new Int32Array(0);
  /** By size: how much each count differs from that of one frame fewer. */
  private readonly faultSteps: Float64Array;
  private readonly writeBackSteps: Float64Array;

  constructor(private readonly mostFrames: number) {
    this.faultSteps = new Float64Array(mostFrames + 2);
    this.writeBackSteps = new Float64Array(mostFrames + 2);
  }

  feed({ pages, flags, pageCount }: Batch): void {
    const { stack } = this;
    this.dirtyFrom = withRoom(this.dirtyFrom, pageCount);
    for (let i = 0; i < pages.length; i++) {
      const page = pages[i];
      const depth = page < stack.size ? stack.depth(page) : this.mostFrames + 1;
      if (depth > 1) {
        this.countAtSizes(this.faultSteps, 1, depth);
        this.countWriteBacks(page, depth);
        stack.raise(page);
      }
      if (flags[i] & WRITE) this.dirtyFrom[page] = 1;
    }
  }

  /** Ends the trace, and gives the counts at each of the sizes, which must be in rising order. */
  finish(sizes: readonly number[]): Counts[] {
    const { stack } = this;
    for (let page = 0; page < stack.size; page++) this.countWriteBacks(page, stack.depth(page));
    let [size, faults, writeBacks] = [0, 0, 0];
    return sizes.map((wanted) => {
      while (size < wanted) {
        size++;
        faults += this.faultSteps[size];
        writeBacks += this.writeBackSteps[size];
      }
      return { faults, writeBacks };
    });
  }

  private countWriteBacks(page: number, depth: number): void {
    const from = this.dirtyFrom[page];
    if (from === 0 || from >= depth) return;
    this.countAtSizes(this.writeBackSteps, from, depth);
    this.dirtyFrom[page] = depth;
  }

  /** Adds one at every size from `first` up to, but not including, `end`. */
  private countAtSizes(steps: Float64Array, first: number, end: number): void {
    steps[Math.min(first, this.mostFrames + 1)]++;
    steps[Math.min(end, this.mostFrames + 1)]--;
  }
}
