import { Lfu } from './lfu.js';
import type { Frames } from './policy.js';

/** Most frequently used: keeps LFU's counts and evicts the page with the highest. */
export class Mfu extends Lfu {
  constructor(frames: Frames) {
    super(frames, -1);
  }

  override referenced(frame: number, retry: boolean): void {
    super.referenced(frame, retry);
    this.heap.update(frame);
  }
}
