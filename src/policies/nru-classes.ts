import { FrameHeap } from './frame-heap.js';
import type { Frames, Policy, PolicyState } from './policy.js';

/**
 * Not recently used, with the dirty bit: evicts the oldest page of the lowest class. Class 0 is
 * unused and clean, 1 unused and dirty, 2 used and clean, and 3 used and dirty.
 */
export class NruClasses implements Policy {
  private readonly heap: FrameHeap;
  /** Victims that have not left. The kernel may be cleaning them, which lowers their class. */
  private readonly spared = new Set<number>();

  constructor(private readonly frames: Frames) {
    this.heap = new FrameHeap(frames, (frame) => this.classOf(frame));
  }

  victim(): number {
    for (const frame of this.spared) {
      this.heap.update(frame);
      if (!this.frames.dirty(frame) || this.frames.used(frame)) this.spared.delete(frame);
    }
    const frame = this.heap.lowest();
    this.spared.add(frame);
    return frame;
  }

  loaded(frame: number): void {
    this.heap.add(frame);
  }

  freed(frame: number): void {
    this.heap.remove(frame);
    this.spared.delete(frame);
  }

  tick(): void {
    this.heap.updateAll((frame) => this.frames.clearUsed(frame));
  }

  state(): PolicyState {
    return { perFrame: { Class: (frame) => this.classOf(frame) } };
  }

  private classOf(frame: number): number {
    return (this.frames.used(frame) ? 2 : 0) + (this.frames.dirty(frame) ? 1 : 0);
  }
}
