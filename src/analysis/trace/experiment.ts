import type { PolicyDefinition } from '../../policies/policy.js';
import { isBuiltIn, parsePolicy } from '../../policies/registry.js';
import { PagewalkError } from '../../support/errors.js';
import { learnFuture } from './future.js';
import { checkKept, checkPages, checkSizes, checkTables, MAX_TABLE_REFERENCES } from './limits.js';
import { LruCurve } from './lru-curve.js';
import { type Batch, type PageKey, PageNumbering, type ReferenceSink } from './reference.js';
import { RETRY, WRITE } from './reference.js';
import { Replay, type ReplayOptions } from './replay.js';
import type { ResidentPage } from './resident.js';
import { type Counts, findAnomalies, type Latencies, resultOf } from './results.js';
import { tolerableFaultRate, type TraceReport } from './results.js';
import { recordSteps, type StepTable } from './steps.js';
import { WorkingSetCurve } from './working-set-curve.js';

export { MAX_TABLE_FRAMES, MAX_TABLE_REFERENCES } from './limits.js';

/** `min` is replayed unasked, as a yardstick, while references × sizes stay within this. */
export const YARDSTICK_REFERENCES = 2_000_000;

const BATCH_LENGTH = 1 << 15;

export interface NamedPolicy {
  /** As the user typed it. */
  readonly label: string;
  readonly definition: PolicyDefinition;
}

export interface ExperimentOptions extends ReplayOptions {
  readonly policies: readonly NamedPolicy[];
  readonly frames: readonly number[];
  /** False never replays `min` unasked. */
  readonly yardstick?: boolean;
  /** The first process's pages that start in memory, oldest first. */
  readonly resident?: readonly ResidentPage[];
  /** Measures the working set of so many references. */
  readonly window?: number;
}

/** What the policies turned out to use, so that options which they ignored can be named. */
export interface Traits {
  readonly hasTimer: boolean;
  readonly drewRandomNumbers: boolean;
  /** A page with no number in its name was given a set by its letters. */
  readonly hasLetteredSets: boolean;
}

/**
 * Replays one trace under several policies and memory sizes as its references arrive. It keeps
 * the references themselves only while they are few, or if a policy needs the future.
 */
export class Experiment implements ReferenceSink {
  private readonly sizes: number[];
  /** By policy. One that needs the future has nothing here, and runs at the end. */
  private readonly streamed: (LruCurve | Replay[])[];
  private readonly replays: Replay[];
  private readonly workingSet?: WorkingSetCurve;
  private readonly needsFuture: boolean;
  /** Memory starts empty, and no TLB or set stands before it. */
  private readonly isPlain: boolean;
  private readonly numbering: PageNumbering;
  private readonly pages = new Int32Array(BATCH_LENGTH);
  private readonly flags = new Uint8Array(BATCH_LENGTH);
  private pending = 0;
  private references = 0;
  private writes = 0;
  private writeThroughs = 0;
  private hasTimer = false;
  private drewRandomNumbers = false;
  /** The pages that start resident, which are numbered first, and those yet to be referenced. */
  private start?: Batch;
  private readonly unreferenced = new Set<number>();
  private kept: Batch[] | undefined = [];

  constructor(private readonly options: ExperimentOptions) {
    const { policies, tlb, ways, resident, window } = options;
    const sizes = (this.sizes = [...new Set(options.frames)].sort((a, b) => a - b));
    this.isPlain = !tlb && ways === undefined && !resident?.length;
    const onePass = (policy: NamedPolicy): boolean =>
      this.isPlain && sizes.length > 2 && is(policy, 'lru');
    const replayed = policies.filter((each) => !onePass(each) && !each.definition.sizeVaries);
    checkSizes(sizes, replayed.length, ways);
    this.needsFuture = policies.some(({ definition }) => definition.needsFuture);
    this.numbering = new PageNumbering(ways !== undefined);
    this.streamed = policies.map((policy) => {
      const { definition } = policy;
      if (onePass(policy)) return new LruCurve(sizes[sizes.length - 1]);
      if (definition.needsFuture) return [];
      return this.sizesFor(definition).map((size) => new Replay(definition, size, options));
    });
    this.replays = this.streamed.flatMap((each) => (each instanceof LruCurve ? [] : each));
    if (window !== undefined) this.workingSet = new WorkingSetCurve(window);
  }

  reference(page: PageKey, flags: number, process: number): void {
    if (!this.start) this.begin(process);
    const number = (this.pages[this.pending] = this.numbering.numberOf(page, process));
    this.flags[this.pending] = flags;
    this.writes += flags & WRITE;
    if ((flags & (WRITE | RETRY)) === WRITE) this.writeThroughs++;
    if (this.unreferenced.size > 0) this.unreferenced.delete(number);
    if (++this.pending === BATCH_LENGTH) this.flush();
  }

  nameProcess(process: number, name: string): void {
    this.numbering.processNames.set(process, name);
  }

