import type { Frames, Policy } from '../../policies/policy.js';
import { PagewalkError } from '../../support/errors.js';
import type { Scan } from '../ground/events.js';
import { Hook } from '../ground/hook.js';
import type { Frame, FrameSet, Page } from '../records/page.js';
import type { KernelConfig } from '../ground/config.js';
import type { Hardware } from '../ground/hardware.js';
import type { PolicyDefinition } from '../../policies/policy.js';
import type { Meter } from '../ground/meter.js';
import type { Random } from '../../support/random.js';
import type { Statistics } from '../ground/statistics.js';
import type { CoreMap } from '../records/core-map.js';
import type { ProcessTable } from '../records/process-table.js';
import type { Swap } from '../records/swap.js';
import type { PageBits } from './page-bits.js';
import type { Scheduler } from './scheduler.js';

const CLEARED_FRAMES_LISTED = 16;

/** What a policy can ask of the floors above. */
export class PolicyHooks {
  /** It wants a frame written. The second is its victim, if it has just chosen one. */
  readonly onClean = new Hook<Frame, Frame | undefined>();
  /** When a page is next used, for a policy that needs the future. */
  nextUse: (page: Page) => number = () => Infinity;
}

export interface PolicyParts {
  readonly config: Pick<KernelConfig, 'costs' | 'dirtyBit' | 'frames'>;
  readonly hardware: Pick<Hardware, 'clock'>;
  readonly policy: PolicyDefinition;
  readonly meter: Meter;
  readonly random: Random;
  readonly stats: Statistics;
  readonly coreMap: CoreMap;
  readonly processes: ProcessTable;
  readonly swap: Swap;
  readonly bits: PageBits;
  readonly policyHooks: PolicyHooks;
  readonly scheduler: Scheduler;
}

/** Why a frame that a policy owns cannot be its victim now, if there is a reason. */
function obstacle({ bits, swap }: PolicyParts, frame: Frame): string | undefined {
  const { page } = frame;
  if (!page || page.busy) return 'is pinned for I/O';
  if (page.locks > 0) return 'is locked';
  if (page.holds > 0) return 'holds a page that the faulting instruction needs';
  if (!swap.hasRoomFor(page) && bits.isDirty(frame)) return SWAP_FULL;
  return undefined;
}

const SWAP_FULL = 'is dirty, and swap is full';

/**
 * The frames that one instance of the policy replaces among: all of them under global replacement,
 * or one process's under local. It is the policy's view of the core map, and charges for its work.
 */
export class ReplacementSet implements Frames, FrameSet {
  readonly count: number;
  readonly policy: Policy;
  /** In no order. */
  readonly members: Frame[] = [];
  /** Reads in flight whose pages will join it. */
  arriving = 0;
  /** The frames that the policy has just asked to have written. */
  private readonly toClean = new Set<Frame>();
  private wanted: Page | undefined = undefined;
  private mayClean = false;
  private leaving: Frame | undefined = undefined;
  private scanned = 0;
  private handBefore = -1;
  private cleared = 0;
  private readonly clearedFrames: number[] = [];

  constructor(
    private readonly parts: PolicyParts,
    private readonly share = (): number => parts.config.frames,
  ) {
    this.count = parts.config.frames;
    this.policy = parts.policy.create(this);
  }

  add(frame: Frame): void {
    frame.place = this.members.push(frame) - 1;
    this.policy.loaded?.(frame.number);
  }

  remove(frame: Frame): void {
    const last = this.members.pop();
    if (last && last !== frame) this.members[(last.place = frame.place)] = last;
    this.leaving = frame;
    this.policy.freed?.(frame.number);
    this.leaving = undefined;
  }

  hasVictim(): boolean {
    return this.members.some((frame) => !obstacle(this.parts, frame));
  }

  /** Whether a frame could be evicted if only swap had room. */
  needsSwap(): boolean {
    return this.members.some((frame) => obstacle(this.parts, frame) === SWAP_FULL);
  }

