import { type FaultParts, noParts, WAITS } from './waits.js';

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

/** Faults are divided among the kinds of region, and the files that are mapped. */
type RegionKind = 'code' | 'data' | 'heap' | 'stack' | 'mapping';
interface Store {
  readonly kind: string;
  readonly name: string;
}

/** As much of a process as its faults are counted against. */
interface Account {
  readonly faults: ByFaultKind;
  faultCycles: number;
  readonly trapPc: number;
  readonly space: { regionAt(address: number): { kind: RegionKind; store?: Store } | undefined };
  readonly program: { readonly faultSites: Map<number, { faults: number; cycles: number }> };
}

/** What the kernel counts. */
export class Statistics {
  /** The part of idle time in which the disk was working. */
  diskWaitCycles = 0;
  readonly faults = noFaults();
  /** From trap to return, sleep included. */
  readonly faultCycles = noFaults();
  readonly faultParts = Object.fromEntries(FAULT_KINDS.map((kind) => [kind, noParts()])) as Record<
    FaultKind,
    FaultParts
  >;
  readonly faultsByRegion = new Map<RegionKind | Store, { faults: ByFaultKind; cycles: number }>();
  /** The refills that count as use-bit traps too. Their time is translation. */
  useBitRefills = 0;
  useBitRefillCycles = 0;
  refills = 0;
  refillCycles = 0;
  /** A handler in assembly: how often it ran, and all its time. */
  handlerRuns = 0;
  handlerCycles = 0;
  /** The part of `faultCycles` that it spent on Mod and on invalid entries. That is translation too. */
  handlerTrapCycles = 0;

  evictions = 0;
  writeBacks = 0;
  framesScanned = 0;
  searches = 0;
  entriesSearched = 0;
  swapIns = 0;
  swapOuts = 0;
  cleaned = 0;
  clustered = 0;
  ticks = 0;
  daemonRuns = 0;
  reclaimed = 0;
  prefetched = 0;
  prefetchUseful = 0;
  prefetchWasted = 0;
  predicted = 0;
  prefetchDeclined = 0;
  takenByPriority = 0;

  contextSwitches = 0;
  suspensions = 0;
  outOfMemoryKills = 0;
  fileCacheHits = 0;
  fileCacheMisses = 0;

  sleepCycles = 0;
  /** Calls that told a program the time, or something about its paging. */
  looks = 0;

  /** `firstUse` is a miss that happened only because clearing the use bit dropped the entry. */
  countRefill(process: Account, address: number, cycles: number, firstUse: boolean): void {
    this.refills++;
    this.refillCycles += cycles;
    if (!firstUse) return;
    this.useBitRefills++;
    this.useBitRefillCycles += cycles;
    this.countFault(process, address, 'useBit', cycles);
  }

  countFault(
    process: Account,
    address: number,
    kind: FaultKind,
    cycles: number,
    parts?: FaultParts,
  ): void {
    const sums = this.faultParts[kind];
    sums.kernel += parts?.kernel ?? cycles;
    if (parts) for (const wait of WAITS) sums[wait] += parts[wait];
    this.faults[kind]++;
    this.faultCycles[kind] += cycles;
    process.faults[kind]++;
    process.faultCycles += cycles;
    const { faultSites } = process.program;
    const site = faultSites.get(process.trapPc) ?? { faults: 0, cycles: 0 };
    site.faults++;
    site.cycles += cycles;
    faultSites.set(process.trapPc, site);
    const region = process.space.regionAt(address);
    const key = region?.store?.kind === 'file' ? region.store : (region?.kind ?? 'mapping');
    let share = this.faultsByRegion.get(key);
    if (!share) this.faultsByRegion.set(key, (share = { faults: noFaults(), cycles: 0 }));
    share.faults[kind]++;
    share.cycles += cycles;
  }
}
