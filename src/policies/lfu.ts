import { FrameHeap } from './frame-heap.js';
import type { Frames, Policy } from './policy.js';

/** Least frequently used: evicts the page with the fewest references since it was loaded. */
export class Lfu implements Policy {
  private readonly references: Float64Array;
  private readonly heap: FrameHeap;

  constructor(frames: Frames) {
    this.references = new Float64Array(frames.count);
    this.heap = new FrameHeap(frames, (frame) => this.references[frame]);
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
}
