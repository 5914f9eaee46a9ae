import { HandPolicy } from './hand.js';
import type { Frames, PolicyState } from './policy.js';

/**
 * A leading hand clears use bits, and a trailing hand `spread` frames behind it evicts a page that
 * has not been used since. With no spread given, the hands are half a turn apart.
 */
export class TwoHand extends HandPolicy {
  constructor(
    frames: Frames,
    private readonly spread?: number,
  ) {
    super(frames);
  }

  victim(): number {
    const { frames, resident } = this;
    const spread = this.distance();
    for (;;) {
      const trailing = this.advance();
      const leading = resident.ahead(trailing, spread);
      const evictable = frames.evictable(trailing);
      // With no spread, the bit is cleared before it is read.
      const unused = spread === 0 || !frames.used(trailing);
      if (leading === trailing ? evictable : frames.evictable(leading)) frames.clearUsed(leading);
      if (evictable && unused) return trailing;
    }
  }

  state(): PolicyState {
    const { resident, hand } = this;
    if (resident.size === 0) return {};
    return { hands: { 'Leading hand': resident.ahead(hand, this.distance()) } };
  }

  private distance(): number {
    const { size } = this.resident;
    return Math.min(this.spread ?? Math.ceil(size / 2), size);
  }
}
