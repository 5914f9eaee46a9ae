import { HandPolicy } from './hand.js';
import type { Frames } from './policy.js';

/** Second chance: the hand clears use bits until it finds one that is already clear. */
export class Clock extends HandPolicy {
  constructor(
    frames: Frames,
    private readonly arrivesUsed = true,
  ) {
    super(frames);
  }

  override loaded(frame: number): void {
    super.loaded(frame);
    if (!this.arrivesUsed) this.frames.clearUsed(frame);
  }

  victim(): number {
    for (;;) {
      const frame = this.advance();
      if (!this.frames.evictable(frame)) continue;
      if (!this.frames.used(frame)) return frame;
      this.frames.clearUsed(frame);
    }
  }
}
