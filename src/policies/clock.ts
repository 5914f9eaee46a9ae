import { HandPolicy } from './hand.js';

/** Second chance: the hand clears use bits until it finds one that is already clear. */
export class Clock extends HandPolicy {
  victim(): number {
    for (;;) {
      const frame = this.advance();
      if (!this.frames.evictable(frame)) continue;
      if (!this.frames.used(frame)) return frame;
      this.frames.clearUsed(frame);
    }
  }
}
