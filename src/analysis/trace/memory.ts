/** Memory as a replay keeps it: no contents, only which page is where, and its bits. */
import type { PagedFrames, Policy, PolicyDefinition } from '../../policies/policy.js';
import type { LinkedList } from '../../policies/linked-list.js';
import { PagewalkError } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import { NEVER } from './reference.js';

export class Memory {
  writeBacks = 0;
  searches = 0;
  entriesSearched = 0;
  resident = 0;
  drewRandomNumbers = false;
  /** By page: its frame plus one, or 0 when it is not resident. */
  frameOf: Int32Array = new Int32Array(0);
  /** By page, once the trace has several processes: its process, counted from 0. */
  owners?: Int32Array;
  /** By process: its references so far. */
  readonly times: number[] = [0];
  /** By frame: its page plus one, or 0 when it is free. */
  readonly pageIn: Int32Array;
  readonly useBits: Uint8Array;
  readonly dirtyBits: Uint8Array;
  readonly nextUses: Int32Array;
  readonly random: Random;

  /** `tlb` lists the frames that have an entry, which they lose with their page. */
  constructor(
    readonly definition: PolicyDefinition,
    readonly count: number,
    seed: number,
    readonly tlb?: LinkedList,
  ) {
    this.pageIn = new Int32Array(count);
    this.useBits = new Uint8Array(count);
    this.dirtyBits = new Uint8Array(count);
    this.nextUses = new Int32Array(definition.needsFuture ? count : 0);
    this.random = new Random(seed);
  }
}

/**
 * The frames that one instance of the policy replaces among: all of memory, or one set of it. The
 * policy numbers them from 0, and memory from `first`.
 */
export class MemorySet implements PagedFrames {
  readonly policy: Policy;
  readonly release?: (frame: number) => void;
  /** Frames fill in order, so those from this number on have never held a page. */
  private filled = 0;
  private readonly released: number[] = [];
  private wanted = -1;
  private mayClean = false;
  /** The page that is leaving, during `freed`. */
  private leavingFrame = -1;
  private leavingPage = -1;

  constructor(
    private readonly memory: Memory,
    readonly first: number,
    readonly count: number,
  ) {
    if (memory.definition.sizeVaries) {
      this.release = (frame) => {
        if (!this.evictable(frame)) throw this.misuse(`released frame ${frame}, which is free`);
        this.evict(frame);
        this.released.push(frame);
      };
    }
    this.policy = memory.definition.create(this);
  }

  /** Puts a page in a frame, and returns memory's number for that. The policy is not yet told. */
  load(page: number): number {
    const { memory } = this;
    const free = this.released.pop() ?? (this.filled < this.count ? this.filled++ : undefined);
    const frame = this.first + (free ?? this.replaceFor(page));
    memory.pageIn[frame] = page + 1;
    memory.frameOf[page] = frame + 1;
    memory.resident++;
    return frame;
  }

  tick(): void {
    this.mayClean = true;
    this.policy.tick?.();
    this.mayClean = false;
  }

  get capacity(): number {
    return this.count;
  }

  evictable(frame: number): boolean {
    return frame >= 0 && frame < this.filled && this.memory.pageIn[this.first + frame] > 0;
  }

  used(frame: number): boolean {
    return this.has(frame) && this.memory.useBits[this.first + frame] === 1;
  }

  dirty(frame: number): boolean {
    return this.has(frame) && this.memory.dirtyBits[this.first + frame] === 1;
  }

  clearUsed(frame: number): void {
    if (this.has(frame)) this.memory.useBits[this.first + frame] = 0;
  }

  random(bound: number): number {
    this.memory.drewRandomNumbers = true;
    return this.memory.random.below(bound);
  }

  nextUse(frame: number): number {
    const { definition, nextUses } = this.memory;
    if (!definition.needsFuture) throw this.misuse('asks for nextUse without needsFuture');
    const next = nextUses[this.first + frame];
    return next === NEVER ? Infinity : next;
  }

  page(frame: number): number {
    if (frame === this.leavingFrame) return this.leavingPage;
    return this.has(frame) ? this.memory.pageIn[this.first + frame] - 1 : -1;
  }

  incoming(): number {
    return this.wanted;
  }

  owner(frame: number): number {
    const page = this.page(frame);
    return page < 0 ? -1 : (this.memory.owners?.[page] ?? 0) + 1;
  }

  time(frame: number): number {
    const owner = this.owner(frame);
    return owner < 0 ? 0 : this.memory.times[owner - 1];
  }

  clean(frame: number): boolean {
    if (!this.mayClean || !this.dirty(frame)) return false;
    this.memory.dirtyBits[this.first + frame] = 0;
    this.memory.writeBacks++;
    return true;
  }

  searched(entries: number): void {
    this.memory.searches++;
    this.memory.entriesSearched += entries;
  }

  private has(frame: number): boolean {
    return frame >= 0 && frame < this.count;
  }

  private replaceFor(page: number): number {
    this.wanted = page;
    this.mayClean = true;
    const frame = this.policy.victim();
    this.mayClean = false;
    this.wanted = -1;
    if (!Number.isInteger(frame) || !this.evictable(frame)) {
      throw this.misuse(`chose ${frame} as its victim, but the frames are 0 to ${this.count - 1}`);
    }
    this.evict(frame);
    return frame;
  }

  private evict(frame: number): void {
    const { memory } = this;
    const at = this.first + frame;
    this.leavingFrame = frame;
    this.leavingPage = memory.pageIn[at] - 1;
    memory.writeBacks += memory.dirtyBits[at];
    memory.useBits[at] = memory.dirtyBits[at] = memory.pageIn[at] = 0;
    memory.frameOf[this.leavingPage] = 0;
    memory.resident--;
    memory.tlb?.remove(at);
    this.policy.freed?.(frame);
    this.leavingFrame = this.leavingPage = -1;
  }

  private misuse(what: string): PagewalkError {
    return new PagewalkError('usage', `policy ${this.memory.definition.name} ${what}`);
  }
}
