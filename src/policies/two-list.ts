import { FrameList } from './frame-list.js';
import type { Frames, Policy, PolicyState } from './policy.js';

/**
 * Linux's two lists. A page starts on the inactive list, and a second use moves it to the active
 * one, so a scan of pages that are used once evicts only its own kind.
 */
export class TwoList implements Policy {
  private readonly inactive: FrameList;
  private readonly active: FrameList;
  /** By frame: whether its page has had its first use. */
  private readonly seen: Uint8Array;

  constructor(frames: Frames) {
    this.inactive = new FrameList(frames);
    this.active = new FrameList(frames);
    this.seen = new Uint8Array(frames.count);
  }

  victim(): number {
    const { inactive, active } = this;
    while (active.size > inactive.size) {
      inactive.append(active.first);
      active.remove(active.first);
    }
    return inactive.firstEvictable(active);
  }

  loaded(frame: number): void {
    this.seen[frame] = 0;
    this.inactive.append(frame);
  }

  freed(frame: number): void {
    this.inactive.remove(frame);
    this.active.remove(frame);
  }

  referenced(frame: number, retry: boolean): void {
    if (this.seen[frame] && !retry) {
      this.inactive.remove(frame);
      this.active.append(frame);
    }
    this.seen[frame] = 1;
  }

  referencedTimes(frame: number, times: number): void {
    if (times > 1) this.seen[frame] = 1;
    this.referenced(frame, false);
  }

  state(): PolicyState {
    return { lists: { Inactive: this.inactive.toArray(), Active: this.active.toArray() } };
  }
}
