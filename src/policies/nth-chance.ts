import { HandPolicy } from './hand.js';
import type { Frames } from './policy.js';

/** A clock that evicts a page once the hand has found it unused `chances` times in a row. */
export class NthChance extends HandPolicy {
  private readonly idleTurns: Int32Array;

  constructor(
    frames: Frames,
    private readonly chances: number,
  ) {
    super(frames);
    this.idleTurns = new Int32Array(frames.count);
  }

  victim(): number {
    for (;;) {
      const frame = this.advance();
      if (!this.frames.evictable(frame)) continue;
      if (this.frames.used(frame)) {
        this.idleTurns[frame] = 0;
        this.frames.clearUsed(frame);
      } else if (++this.idleTurns[frame] >= this.chances) {
        return frame;
      }
    }
  }

  override loaded(frame: number): void {
    super.loaded(frame);
    this.idleTurns[frame] = 0;
  }
}
