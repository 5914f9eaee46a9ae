import type { PolicyDefinition } from '../../policies/policy.js';
import { parsePolicy } from '../../policies/registry.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount, plural } from '../../support/format.js';
import { learnFuture } from './future.js';
import { LruCurve } from './lru-curve.js';
import { type Batch, type PageKey, PageNumbering, type ReferenceSink, WRITE } from './reference.js';
import { type Counts, Replay, type ReplayOptions } from './replay.js';
import {
  effectiveAccessNs,
  findAnomalies,
  type Latencies,
  tolerableFaultRate,
  type TraceReport,
  type TraceResult,
} from './results.js';
import { recordSteps, type StepTable } from './steps.js';

export const MAX_TRACE_FRAMES = 2 ** 24;
/** For a policy that needs the future, whose trace is kept at 9 bytes a reference. */
export const MAX_KEPT_REFERENCES = 100_000_000;
/** Replays run side by side. These bound their frames, and their page tables, added together. */
export const MAX_TOTAL_FRAMES = 2 ** 25;
export const MAX_TOTAL_PAGES = 2 ** 28;
/** `min` is replayed unasked, as a yardstick, while references × sizes stay within this. */
export const YARDSTICK_REFERENCES = 2_000_000;
export const MAX_TABLE_REFERENCES = 500;
export const MAX_TABLE_FRAMES = 64;
export const MAX_TABLES = 64;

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
  private readonly needsFuture: boolean;
  private readonly numbering = new PageNumbering();
  private readonly pages = new Int32Array(BATCH_LENGTH);
  private readonly flags = new Uint8Array(BATCH_LENGTH);
  private pending = 0;
  private references = 0;
  private writes = 0;
  private kept: Batch[] | undefined = [];

  constructor(private readonly options: ExperimentOptions) {
    const { policies } = options;
    const sizes = (this.sizes = [...new Set(options.frames)].sort((a, b) => a - b));
    const onePass = (policy: NamedPolicy): boolean => sizes.length > 2 && is(policy, 'lru');
    checkSizes(sizes, policies.filter((policy) => !onePass(policy)).length);
    this.needsFuture = policies.some(({ definition }) => definition.needsFuture);
    this.streamed = policies.map((policy) => {
      if (onePass(policy)) return new LruCurve(sizes[sizes.length - 1]);
      if (policy.definition.needsFuture) return [];
      return sizes.map((size) => new Replay(policy.definition, size, options));
    });
    this.replays = this.streamed.flatMap((each) => (each instanceof LruCurve ? [] : each));
  }

  reference(page: PageKey, flags: number, process: number): void {
    this.pages[this.pending] = this.numbering.numberOf(page, process);
    this.flags[this.pending] = flags;
    this.writes += flags & WRITE;
    if (++this.pending === BATCH_LENGTH) this.flush();
  }

  nameProcess(process: number, name: string): void {
    this.numbering.processNames.set(process, name);
  }

  /** Ends the trace. Call it once. */
  finish(latencies: Latencies): TraceReport {
    this.flush();
    if (this.references === 0) throw new PagewalkError('data', 'the trace has no references');
    if (this.kept) learnFuture(this.kept);
    const { policies } = this.options;
    const counts = policies.map((policy, i) => this.countsOf(policy, this.streamed[i]));
    const best = counts[policies.findIndex((policy) => is(policy, 'min'))] ?? this.yardstick();
    const results = policies.flatMap(({ label }, i) =>
      this.sizes.map((frames, j) => ({
        policy: label,
        frames,
        ...this.figures(counts[i][j], best?.[j], latencies),
      })),
    );
    return {
      version: 1,
      references: this.references,
      writes: this.writes,
      pages: this.numbering.count,
      ...latencies,
      tolerableFaultRate: tolerableFaultRate(latencies),
      results,
      anomalies: findAnomalies(results),
    };
  }

  /** The policies that no real hardware supports, since they see every access or the future. */
  yardsticks(): string[] {
    const isYardstick = ({ definition }: NamedPolicy, i: number): boolean => {
      const streamed = this.streamed[i];
      return (
        streamed instanceof LruCurve || !!definition.needsFuture || !!streamed[0].policy.referenced
      );
    };
    return this.options.policies.filter(isYardstick).map(({ label }) => label);
  }

  hasTimer(): boolean {
    return this.replays.some(({ policy }) => policy.tick) || this.hasUnseenPolicy();
  }

  drewRandomNumbers(): boolean {
    return this.replays.some(({ drew }) => drew) || this.hasUnseenPolicy();
  }

  /** A plug-in that needs the future leaves no replay to ask. */
  private hasUnseenPolicy(): boolean {
    return this.options.policies.some((each) => each.definition.needsFuture && !is(each, 'min'));
  }

  /** After `finish`: the textbook table for each result. Refuses if they would be too large. */
  tables(): StepTable[] {
    const { options, sizes } = this;
    checkTables(this.references, sizes[sizes.length - 1], options.policies.length * sizes.length);
    const [batch] = this.kept ?? [];
    const names = this.numbering.names();
    return options.policies.flatMap(({ label, definition }) =>
      sizes.map((size) => recordSteps(label, new Replay(definition, size, options), batch, names)),
    );
  }

  private flush(): void {
    const batch: Batch = {
      pages: this.pages.slice(0, this.pending),
      flags: this.flags.slice(0, this.pending),
      pageCount: this.numbering.count,
    };
    this.references += this.pending;
    this.pending = 0;
    this.checkMemory();
    for (const replay of this.replays) replay.feed(batch);
    for (const each of this.streamed) if (each instanceof LruCurve) each.feed(batch);
    const isShort = this.references <= MAX_TABLE_REFERENCES;
    if (this.needsFuture || isShort || this.affordsYardstick()) this.kept?.push(batch);
    else this.kept = undefined;
  }

  private checkMemory(): void {
    if (this.needsFuture && this.references > MAX_KEPT_REFERENCES) {
      const most = formatCount(MAX_KEPT_REFERENCES);
      throw usage(`min keeps the whole trace, up to ${most} references; leave min out`);
    }
    if (this.replays.length * this.numbering.count > MAX_TOTAL_PAGES) {
      const replays = plural(this.replays.length, 'replay');
      throw usage(`the trace has too many pages for ${replays} at once; ${FEWER_SIZES}`);
    }
  }

  private affordsYardstick(): boolean {
    const work = this.references * this.sizes.length;
    return this.options.yardstick !== false && work <= YARDSTICK_REFERENCES;
  }

  private yardstick(): Counts[] | undefined {
    return this.affordsYardstick() ? this.replayKept(parsePolicy('min')) : undefined;
  }

  private countsOf({ definition }: NamedPolicy, streamed: LruCurve | Replay[]): Counts[] {
    if (streamed instanceof LruCurve) return streamed.finish(this.sizes);
    return definition.needsFuture ? this.replayKept(definition) : streamed;
  }

  private replayKept(definition: PolicyDefinition): Counts[] {
    const pages = this.numbering.count;
    return this.sizes.map((size) => {
      if (size >= pages) return { faults: pages, writeBacks: 0 };
      const replay = new Replay(definition, size, this.options);
      for (const batch of this.kept ?? []) replay.feed(batch);
      return { faults: replay.faults, writeBacks: replay.writeBacks };
    });
  }

  private figures(
    counts: Counts,
    best: Counts | undefined,
    latencies: Latencies,
  ): Omit<TraceResult, 'policy' | 'frames'> {
    const { references } = this;
    const { faults, writeBacks } = counts;
    return {
      faults,
      writeBacks,
      hitRate: (references - faults) / references,
      compulsoryMisses: this.numbering.count,
      capacityMisses: faults - this.numbering.count,
      faultsOverMin: best ? faults - best.faults : null,
      effectiveAccessNs: effectiveAccessNs(counts, references, latencies),
    };
  }
}

