import { LinkedList } from '../../policies/linked-list.js';
import type { PolicyDefinition } from '../../policies/policy.js';
import { withRoom } from '../../support/arrays.js';
import { PagewalkError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { Memory, MemorySet } from './memory.js';
import { type Batch, RETRY, UNUSED, WRITE } from './reference.js';
import type { Counts, TraceTlb } from './results.js';

/** The most pages that a policy whose size varies may hold. */
export const MAX_VARYING_FRAMES = 2 ** 20;

export const DEFAULT_TLB = { policy: 'lru', levels: 1, lookupNs: 0 } as const;
export const MAX_LEVELS = 64;

export interface ReplayOptions {
  readonly seed: number;
  /** References between ticks of the timer. By default, as many as there are frames. */
  readonly tick?: number;
  readonly tlb?: TraceTlb;
  /** The frames of each set. A page may go only in set (page mod sets). */
  readonly ways?: number;
}

/** Memory of one size under one policy, fed with references in place of a running program. */
export class Replay {
  faults = 0;
  tlbHits = 0;
  conflictMisses = 0;
  readonly memory: Memory;
  readonly sets: readonly MemorySet[];
  /** The same memory, fully associative. What it does not miss too is a conflict miss. */
  private readonly twin?: Replay;
  private references = 0;
  private residentSum = 0;
  private mostResident = 0;
  private readonly tickEvery: number;
  private untilTick: number;

  /** A policy whose size varies takes no notice of `frames` or `ways`. */
  constructor(
    definition: PolicyDefinition,
    frames: number,
    private readonly options: ReplayOptions,
  ) {
    const { seed, tick, tlb } = options;
    const count = definition.sizeVaries ? MAX_VARYING_FRAMES : frames;
    const ways = definition.sizeVaries ? count : Math.min(options.ways ?? count, count);
    const memory = (this.memory = new Memory(
      definition,
      count,
      seed,
      tlb && new LinkedList(count),
    ));
    this.sets = Array.from(
      { length: count / ways },
      (_, i) => new MemorySet(memory, i * ways, ways),
    );
    if (ways < count) this.twin = new Replay(definition, count, { seed, tick });
    this.tickEvery = this.untilTick = tick ?? frames;
  }

  /** Loads the pages that are resident at the start, at no cost and with the TLB left empty. */
  start(batch: Batch): void {
    const { memory } = this;
    const replays = this.twin ? [this, this.twin] : [this];
    for (const each of replays) each.untilTick = Infinity;
    this.feed(batch);
    if (memory.resident < batch.pages.length && !memory.definition.sizeVaries) {
      const room = plural(memory.count, 'frame') + (this.twin ? ' with these sets' : '');
      throw new PagewalkError('usage', `the pages that start resident do not fit in ${room}`);
    }
    for (const each of replays) each.startCounting(batch);
  }

  /** Replays the batch, or the part of it from `start` up to `end`. */
  feed(batch: Batch, start = 0, end = batch.pages.length): void {
    const { memory, sets, twin } = this;
    const frameOf = (memory.frameOf = withRoom(memory.frameOf, batch.pageCount));
    const { useBits, dirtyBits, times, tlb, definition } = memory;
    const { pages, flags, owners } = batch;
    const future = definition.needsFuture ? batch.nextUses : undefined;
    memory.owners = owners;
    while (times.length < batch.processCount) times.push(0);
    for (let i = start; i < end; i++) {
      const page = pages[i];
      const set = twin ? sets[setOf(batch, page, sets.length)] : sets[0];
      const resident = frameOf[page] - 1;
      const frame = resident < 0 ? set.load(page) : resident;
      useBits[frame] = 1;
      dirtyBits[frame] |= flags[i] & WRITE;
      if (future) memory.nextUses[frame] = future[i];
      if (tlb) this.translate(tlb, frame);
      if (twin && twin.hits(batch, i) && resident < 0) this.conflictMisses++;
      if (resident < 0) {
        this.faults++;
        set.policy.loaded?.(frame - set.first);
      }
      set.policy.referenced?.(frame - set.first, resident >= 0 && (flags[i] & RETRY) !== 0);
      times[owners ? owners[page] : 0]++;
      if (definition.sizeVaries) this.measureSize();
      if (--this.untilTick === 0) {
        this.untilTick = this.tickEvery;
        for (const each of sets) each.tick();
      }
    }
    this.references += end - start;
  }

  counts(): Counts {
    const { faults, tlbHits, conflictMisses, mostResident, memory, options } = this;
    const { writeBacks, searches, entriesSearched } = memory;
    return {
      faults,
      writeBacks,
      ...(options.tlb && { tlbHits }),
      ...(options.ways !== undefined && { conflictMisses }),
      ...(memory.definition.sizeVaries && {
        meanResident: this.residentSum / this.references,
        mostResident,
      }),
      ...(searches > 0 && { searches, entriesSearched }),
    };
  }

  private startCounting({ pages, flags }: Batch): void {
    const { memory } = this;
    for (const [i, page] of pages.entries()) {
      if (flags[i] & UNUSED) memory.useBits[memory.frameOf[page] - 1] = 0;
    }
    while (memory.tlb?.size) memory.tlb.remove(memory.tlb.first);
    this.faults = this.conflictMisses = this.references = this.residentSum = this.mostResident = 0;
    memory.writeBacks = memory.searches = memory.entriesSearched = 0;
    this.untilTick = this.tickEvery;
  }

  private hits(batch: Batch, i: number): boolean {
    const { faults } = this;
    this.feed(batch, i, i + 1);
    return this.faults === faults;
  }

  private translate(tlb: LinkedList, frame: number): void {
    const isHit = tlb.has(frame);
    if (isHit) this.tlbHits++;
    else if (tlb.size === this.options.tlb?.entries) tlb.remove(tlb.first);
    if (!isHit || this.options.tlb?.policy === 'lru') tlb.append(frame);
  }

  private measureSize(): void {
    this.residentSum += this.memory.resident;
    this.mostResident = Math.max(this.mostResident, this.memory.resident);
  }
}

function setOf({ indexes = [] }: Batch, page: number, sets: number): number {
  const index = indexes[page];
  return typeof index === 'number' ? index % sets : Number(index % BigInt(sets));
}
