import { FrameSet } from './frame-set.js';
import type { Frames, Policy } from './policy.js';

/** Evicts any page, each as likely as the next. */
export class RandomChoice implements Policy {
  private readonly resident: FrameSet;

  constructor(private readonly frames: Frames) {
    this.resident = new FrameSet(frames.count);
  }

  victim(): number {
    const { frames, resident } = this;
    // A frame that cannot go is set aside, so that no frame is drawn twice.
    const passed: number[] = [];
    for (;;) {
      const frame = resident.at(frames.random(resident.size));
      if (frames.evictable(frame)) {
        for (const other of passed) resident.add(other);
        return frame;
      }
      resident.remove(frame);
      passed.push(frame);
    }
  }

  loaded(frame: number): void {
    this.resident.add(frame);
  }

  freed(frame: number): void {
    this.resident.remove(frame);
  }
}