const FEWER_SIZES = 'ask for fewer sizes, as in --frames 100..5000:100 or --frames 1..4096:x2';

function usage(message: string): PagewalkError {
  return new PagewalkError('usage', message);
}

/** Whether this is the built-in policy of that name, rather than a plug-in that shares the name. */
function is({ label, definition }: NamedPolicy, name: string): boolean {
  return definition.name === name && /^\w+$/.test(label);
}

function checkSizes(sizes: readonly number[], policies: number): void {
  const bad = sizes.find((size) => !Number.isInteger(size) || size < 1 || size > MAX_TRACE_FRAMES);
  if (bad !== undefined || sizes.length === 0) {
    throw usage(`frames must be whole numbers from 1 to ${formatCount(MAX_TRACE_FRAMES)}`);
  }
  if (policies * sizes.reduce((sum, size) => sum + size) > MAX_TOTAL_FRAMES) {
    const most = formatCount(MAX_TOTAL_FRAMES);
    throw usage(`these replays need more than ${most} frames in all; ${FEWER_SIZES}`);
  }
}

function checkTables(references: number, frames: number, tables: number): void {
  const limits = [
    [references, MAX_TABLE_REFERENCES, 'references'],
    [frames, MAX_TABLE_FRAMES, 'frames'],
    [tables, MAX_TABLES, 'combinations of policy and size'],
  ] as const;
  for (const [count, most, what] of limits) {
    if (count <= most) continue;
    throw usage(`tables are drawn for at most ${most} ${what}, not ${formatCount(count)}`);
  }
}
