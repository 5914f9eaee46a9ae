import type { PagedFrames } from './policy.js';
import { VaryingPolicy } from './varying.js';
import { Windows } from './windows.js';

/** Denning's policy: memory holds just the pages of each process's last `window` references. */
export class WorkingSet extends VaryingPolicy {
  private readonly windows: Windows;

  constructor(frames: PagedFrames, window: number) {
    super(frames);
    this.windows = new Windows(window);
  }

  referenced(frame: number): void {
    const expired = this.windows.add(this.frames.owner(frame), frame);
    if (expired !== undefined) this.frames.release?.(expired);
  }
}
