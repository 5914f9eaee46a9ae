import { FrameList } from './frame-list.js';
import { NONE } from './linked-list.js';
import type { Frames, Policy } from './policy.js';

/**
 * Not recently used: evicts the oldest page that has not been used since the timer last cleared
 * the use bits, or the oldest of all if every page has.
 */
export class Nru implements Policy {
  private readonly byAge: FrameList;
  /** A page found used stays so until the next tick, so it leaves this list until then. */
  private readonly candidates: FrameList;

  constructor(private readonly frames: Frames) {
    this.byAge = new FrameList(frames);
    this.candidates = new FrameList(frames);
  }

  victim(): number {
    const { frames, candidates } = this;
    for (let frame = candidates.first, next; frame !== NONE; frame = next) {
      next = candidates.after(frame);
      if (!frames.evictable(frame)) continue;
      if (!frames.used(frame)) return frame;
      candidates.remove(frame);
    }
    return this.byAge.firstEvictable();
  }

  loaded(frame: number): void {
    this.byAge.append(frame);
  }

  freed(frame: number): void {
    this.byAge.remove(frame);
    this.candidates.remove(frame);
  }

  tick(): void {
    for (let frame = this.byAge.first; frame !== NONE; frame = this.byAge.after(frame)) {
      this.frames.clearUsed(frame);
      this.candidates.append(frame);
    }
  }
}
