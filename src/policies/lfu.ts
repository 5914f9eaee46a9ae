import { FrameHeap } from './frame-heap.js';
import type { Frames, Policy, PolicyState } from './policy.js';

/** Least frequently used: evicts the page with the fewest references since it was loaded. */
export class Lfu implements Policy {
  protected readonly references: Float64Array;
  protected readonly heap: FrameHeap;

  /** With a `sign` of −1, the most references come first. */
  constructor(frames: Frames, sign = 1) {
    this.references = new Float64Array(frames.count);
    this.heap = new FrameHeap(frames, (frame) => sign * this.references[frame]);
  }

  victim(): number {
    return this.heap.lowest();
  }

  loaded(frame: number): void {
    this.references[frame] = 0;
    this.heap.add(frame);
  }

  freed(frame: number): void {
    this.heap.remove(frame);
  }

  referenced(frame: number, retry: boolean): void {
    if (!retry) this.references[frame]++;
  }

  referencedTimes(frame: number, times: number): void {
    this.references[frame] += times - 1;
    this.referenced(frame, false);
  }

  state(): PolicyState {
    return { perFrame: { Count: (frame) => this.references[frame] } };
  }
}
