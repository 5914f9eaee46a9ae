import type { Clock } from '../../machine/clock.js';
import type { Process } from '../process/process.js';

export const FAULT_KINDS = [
  'major',
  'zeroFill',
  'copyOnWrite',
  'minor',
  'useBit',
  'dirtyBit',
] as const;

export type FaultKind = (typeof FAULT_KINDS)[number];
export type ByFaultKind = Record<FaultKind, number>;

export function noFaults(): ByFaultKind {
  return { major: 0, zeroFill: 0, copyOnWrite: 0, minor: 0, useBit: 0, dirtyBit: 0 };
}

/** What the kernel's cycles are spent on. */
export type Activity = 'paging' | 'systemCalls' | 'scheduling';

/** Everything that the kernel counts. */
export class Statistics {
  readonly kernelCycles: Record<Activity, number> = { paging: 0, systemCalls: 0, scheduling: 0 };
  /** The part of idle time in which the disk was working. */
  diskWaitCycles = 0;
  readonly faults = noFaults();
  /** From trap to return, sleep included. */
  readonly faultCycles = noFaults();
  /** The same, less the refills that count as use-bit traps: their time is translation. */
  stallCycles = 0;
  refills = 0;
  refillCycles = 0;

  evictions = 0;
  writeBacks = 0;
  framesScanned = 0;
  searches = 0;
  entriesSearched = 0;
  swapIns = 0;
  swapOuts = 0;
  cleaned = 0;
  daemonRuns = 0;
  reclaimed = 0;
  prefetched = 0;
  prefetchUseful = 0;
  prefetchWasted = 0;

  contextSwitches = 0;
  suspensions = 0;
  outOfMemoryKills = 0;
  asidsRecycled = 0;
  fileCacheHits = 0;
  fileCacheMisses = 0;

  constructor(private readonly clock: Clock) {}

  /** Spends simulated time in the kernel. */
  charge(activity: Activity, cycles: number): void {
    this.clock.kernel += cycles;
    this.kernelCycles[activity] += cycles;
  }

  countFault(process: Process, kind: FaultKind, cycles: number): void {
    this.faults[kind]++;
    this.faultCycles[kind] += cycles;
    process.faults[kind]++;
    process.faultCycles += cycles;
    const { faultSites } = process.program;
    const site = faultSites.get(process.trapPc) ?? { faults: 0, cycles: 0 };
    site.faults++;
    site.cycles += cycles;
    faultSites.set(process.trapPc, site);
  }
}
