import type { Frames, Policy, PolicyDefinition } from '../../policies/policy.js';
import { PagewalkError } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import { type Batch, NEVER, RETRY, WRITE, withRoom } from './reference.js';

export interface ReplayOptions {
  readonly seed: number;
  /** References between ticks of the timer. By default, as many as there are frames. */
  readonly tick?: number;
}

export interface Counts {
  readonly faults: number;
  readonly writeBacks: number;
}

/** Memory of one size under one policy, fed with references in place of a running program. */
export class Replay implements Frames, Counts {
  faults = 0;
  writeBacks = 0;
  entriesSearched = 0;
  drew = false;
  private references = 0;
  private wanted = -1;
  /** Frames fill in order, so those below this number hold a page. */
  filled = 0;
  readonly policy: Policy;
  readonly pageIn: Int32Array;
  /** By page: its frame plus one, or 0 when it is not resident. */
  private frameOf: Int32Array = new Int32Array(0);
  private readonly useBits: Uint8Array;
  private readonly dirtyBits: Uint8Array;
  private readonly nextUses: Int32Array;
  private readonly generator: Random;
  private readonly tickEvery: number;
  private untilTick: number;

  constructor(
    private readonly definition: PolicyDefinition,
    readonly count: number,
    options: ReplayOptions,
  ) {
    this.pageIn = new Int32Array(count);
    this.useBits = new Uint8Array(count);
    this.dirtyBits = new Uint8Array(count);
    this.nextUses = new Int32Array(definition.needsFuture ? count : 0);
    this.generator = new Random(options.seed);
    this.tickEvery = this.untilTick = options.tick ?? count;
    this.policy = definition.create(this);
  }

  /** Replays the batch, or the part of it from `start` up to `end`. */
  feed(batch: Batch, start = 0, end = batch.pages.length): void {
    const frameOf = (this.frameOf = withRoom(this.frameOf, batch.pageCount));
    const { policy, useBits, dirtyBits } = this;
    const { pages, flags } = batch;
    const future = this.definition.needsFuture ? batch.nextUses : undefined;
    for (let i = start; i < end; i++) {
      const resident = frameOf[pages[i]] - 1;
      const frame = resident < 0 ? this.fault(pages[i]) : resident;
      useBits[frame] = 1;
      dirtyBits[frame] |= flags[i] & WRITE;
      if (future) this.nextUses[frame] = future[i];
      if (resident < 0) policy.loaded?.(frame);
      policy.referenced?.(frame, resident >= 0 && (flags[i] & RETRY) !== 0);
      this.references++;
      if (--this.untilTick === 0) {
        this.untilTick = this.tickEvery;
        policy.tick?.();
      }
    }
  }

  evictable(frame: number): boolean {
    return frame >= 0 && frame < this.filled;
  }

  used(frame: number): boolean {
    return this.useBits[frame] === 1;
  }

  dirty(frame: number): boolean {
    return this.dirtyBits[frame] === 1;
  }

  clearUsed(frame: number): void {
    this.useBits[frame] = 0;
  }

  random(bound: number): number {
    this.drew = true;
    return this.generator.below(bound);
  }

  nextUse(frame: number): number {
    if (!this.definition.needsFuture) throw this.misuse('asks for nextUse without needsFuture');
    return this.nextUses[frame] === NEVER ? Infinity : this.nextUses[frame];
  }

  get capacity(): number {
    return this.count;
  }

  page(frame: number): number {
    return this.evictable(frame) ? this.pageIn[frame] : -1;
  }

  incoming(): number {
    return this.wanted;
  }

  owner(frame: number): number {
    return this.evictable(frame) ? 1 : -1;
  }

  time(): number {
    return this.references;
  }

  clean(frame: number): boolean {
    if (!this.dirty(frame)) return false;
    this.dirtyBits[frame] = 0;
    this.writeBacks++;
    return true;
  }

  searched(entries: number): void {
    this.entriesSearched += entries;
  }

  private fault(page: number): number {
    this.wanted = page;
    this.faults++;
    const frame = this.filled < this.count ? this.filled++ : this.evict();
    this.pageIn[frame] = page;
    this.frameOf[page] = frame + 1;
    return frame;
  }

  private evict(): number {
    const frame = this.policy.victim();
    if (!Number.isInteger(frame) || !this.evictable(frame)) {
      throw this.misuse(`chose ${frame} as its victim, but the frames are 0 to ${this.count - 1}`);
    }
    this.writeBacks += this.dirtyBits[frame];
    this.useBits[frame] = this.dirtyBits[frame] = 0;
    this.frameOf[this.pageIn[frame]] = 0;
    this.policy.freed?.(frame);
    return frame;
  }

  private misuse(what: string): PagewalkError {
    return new PagewalkError('usage', `policy ${this.definition.name} ${what}`);
  }
}
