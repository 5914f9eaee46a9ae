import type { Frames, Policy } from '../../policies/policy.js';
import { PagewalkError } from '../../support/errors.js';
import type { Kernel } from '../kernel.js';
import type { Scan } from '../ground/events.js';
import type { Frame } from './core-map.js';
import type { Page } from './page.js';

const CLEARED_FRAMES_LISTED = 16;

/** Why a frame that a policy owns cannot be its victim now, if there is a reason. */
function obstacle(kernel: Kernel, frame: Frame): string | undefined {
  const { page } = frame;
  if (!page || page.busy) return 'is pinned for I/O';
  if (page.locks > 0) return 'is locked';
  if (page.holds > 0) return 'holds a page that the faulting instruction needs';
  if (!kernel.swap.hasRoomFor(page) && kernel.bits.isDirty(frame)) return SWAP_FULL;
  return undefined;
}

const SWAP_FULL = 'is dirty, and swap is full';

/**
 * The frames that one instance of the policy replaces among: all of them under global replacement,
 * or one process's under local. It is the policy's view of the core map, and charges for its work.
 */
export class ReplacementSet implements Frames {
  readonly count: number;
  readonly policy: Policy;
  /** In no order. */
  readonly members: Frame[] = [];
  /** Reads in flight whose pages will join it. */
  arriving = 0;
  /** The frames that the policy has just asked to have written. */
  readonly toClean = new Set<Frame>();
  private wanted: Page | undefined = undefined;
  private mayClean = false;
  private leaving: Frame | undefined = undefined;
  private scanned = 0;
  private cleared = 0;
  private clearedFrames: number[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly share = (): number => kernel.config.frames,
  ) {
    this.count = kernel.config.frames;
    this.policy = kernel.policy.create(this);
    if (this.policy.referenced) kernel.references.stampFrames();
  }

  add(frame: Frame): void {
    frame.set = this;
    frame.place = this.members.push(frame) - 1;
    this.policy.loaded?.(frame.number);
  }

  remove(frame: Frame): void {
    const last = this.members.pop();
    if (last && last !== frame) this.members[(last.place = frame.place)] = last;
    frame.set = undefined;
    this.leaving = frame;
    this.policy.freed?.(frame.number);
    this.leaving = undefined;
  }

  hasVictim(): boolean {
    return this.members.some((frame) => !obstacle(this.kernel, frame));
  }

  /** Whether a frame could be evicted if only swap had room. */
  needsSwap(): boolean {
    return this.members.some((frame) => obstacle(this.kernel, frame) === SWAP_FULL);
  }

  /** Runs the policy, which needs `hasVictim`. */
  chooseVictim(wanted?: Page): { frame: Frame; scan: Scan } {
    const { policy, kernel } = this;
    const handBefore = policy.hand ?? -1;
    this.scanned = this.cleared = 0;
    this.clearedFrames = [];
    this.wanted = wanted;
    this.mayClean = true;
    const choice = policy.victim();
    this.mayClean = false;
    this.wanted = undefined;
    const frame = typeof choice === 'number' ? this.own(choice) : undefined;
    const problem = frame
      ? obstacle(kernel, frame)
      : `is not one of its frames in use (0 to ${this.count - 1})`;
    if (!frame || problem) {
      throw new PagewalkError(
        'data',
        `policy ${kernel.policy.name} chose frame ${String(choice)}, which ${problem}; victim() must return a frame for which evictable() is true`,
      );
    }
    const { scanned, cleared, clearedFrames } = this;
    kernel.stats.framesScanned += scanned;
    kernel.stats.charge('paging', scanned * kernel.config.costs.scanFrame);
    return {
      frame,
      scan: { scanned, handBefore, handAfter: policy.hand ?? -1, cleared, clearedFrames },
    };
  }

  /** The policy's timer, which pays for one look at each frame. */
  tick(): void {
    this.mayClean = true;
    this.policy.tick?.();
    this.mayClean = false;
    this.kernel.stats.charge('paging', this.members.length * this.kernel.config.costs.scanFrame);
  }

  evictable(number: number): boolean {
    const frame = this.own(number);
    if (!frame) return false;
    this.scanned++;
    return !obstacle(this.kernel, frame);
  }

  used(number: number): boolean {
    const frame = this.own(number);
    return frame !== undefined && this.kernel.bits.isUsed(frame);
  }

  dirty(number: number): boolean {
    const frame = this.own(number);
    return frame !== undefined && this.kernel.bits.isDirty(frame) && !this.toClean.has(frame);
  }

  clearUsed(number: number): void {
    const frame = this.own(number);
    if (!frame || !this.kernel.bits.isUsed(frame)) return;
    this.kernel.bits.clearUsed(frame);
    if (this.cleared++ < CLEARED_FRAMES_LISTED) this.clearedFrames.push(number);
  }

  random(bound: number): number {
    return this.kernel.random.below(bound);
  }

  nextUse(number: number): number {
    const page = this.own(number)?.page;
    return page && this.kernel.future ? this.kernel.future.nextUse(page) : Infinity;
  }

  get capacity(): number {
    return this.share();
  }

  page(number: number): number {
    const page = this.ownOrLeaving(number)?.page;
    return page ? this.kernel.coreMap.idOf(page) : -1;
  }

  incoming(): number {
    return this.wanted ? this.kernel.coreMap.idOf(this.wanted) : -1;
  }

  owner(number: number): number {
    return this.ownOrLeaving(number)?.owner ?? -1;
  }

  time(number: number): number {
    const { processes, scheduler } = this.kernel;
    const frame = this.ownOrLeaving(number);
    if (!frame) return 0;
    const process = processes.byPid(frame.owner);
    return process === scheduler.current ? scheduler.instructionsOf(process) : process.instructions;
  }

  clean(number: number): boolean {
    const { config, swap } = this.kernel;
    const frame = this.own(number);
    if (!this.mayClean || !config.dirtyBit || !frame?.page || frame.page.busy) return false;
    if (!this.dirty(number) || !swap.hasRoomFor(frame.page)) return false;
    this.toClean.add(frame);
    return true;
  }

  searched(entries: number): void {
    const { config, hardware, stats } = this.kernel;
    stats.searches++;
    stats.entriesSearched += entries;
    hardware.clock.translation += entries * config.costs.searchEntry;
  }

  private ownOrLeaving(number: number): Frame | undefined {
    return this.leaving?.number === number ? this.leaving : this.own(number);
  }

  private own(number: number): Frame | undefined {
    const frame: Frame | undefined = this.kernel.coreMap.frames[number];
    return frame?.set === this ? frame : undefined;
  }
}