  /** Runs the policy, which needs `hasVictim`. `wanted` is the page that needs the frame, if one does. */
  chooseVictim(wanted?: Page): Frame {
    const { policy, parts } = this;
    this.handBefore = policy.hand ?? -1;
    this.scanned = this.cleared = this.clearedFrames.length = 0;
    this.wanted = wanted;
    this.mayClean = true;
    const choice = policy.victim();
    this.wanted = undefined;
    const frame = typeof choice === 'number' ? this.own(choice) : undefined;
    const problem = frame
      ? obstacle(parts, frame)
      : `is not one of its frames in use (0 to ${this.count - 1})`;
    if (!frame || problem) {
      throw new PagewalkError(
        'data',
        `policy ${parts.policy.name} chose frame ${String(choice)}, which ${problem}; victim() must return a frame for which evictable() is true`,
      );
    }
    parts.stats.framesScanned += this.scanned;
    parts.meter.charge('paging', 'scanFrame', this.scanned);
    this.startWrites(frame);
    return frame;
  }

  /** What the hand did to find the latest victim. */
  get lastScan(): Scan {
    const { scanned, handBefore, cleared } = this;
    const handAfter = this.policy.hand ?? -1;
    return { scanned, handBefore, handAfter, cleared, clearedFrames: [...this.clearedFrames] };
  }

  /** The policy's timer, which pays for one look at each frame. */
  tick(): void {
    this.mayClean = true;
    this.policy.tick?.();
    this.parts.meter.charge('paging', 'scanFrame', this.members.length);
    this.startWrites(undefined);
  }

  evictable(number: number): boolean {
    const frame = this.own(number);
    if (!frame) return false;
    this.scanned++;
    return !obstacle(this.parts, frame);
  }

  used(number: number): boolean {
    const frame = this.own(number);
    return frame !== undefined && this.parts.bits.isUsed(frame);
  }

  dirty(number: number): boolean {
    const frame = this.own(number);
    return frame !== undefined && this.parts.bits.isDirty(frame) && !this.toClean.has(frame);
  }

  clearUsed(number: number): void {
    const frame = this.own(number);
    if (!frame || !this.parts.bits.isUsed(frame)) return;
    this.parts.bits.clearUsed(frame);
    if (this.cleared++ < CLEARED_FRAMES_LISTED) this.clearedFrames.push(number);
  }

  random(bound: number): number {
    return this.parts.random.below(bound);
  }

  nextUse(number: number): number {
    const page = this.own(number)?.page;
    return page ? this.parts.policyHooks.nextUse(page) : Infinity;
  }

  get capacity(): number {
    return this.share();
  }

  page(number: number): number {
    const page = this.ownOrLeaving(number)?.page;
    return page ? this.parts.coreMap.idOf(page) : -1;
  }

  incoming(): number {
    return this.wanted ? this.parts.coreMap.idOf(this.wanted) : -1;
  }

  owner(number: number): number {
    return this.ownOrLeaving(number)?.owner ?? -1;
  }

  time(number: number): number {
    const { processes, scheduler } = this.parts;
    const frame = this.ownOrLeaving(number);
    if (!frame) return 0;
    return scheduler.instructionsOf(processes.byPid(frame.owner));
  }

  clean(number: number): boolean {
    const { config, swap } = this.parts;
    const frame = this.own(number);
    if (!this.mayClean || !config.dirtyBit || !frame?.page || frame.page.busy) return false;
    if (!this.dirty(number) || !swap.hasRoomFor(frame.page)) return false;
    this.toClean.add(frame);
    return true;
  }

  searched(entries: number): void {
    const { config, hardware, stats } = this.parts;
    stats.searches++;
    stats.entriesSearched += entries;
    hardware.clock.translation += entries * config.costs.searchEntry;
  }

  private startWrites(victim: Frame | undefined): void {
    this.mayClean = false;
    if (this.toClean.size === 0) return;
    for (const frame of this.toClean) this.parts.policyHooks.onClean.call(frame, victim);
    this.toClean.clear();
  }

  private ownOrLeaving(number: number): Frame | undefined {
    return this.leaving?.number === number ? this.leaving : this.own(number);
  }

  private own(number: number): Frame | undefined {
    const frame: Frame | undefined = this.parts.coreMap.frames[number];
    return frame?.set === this ? frame : undefined;
  }
}
