import { FrameHeap } from './frame-heap.js';
import type { Frames, Policy } from './policy.js';

/** Belady's MIN: evicts the page whose next reference is furthest ahead. No policy faults less. */
export class Min implements Policy {
  private readonly heap: FrameHeap;

  constructor(frames: Frames) {
    this.heap = new FrameHeap(frames, (frame) => -frames.nextUse(frame));
  }

  victim(): number {
    return this.heap.lowest();
  }

  loaded(frame: number): void {
    this.heap.add(frame);
  }

  freed(frame: number): void {
    this.heap.remove(frame);
  }

  referenced(frame: number): void {
    this.heap.update(frame);
  }

  referencedTimes(frame: number): void {
    this.referenced(frame);
  }
}
