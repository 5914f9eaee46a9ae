import { HandPolicy } from './hand.js';
import { NONE } from './linked-list.js';
import type { PagedFrames, PolicyState } from './policy.js';

/**
 * A clock that spares working sets. The hand notes the owner's virtual time when it finds a page
 * used. A page is old once it has been unused for `tau` of that time: the hand takes it if it is
 * clean, and starts its write if it is dirty.
 */
export class WsClock extends HandPolicy<PagedFrames> {
  private readonly lastUse: Float64Array;

  constructor(
    frames: PagedFrames,
    private readonly tau: number,
  ) {
    super(frames);
    this.lastUse = new Float64Array(frames.count);
  }

  victim(): number {
    const { frames } = this;
    let [firstCleaned, oldestClean, oldest] = [NONE, NONE, NONE];
    for (let left = this.resident.size; left > 0; left--) {
      const frame = this.advance();
      if (!frames.evictable(frame)) continue;
      if (frames.used(frame)) {
        frames.clearUsed(frame);
        this.lastUse[frame] = frames.time(frame);
      } else if (this.age(frame) >= this.tau) {
        if (!frames.clean(frame)) return frame;
        if (firstCleaned === NONE) firstCleaned = frame;
      } else if (!frames.dirty(frame)) {
        oldestClean = this.older(oldestClean, frame);
      }
      oldest = this.older(oldest, frame);
    }
    // A whole turn found no old clean page. With no write to wait for, a working set must lose one.
    if (firstCleaned !== NONE) return this.stopPast(firstCleaned);
    return this.stopPast(oldestClean === NONE ? oldest : oldestClean);
  }

  override loaded(frame: number): void {
    super.loaded(frame);
    this.lastUse[frame] = this.frames.time(frame);
  }

  state(): PolicyState {
    return { perFrame: { Age: (frame) => this.age(frame) } };
  }

  private age(frame: number): number {
    return this.frames.time(frame) - this.lastUse[frame];
  }

  private older(first: number, second: number): number {
    return first !== NONE && this.age(first) >= this.age(second) ? first : second;
  }
}
