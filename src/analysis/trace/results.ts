import type { Config } from '../../system/settings/table.js';
import type { Counts } from './replay.js';

/** What an access costs, in nanoseconds. A write-back costs as much as a fault. */
export interface Latencies {
  readonly hitNs: number;
  readonly faultNs: number;
}

/** A hit is one access to memory, and a fault is one disk request for one page. */
export function latenciesOf({ memory, disk }: Config, pageSize: number): Latencies {
  return { hitNs: memory.latency, faultNs: disk.latency + (disk.transferPerKiB * pageSize) / 1024 };
}

/** One policy at one memory size. */
export interface TraceResult {
  /** As it was typed. */
  readonly policy: string;
  readonly frames: number;
  readonly faults: number;
  readonly writeBacks: number;
  readonly hitRate: number;
  readonly compulsoryMisses: number;
  readonly capacityMisses: number;
  /** Faults beyond those of `min`; null if the trace was too long to replay `min` unasked. */
  readonly faultsOverMin: number | null;
  readonly effectiveAccessNs: number;
}

/** A memory size that faults more than the size before it. */
export interface Anomaly {
  readonly policy: string;
  readonly frames: number;
}

/** The JSON of `pagewalk trace`. */
export interface TraceReport extends Latencies {
  readonly version: 1;
  readonly references: number;
  readonly writes: number;
  /** Distinct pages. */
  readonly pages: number;
  /** The fault rate at which accesses take 10% longer than a hit. */
  readonly tolerableFaultRate: number;
  /** By policy in the order given, then by rising size. */
  readonly results: readonly TraceResult[];
  readonly anomalies: readonly Anomaly[];
}

/** (1 − p) × hit time + p × fault time, and a fault's time again for each write-back. */
export function effectiveAccessNs(
  { faults, writeBacks }: Counts,
  references: number,
  { hitNs, faultNs }: Latencies,
): number {
  return ((references - faults) * hitNs + (faults + writeBacks) * faultNs) / references;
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
