import { FrameHeap } from './frame-heap.js';
import type { Frames, Policy, PolicyState } from './policy.js';

/**
 * Approximates LRU with the last `bits` readings of each use bit, newest at the top. It evicts the
 * page whose use bit and history, read as one number, are lowest.
 */
export class Aging implements Policy {
  private readonly history: Uint32Array;
  private readonly heap: FrameHeap;
  /** The weight of the use bit, which sits just above the history. */
  private readonly useWeight: number;

  constructor(
    private readonly frames: Frames,
    private readonly bits: number,
  ) {
    this.useWeight = 2 ** bits;
    this.history = new Uint32Array(frames.count);
    this.heap = new FrameHeap(frames, (frame) => this.recency(frame));
  }

  victim(): number {
    return this.heap.lowest();
  }

  loaded(frame: number): void {
    this.history[frame] = 0;
    this.heap.add(frame);
  }

  freed(frame: number): void {
    this.heap.remove(frame);
  }

  tick(): void {
    this.heap.updateAll((frame) => {
      this.history[frame] = Math.floor(this.recency(frame) / 2);
      this.frames.clearUsed(frame);
    });
  }

  state(): PolicyState {
    const History = (frame: number): string =>
      this.history[frame].toString(2).padStart(this.bits, '0');
    return { perFrame: { History } };
  }

  private recency(frame: number): number {
    return (this.frames.used(frame) ? this.useWeight : 0) + this.history[frame];
  }
}
