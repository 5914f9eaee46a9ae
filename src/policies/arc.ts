import { FrameList } from './frame-list.js';
import { GhostList } from './ghost-list.js';
import { NONE } from './linked-list.js';
import type { PagedFrames, Policy, PolicyState } from './policy.js';

/**
 * Megiddo and Modha's adaptive replacement cache. T1 holds the pages used once and T2 those used
 * again, and B1 and B2 remember what each has lately lost. A fault on a page in B1 shows that T1 is
 * too small, and raises its target size; one in B2 lowers it.
 */
export class Arc implements Policy {
  private readonly t1: FrameList;
  private readonly t2: FrameList;
  private readonly b1: GhostList;
  private readonly b2: GhostList;
  private target = 0;
  /** By frame: whether its page has had the use that it was loaded for. */
  private readonly seen: Uint8Array;
  /** A page that is unmapped, and not evicted, says nothing of the lists' sizes. */
  private lastVictim = NONE;
  /** Pages on their way in, whose faults have moved the target already. */
  private readonly awaited: number[] = [];

  constructor(private readonly frames: PagedFrames) {
    this.t1 = new FrameList(frames);
    this.t2 = new FrameList(frames);
    this.b1 = new GhostList(frames.count + 1);
    this.b2 = new GhostList(frames.count + 1);
    this.seen = new Uint8Array(frames.count);
  }

  victim(): number {
    const { t1, t2 } = this;
    const page = this.frames.incoming();
    if (!this.awaited.includes(page) && this.adaptTo(page)) this.awaited.push(page);
    const fromT1 = t1.size > this.target || (t1.size === this.target && this.b2.has(page));
    this.lastVictim = fromT1 ? t1.firstEvictable(t2) : t2.firstEvictable(t1);
    return this.lastVictim;
  }

  loaded(frame: number): void {
    const { t1, t2, b1, b2 } = this;
    const { capacity } = this.frames;
    const page = this.frames.page(frame);
    if (!this.stopAwaiting(page)) this.adaptTo(page);
    this.seen[frame] = 0;
    (b1.remove(page) || b2.remove(page) ? t2 : t1).append(frame);
    while (b1.size > 0 && t1.size + b1.size > capacity) b1.removeOldest();
    while (b2.size > 0 && t1.size + t2.size + b1.size + b2.size > 2 * capacity) b2.removeOldest();
  }

  freed(frame: number): void {
    if (frame === this.lastVictim) {
      (this.t1.has(frame) ? this.b1 : this.b2).append(this.frames.page(frame));
      this.lastVictim = NONE;
    }
    this.t1.remove(frame);
    this.t2.remove(frame);
  }

  referenced(frame: number, retry: boolean): void {
    if (this.seen[frame] && !retry) {
      this.t1.remove(frame);
      this.t2.append(frame);
    }
    this.seen[frame] = 1;
  }

  referencedTimes(frame: number, times: number): void {
    if (times > 1) this.seen[frame] = 1;
    this.referenced(frame, false);
  }

  state(): PolicyState {
    return {
      lists: { T1: this.t1.toArray(), T2: this.t2.toArray() },
      remembered: { B1: this.b1.toArray(), B2: this.b2.toArray() },
      values: { 'Target for T1': Math.round(this.target * 100) / 100 },
    };
  }

  /** Whether it was awaited. */
  private stopAwaiting(page: number): boolean {
    const { awaited } = this;
    const index = awaited.indexOf(page);
    if (index < 0) return false;
    awaited[index] = awaited[awaited.length - 1];
    awaited.pop();
    return true;
  }

  /** Moves the target if a faulting page is remembered, and says whether it is. */
  private adaptTo(page: number): boolean {
    const { b1, b2 } = this;
    let step = 0;
    if (b1.has(page)) step = Math.max(b2.size / b1.size, 1);
    else if (b2.has(page)) step = -Math.max(b1.size / b2.size, 1);
    this.target = Math.min(Math.max(this.target + step, 0), this.frames.capacity);
    return step !== 0;
  }
}