  /** Ends the trace. Call it once. */
  finish(latencies: Latencies): TraceReport {
    this.flush();
    const { start, references, kept, options, numbering } = this;
    if (!start) throw new PagewalkError('data', 'the trace has no references');
    if (kept) learnFuture([start, ...kept]);
    const { policies, tlb, ways } = options;
    const counts = policies.map((policy, i) => this.countsOf(policy, this.streamed[i]));
    const best = counts[policies.findIndex((policy) => is(policy, 'min'))] ?? this.yardstick();
    const compulsoryMisses = numbering.count - start.pages.length;
    const trace = { references, compulsoryMisses, latencies, tlb };
    const results = policies.flatMap(({ label, definition }, i) =>
      this.sizes.map((frames, j) => ({
        policy: label,
        frames,
        ...(definition.sizeVaries
          ? resultOf(counts[i][0], undefined, trace)
          : resultOf(counts[i][j], best?.[j], trace)),
      })),
    );
    return {
      version: 1,
      references,
      writes: this.writes,
      writeThroughs: this.writeThroughs,
      pages: numbering.count - this.unreferenced.size,
      hitNs: latencies.hitNs,
      faultNs: latencies.faultNs,
      tolerableFaultRate: tolerableFaultRate(latencies),
      ...(tlb && { tlb }),
      ...(ways !== undefined && { ways }),
      ...(this.workingSet && { workingSet: this.workingSet.report() }),
      results,
      anomalies: findAnomalies(results),
    };
  }

  /** The policies that no real hardware supports, since they see every access or the future. */
  yardsticks(): string[] {
    const isYardstick = ({ definition }: NamedPolicy, i: number): boolean => {
      const streamed = this.streamed[i];
      if (streamed instanceof LruCurve || definition.needsFuture) return true;
      return streamed[0].sets[0].policy.referenced !== undefined;
    };
    return this.options.policies.filter(isYardstick).map(({ label }) => label);
  }

  /** After `finish`. */
  traits(): Traits {
    const { hasTimer, drewRandomNumbers } = this;
    return { hasTimer, drewRandomNumbers, hasLetteredSets: this.numbering.hasLetteredIndexes };
  }

  /** After `finish`: the textbook table for each result. Refuses if they would be too large. */
  tables(): StepTable[] {
    const wanted = this.options.policies.flatMap((policy) =>
      this.sizesFor(policy.definition).map((size) => ({ ...policy, size })),
    );
    const fixed = wanted.filter(({ definition }) => !definition.sizeVaries);
    checkTables(this.references, fixed.at(-1)?.size ?? 0, wanted.length);
    const [batch] = this.kept ?? [];
    const names = this.numbering.names();
    const workingSet = this.workingSet?.report().sizes;
    return wanted.map(({ label, definition, size }) => {
      const replay = this.replayFromStart(definition, size);
      return recordSteps(label, replay, batch, names, workingSet);
    });
  }

  /** A policy whose size varies is replayed once, whatever the sizes. */
  private sizesFor({ sizeVaries }: PolicyDefinition): number[] {
    return sizeVaries ? this.sizes.slice(0, 1) : this.sizes;
  }

  private begin(process: number): void {
    const resident = this.options.resident ?? [];
    const pages = Int32Array.from(resident, ({ page }) => this.numbering.numberOf(page, process));
    const flags = Uint8Array.from(resident, (each) => each.flags);
    this.start = this.numbering.batchOf(pages, flags);
    for (const page of pages) this.unreferenced.add(page);
    for (const replay of this.replays) replay.start(this.start);
    this.workingSet?.start(this.start);
  }

  private replayFromStart(definition: PolicyDefinition, size: number): Replay {
    const replay = new Replay(definition, size, this.options);
    if (this.start) replay.start(this.start);
    return replay;
  }

  private flush(): void {
    const { pending, numbering } = this;
    const batch = numbering.batchOf(this.pages.slice(0, pending), this.flags.slice(0, pending));
    this.references += pending;
    this.pending = 0;
    if (this.needsFuture) checkKept(this.references);
    checkPages(this.replays.length * (this.options.ways === undefined ? 1 : 2), numbering.count);
    for (const replay of this.replays) replay.feed(batch);
    for (const each of this.streamed) if (each instanceof LruCurve) each.feed(batch);
    this.workingSet?.feed(batch);
    const isShort = this.references <= MAX_TABLE_REFERENCES;
    if (this.needsFuture || isShort || this.affordsYardstick()) this.kept?.push(batch);
    else this.kept = undefined;
  }

  private affordsYardstick(): boolean {
    const { yardstick, policies } = this.options;
    if (yardstick === false || policies.every((each) => each.definition.sizeVaries)) return false;
    return this.references * this.sizes.length <= YARDSTICK_REFERENCES;
  }

  private yardstick(): Counts[] | undefined {
    return this.affordsYardstick() ? this.replayKept(parsePolicy('min')) : undefined;
  }

  private countsOf({ definition }: NamedPolicy, streamed: LruCurve | Replay[]): Counts[] {
    if (streamed instanceof LruCurve) return streamed.finish(this.sizes);
    if (definition.needsFuture) return this.replayKept(definition);
    return streamed.map((replay) => this.conclude(replay));
  }

  private replayKept(definition: PolicyDefinition): Counts[] {
    const pages = this.numbering.count;
    return this.sizesFor(definition).map((size) => {
      const allFit = this.isPlain && size >= pages && !definition.sizeVaries;
      if (allFit) return { faults: pages, writeBacks: 0 };
      const replay = this.replayFromStart(definition, size);
      for (const batch of this.kept ?? []) replay.feed(batch);
      return this.conclude(replay);
    });
  }

  private conclude(replay: Replay): Counts {
    this.hasTimer ||= replay.sets[0].policy.tick !== undefined;
    this.drewRandomNumbers ||= replay.memory.drewRandomNumbers;
    return replay.counts();
  }
}

/** Whether this is the built-in policy of that name, rather than a plug-in that shares the name. */
function is({ definition }: NamedPolicy, name: string): boolean {
  return definition.name === name && isBuiltIn(definition);
}
