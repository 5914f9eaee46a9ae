import { invariant } from '../../support/errors.js';
import type { Kernel } from '../kernel.js';
import { WaitQueue } from '../ground/task.js';
import type { TrackedFrame } from '../services/tracking/tracking.js';
import type { Page } from './page.js';
import type { ReplacementSet } from './replacement-set.js';

/**
 *   free -> reserved -> (reading) -> active -> (evicting) -> reserved -> ...
 *                                      | ^
 *                                      v |
 *                                     pooled -> reserved
 *
 * `reserved` is empty and promised to a fault. `evicting` waits for its victim's write. `pooled`
 * was reclaimed by the daemon and still holds its page. `pinned` is code outside the paged frames.
 */
export type FrameState =
  'free' | 'reserved' | 'reading' | 'active' | 'evicting' | 'pooled' | 'pinned';

export class Frame implements TrackedFrame {
  state: FrameState = 'free';
  page: Page | undefined = undefined;
  used = false;
  dirty = false;
  /** The use bit as the working-set sampler found it, kept for the policy. */
  sampled = false;
  /** While it is active: the policy that may replace it, and its place among that one's frames. */
  set: ReplacementSet | undefined = undefined;
  place = 0;
  /** The process that brought its page in. */
  owner = 0;

  constructor(readonly number: number) {}
}

/** What every frame holds. */
export class CoreMap {
  /** Processes that found no frame to take. */
  readonly waiters = new WaitQueue('frame');
  /** Frames that the daemon reclaimed, oldest first. */
  readonly pool = new Set<Frame>();
  /** The paged frames that have ever been used; they fill in order from 0. */
  readonly frames: Frame[] = [];
  private readonly pinned: Frame[] = [];
  private readonly freed: Frame[] = [];
  private pagesNumbered = 0;

  constructor(private readonly kernel: Kernel) {}

  /** How many frames can be had without choosing a victim. */
  get available(): number {
    return this.kernel.config.frames - this.frames.length + this.freed.length + this.pool.size;
  }

  frame(number: number): Frame {
    const { frames } = this.kernel.config;
    return number < frames ? this.frames[number] : this.pinned[number - frames];
  }

  /** Pages are numbered as policies first ask about them. */
  idOf(page: Page): number {
    if (page.id < 0) page.id = this.pagesNumbered++;
    return page.id;
  }

  /** Reserves a frame that holds nothing. */
  takeFree(): Frame | undefined {
    let frame = this.freed.pop();
    if (!frame && this.frames.length < this.kernel.config.frames) {
      frame = new Frame(this.frames.length);
      this.frames.push(frame);
    }
    if (frame) frame.state = 'reserved';
    return frame;
  }

  /** Reserves the oldest pooled frame whose page is safely on disk. */
  takePooled(): Frame | undefined {
    for (const frame of this.pool) {
      if (frame.page?.busy) continue;
      this.vacate(frame);
      return frame;
    }
    return undefined;
  }

  /** Gives a page a frame of its own for good, outside the paged ones. */
  pin(page: Page): Frame {
    const frame = new Frame(this.kernel.config.frames + this.pinned.length);
    this.pinned.push(frame);
    this.occupy(frame, page, 'pinned');
    frame.used = true;
    return frame;
  }

  occupy(frame: Frame, page: Page, state: FrameState): void {
    invariant(!frame.page && !page.frame, 'a frame holds one page');
    if (page.wasResident) this.kernel.stats.pagesBroughtBack++;
    else this.kernel.stats.pagesBroughtIn++;
    page.wasResident = true;
    frame.page = page;
    frame.state = state;
    page.frame = frame;
  }

  /** Hands a frame whose page has arrived to a policy. The page counts as used. */
  activate(frame: Frame, set: ReplacementSet, owner: number): void {
    this.pool.delete(frame);
    frame.owner = owner;
    frame.state = 'active';
    frame.used = true;
    if (!this.kernel.config.dirtyBit && frame.page?.store?.kind !== 'code') frame.dirty = true;
    set.add(frame);
    this.wakeWaiters();
  }

  /** Takes a frame from its policy, with its page still in it. */
  deactivate(frame: Frame, state: 'evicting' | 'pooled'): void {
    frame.set?.remove(frame);
    frame.state = state;
    if (state === 'pooled') this.pool.add(frame);
  }

  /** Parts a frame from its page, and leaves it reserved. */
  vacate(frame: Frame): void {
    const { page } = frame;
    frame.set?.remove(frame);
    this.pool.delete(frame);
    if (page?.prefetched) {
      page.prefetched = false;
      this.kernel.stats.prefetchWasted++;
    }
    if (page) page.frame = undefined;
    frame.page = undefined;
    frame.used = frame.dirty = frame.sampled = false;
    frame.state = 'reserved';
  }

  free(frame: Frame): void {
    invariant(frame.state !== 'free' && frame.state !== 'pinned', 'a paged frame is freed once');
    this.vacate(frame);
    frame.state = 'free';
    this.freed.push(frame);
    this.wakeWaiters();
  }

  /**
   * Call whenever a frame may have become free or evictable. One frame serves one waiter, so waking
   * them all would only buy context switches. The oldest holder wakes too: it can take by force.
   */
  wakeWaiters(): void {
    const { sleepers } = this.waiters;
    if (sleepers.length === 0) return;
    const { holds, scheduler, shares } = this.kernel;
    const { oldest } = holds;
    const obtainable = this.available > 0 || shares.sets().some((set) => set.hasVictim());
    if (obtainable || !oldest) scheduler.wakeOne(sleepers[0]);
    if (oldest?.sleepingOn === this.waiters) scheduler.wakeOne(oldest);
  }
}
