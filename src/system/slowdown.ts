/** How much longer a run took than the same programs take when paging is free. */
import type { Kernel } from '../kernel/kernel.js';
import type { Process } from '../kernel/records/process.js';
import type { Machine } from '../machine/machine.js';
import type { SlowdownBasis } from './report.js';
import { UNREADABLE } from '../kernel/pager/page-in.js';

/** An estimate stands if what it cannot know could move it by no more than this, either way. */
const TOLERANCE = 0.07;
/** A program that asks for the time or for its own counts more often than this may act on them. */
const MOST_LOOKS = 8;

export interface Slowdown {
  readonly basis: SlowdownBasis;
  readonly overall: number;
  /** By pid less 1. Empty when the figure is rough. */
  readonly processes: readonly (number | undefined)[];
}

export interface Run {
  readonly machine: Machine;
  readonly kernel: Kernel;
}

function ratio(cycles: number, free: number): number {
  return free > 0 ? cycles / free : 1;
}

/**
 * The most that paging can have added to memory and translation time. A page that comes back has
 * lost its cache lines and its TLB entry, as has one whose bit was cleared.
 */
function mostSideEffects({ machine, kernel: { bits, coreMap, stats } }: Run): number {
  const { caches, clock, config, cpu } = machine;
  const { lineSize, memoryLatency } = config.caches;
  const fromMemory = caches.data.levels.at(-1)?.misses ?? 0;
  const reloaded = Math.min(fromMemory, (coreMap.returns * config.pageSize) / lineSize);
  const entriesLost = coreMap.returns + bits.useBitsCleared + stats.writeBacks;
  const walk = 2 * memoryLatency + config.tlb.l2Latency + stats.refillCycles / (stats.refills || 1);
  return (
    Math.min(clock.access - cpu.instructions, reloaded * memoryLatency) +
    Math.min(clock.translation, entriesLost * walk)
  );
}

/**
 * From the run's own counts. With one process, whose path does not depend on time, the free run is
 * this one less the kernel's paging, the waits, and paging's side effects on the caches.
 */
export function estimateSlowdown(run: Run): Slowdown {
  const { clock, caches } = run.machine;
  const { config, coreMap, meter, processes, stats } = run.kernel;
  const traps = stats.faults.useBit + stats.faults.dirtyBit - stats.useBitRefills;
  const own =
    clock.access +
    clock.arithmetic +
    clock.translation +
    meter.spent.systemCalls -
    stats.entriesSearched * config.costs.searchEntry -
    (traps + coreMap.returns) * caches.instructions.usualLatency;
  const doubt = mostSideEffects(run) / 2;
  const sleeps = Math.min(stats.sleepCycles, clock.now - own);
  const alone = processes.all.length === 1;
  // With several, nothing here says how their sleeps would overlap.
  const free = own - doubt + (alone ? sleeps : clock.idle - stats.diskWaitCycles);
  const overall = ratio(clock.now, free);
  // One look at the clock is enough to decide how long to sleep.
  const mostLooks = stats.sleepCycles > 0 ? 0 : MOST_LOOKS;
  const stands = alone && stats.looks <= mostLooks && doubt <= free * TOLERANCE;
  return stands
    ? { basis: 'estimate', overall, processes: [overall] }
    : { basis: 'rough', overall, processes: [] };
}

/** Whether paging cut a process short, so that the programs did not do their whole job. */
export function cutShortByPaging({ kernel }: Run): boolean {
  const unreadable = kernel.processes.all.some(({ termination }) => termination === UNREADABLE);
  return unreadable || kernel.stats.outOfMemoryKills > 0;
}

/** The other run's process for each of this one's. Timing can change pids, but not lines of descent. */
function twinsOf(run: Run, other: Run): (Process | undefined)[] {
  const unmatched = new Map<Process | undefined, Process[]>();
  for (const process of other.kernel.processes.all.toReversed()) {
    if (!unmatched.get(process.parent)?.push(process)) unmatched.set(process.parent, [process]);
  }
  const twins: (Process | undefined)[] = [];
  for (const { parent } of run.kernel.processes.all)
    twins.push(unmatched.get(parent && twins[parent.pid - 1])?.pop());
  return twins;
}

function fate(process: Process | undefined): string | undefined {
  return process && (process.termination ? (process.termination.kill?.reason ?? 'exit') : 'alive');
}

function lifetime({ machine }: Run, process: Process): number {
  return (process.state === 'ended' ? process.endCycle : machine.clock.now) - process.startCycle;
}

/** Against a second run with free paging. Undefined if that one did not do the same job. */
export function measureSlowdown(run: Run, free: Run): Slowdown | undefined {
  const { all } = run.kernel.processes;
  const twins = twinsOf(run, free);
  const alike = all.every((process, index) => fate(process) === fate(twins[index]));
  if (!alike || all.length !== free.kernel.processes.all.length) return undefined;
  return {
    basis: 'second run',
    overall: ratio(run.machine.clock.now, free.machine.clock.now),
    processes: twins.map(
      (twin, index) => twin && ratio(lifetime(run, all[index]), lifetime(free, twin)),
    ),
  };
}
