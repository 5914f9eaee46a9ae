import type { Config } from '../../system/settings/table.js';

/** What an access costs, in nanoseconds. A write-back costs as much as a fault. */
export interface Latencies {
  readonly hitNs: number;
  readonly faultNs: number;
  /** For each entry that a policy's search looks at. */
  readonly entryNs?: number;
}

/** A hit is one access to memory, and a fault is one disk request for one page. */
export function latenciesOf({ memory, disk, cost, cpu }: Config, pageSize: number): Latencies {
  return {
    hitNs: memory.latency,
    faultNs: disk.latency + (disk.transferPerKiB * pageSize) / 1024,
    entryNs: (cost.searchEntry * 1e9) / cpu.clock,
  };
}

/** A fully associative TLB. */
export interface TraceTlb {
  readonly entries: number;
  readonly policy: 'lru' | 'fifo';
  /** Of the page table, each of which costs a miss one access to memory. */
  readonly levels: number;
  /** What a look in it adds to every reference. */
  readonly lookupNs: number;
}

/** What a replay counts. The optional ones are there only when they apply. */
export interface Counts {
  readonly faults: number;
  readonly writeBacks: number;
  readonly tlbHits?: number;
  /** Faults that the same frames and policy would not have had without sets. */
  readonly conflictMisses?: number;
  /** Pages resident after each reference, under a policy whose size varies. */
  readonly meanResident?: number;
  readonly mostResident?: number;
  readonly searches?: number;
  readonly entriesSearched?: number;
}

/** One policy at one memory size. */
export interface TraceResult extends Omit<Counts, 'searches' | 'entriesSearched'> {
  /** As it was typed. */
  readonly policy: string;
  readonly frames: number;
  readonly hitRate: number;
  readonly compulsoryMisses: number;
  readonly capacityMisses: number;
  /** Faults beyond those of `min`; null if the size varies, or the trace is too long to ask it. */
  readonly faultsOverMin: number | null;
  readonly effectiveAccessNs: number;
  /** For a policy that searches a list: the entries of a search, and the time of them all. */
  readonly meanSearchDepth?: number;
  readonly searchNs?: number;
}

/** The distinct pages of each process's last `window` references, added together. */
export interface WorkingSetReport {
  readonly window: number;
  readonly mean: number;
  readonly most: number;
  /** `sizes` has the size after every so many references. */
  readonly every: number;
  readonly sizes: readonly number[];
}

/** A memory size that faults more than the size before it. */
export interface Anomaly {
  readonly policy: string;
  readonly frames: number;
}

/** The JSON of `pagewalk trace`. */
export interface TraceReport extends Omit<Latencies, 'entryNs'> {
  readonly version: 1;
  readonly references: number;
  readonly writes: number;
  /** What write-through would send to the disk: every write but a retry. */
  readonly writeThroughs: number;
  /** Distinct pages. */
  readonly pages: number;
  /** The fault rate at which accesses take 10% longer than a hit. */
  readonly tolerableFaultRate: number;
  readonly tlb?: TraceTlb;
  readonly ways?: number;
  readonly workingSet?: WorkingSetReport;
  /** By policy in the order given, then by rising size. */
  readonly results: readonly TraceResult[];
  readonly anomalies: readonly Anomaly[];
}

interface TraceFacts {
  readonly references: number;
  readonly compulsoryMisses: number;
  readonly latencies: Latencies;
  readonly tlb?: TraceTlb;
}

/** `best` is what `min` counted. */
export function resultOf(
  { searches, entriesSearched = 0, ...counts }: Counts,
  best: Counts | undefined,
  { references, compulsoryMisses, latencies, tlb }: TraceFacts,
): Omit<TraceResult, 'policy' | 'frames'> {
  const { faults, writeBacks, ...others } = counts;
  const { hitNs, faultNs, entryNs = 0 } = latencies;
  const tlbMisses = references - (counts.tlbHits ?? references);
  const pagingNs = (references - faults) * hitNs + (faults + writeBacks) * faultNs;
  const translationNs = tlb ? references * tlb.lookupNs + tlbMisses * tlb.levels * hitNs : 0;
  const searchNs = entriesSearched * entryNs;
  return {
    faults,
    writeBacks,
    hitRate: (references - faults) / references,
    compulsoryMisses,
    capacityMisses: faults - compulsoryMisses - (counts.conflictMisses ?? 0),
    faultsOverMin: best ? faults - best.faults : null,
    effectiveAccessNs: (pagingNs + translationNs + searchNs) / references,
    ...others,
    ...(searches && { meanSearchDepth: entriesSearched / searches, searchNs }),
  };
}

export function tolerableFaultRate({ hitNs, faultNs }: Latencies): number {
  return faultNs <= 1.1 * hitNs ? 1 : hitNs / 10 / (faultNs - hitNs);
}

/** The results that fault more than the size before them, under the same policy. */
export function rises(results: readonly TraceResult[]): TraceResult[] {
  return results.filter((result, i) => {
    const before = results[i - 1];
    return before?.policy === result.policy && result.faults > before.faults;
  });
}

export function findAnomalies(results: readonly TraceResult[]): Anomaly[] {
  return rises(results).map(({ policy, frames }) => ({ policy, frames }));
}
