import { FrameSet } from './frame-set.js';
import type { Frames, Policy } from './policy.js';

/** What the clock policies share: a hand that goes round the frames that hold their pages. */
export abstract class HandPolicy<F extends Frames = Frames> implements Policy {
  hand = 0;
  protected readonly resident: FrameSet;

  constructor(protected readonly frames: F) {
    this.resident = new FrameSet(frames.count);
  }

  abstract victim(): number;

  loaded(frame: number): void {
    this.resident.add(frame);
  }

  freed(frame: number): void {
    this.resident.remove(frame);
  }

  /** Returns the frame under the hand, and moves the hand one past it. */
  protected advance(): number {
    const frame = this.resident.from(this.hand);
    return this.stopPast(frame);
  }

  protected stopPast(frame: number): number {
    this.hand = frame + 1 === this.frames.count ? 0 : frame + 1;
    return frame;
  }
}
