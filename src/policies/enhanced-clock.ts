import { HandPolicy } from './hand.js';

/** A clock that prefers a clean victim, which costs no write, to a dirty one. */
export class EnhancedClock extends HandPolicy {
  victim(): number {
    for (;;) {
      const frame = this.findUnusedClean() ?? this.findUnusedDirty();
      if (frame !== undefined) return frame;
    }
  }

  /** One turn that changes nothing. */
  private findUnusedClean(): number | undefined {
    const { frames } = this;
    for (let left = this.resident.size; left > 0; left--) {
      const frame = this.advance();
      if (frames.evictable(frame) && !frames.used(frame) && !frames.dirty(frame)) return frame;
    }
    return undefined;
  }

  /** One turn that clears use bits. The turn before it showed that every unused page is dirty. */
  private findUnusedDirty(): number | undefined {
    const { frames } = this;
    for (let left = this.resident.size; left > 0; left--) {
      const frame = this.advance();
      if (!frames.evictable(frame)) continue;
      if (!frames.used(frame)) return frame;
      frames.clearUsed(frame);
    }
    return undefined;
  }
}
