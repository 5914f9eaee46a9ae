import { Hook } from '../ground/hook.js';
import { WaitQueue } from '../ground/task.js';
import type { KernelConfig } from '../ground/config.js';
import type { CoreMap } from '../records/core-map.js';
import type { Holds } from '../records/holds.js';
import type { Frame, Page } from '../records/page.js';
import type { Process } from '../records/process.js';
import type { Swap } from '../records/swap.js';
import type { ReplacementSet } from './replacement-set.js';
import type { Scheduler } from './scheduler.js';
import type { Shares } from './shares.js';

/** Frames that still hold a page, but can be had without choosing a victim. */
export interface Reserve {
  readonly size: number;
  /** Reserves one, if any is ready. */
  take(): Frame | undefined;
}

interface Parts {
  readonly config: Pick<KernelConfig, 'dirtyBit'>;
  readonly coreMap: CoreMap;
  readonly holds: Holds;
  readonly scheduler: Scheduler;
  readonly shares: Shares;
  readonly swap: Swap;
}

/** Hands out spare frames and takes them back, and wakes the processes that found none. */
export class FrameSupply {
  /** Processes that found no frame to take. */
  readonly waiters = new WaitQueue('frame');
  reserve: Reserve = { size: 0, take: () => undefined };
  /** A fault has been given a frame. */
  readonly onTaken = new Hook();

  constructor(private readonly parts: Parts) {
    parts.holds.onDrop.add(() => this.wakeWaiters());
  }

  /** How many frames can be had without choosing a victim. */
  get spare(): number {
    return this.parts.coreMap.freeCount + this.reserve.size;
  }

  takeSpare(): Frame | undefined {
    return this.parts.coreMap.takeFree() ?? this.reserve.take();
  }

  /** Hands a frame whose page has arrived to the policy that covers `process`. The page counts as used. */
  activate(frame: Frame, process: Process, set?: ReplacementSet): void {
    const { config, coreMap, shares } = this.parts;
    frame.owner = process.pid;
    frame.used = true;
    if (!config.dirtyBit && !frame.occupant.store?.readOnly) frame.dirty = true;
    coreMap.move(frame, 'active', set ?? shares.setOf(process));
    this.wakeWaiters();
  }

  free(frame: Frame): void {
    this.parts.coreMap.free(frame);
    this.wakeWaiters();
  }

  /** Frees a page's frame and slot, or leaves that to the end of its transfer. */
  discard(page: Page): void {
    page.dead = true;
    if (page.busy) return;
    if (page.frame) this.free(page.frame);
    this.parts.swap.release(page);
    this.wakeWaiters();
  }

  /**
   * Call whenever a frame may have become free or evictable. One frame serves one waiter, so waking
   * them all would only buy context switches. The oldest holder wakes too: it can take by force.
   */
  wakeWaiters(): void {
    const { sleepers } = this.waiters;
    if (sleepers.length === 0) return;
    const { holds, scheduler, shares } = this.parts;
    const { oldest } = holds;
    const obtainable = this.spare > 0 || shares.sets().some((set) => set.hasVictim());
    if (obtainable || !oldest) scheduler.wakeOne(sleepers[0]);
    if (oldest?.sleepingOn === this.waiters) scheduler.wakeOne(oldest);
  }
}
