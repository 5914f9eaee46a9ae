import type { Sharing } from '../instruments/sharing.js';
import { FAULT_KINDS } from '../kernel/ground/statistics.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Process } from '../kernel/records/process.js';
import type { Cache } from '../machine/cache.js';
import type { Machine } from '../machine/machine.js';
import { EXIT } from '../support/errors.js';
import { nanosecondsIn } from './blueprint.js';
import {
  type CacheReport,
  type FaultSite,
  type Limit,
  type ProcessReport,
  type Report,
  REPORT_VERSION,
} from './report.js';
import type { Config } from './settings/table.js';
import { regionReports, sharingReport } from './memory-report.js';
import { categoriesOf } from './phases.js';
import { placeOf, wholeFunction } from './places.js';
import type { Slowdown } from './slowdown.js';
import type { Transcript } from './transcript.js';
import type { FirstTries } from '../instruments/first-tries.js';

const FAULT_SITES_LISTED = 10;

/** What a report is made from. */
export interface RunRecord extends Pick<Report, 'phases' | 'warnings' | 'host'> {
  readonly config: Config;
  readonly machine: Machine;
  readonly kernel: Kernel;
  readonly firstTries: FirstTries;
  readonly sharing: Sharing;
  readonly callers: ReadonlyMap<Process, number>;
  readonly transcript: Transcript;
  readonly limit: Limit | undefined;
  readonly slowdown: Slowdown;
}

function killOf(
  { termination, program, trapPc }: Process,
  call?: number,
): Pick<ProcessReport, 'kill'> {
  if (!termination?.kill) return {};
  const { reason, cause, address } = termination.kill;
  return {
    kill: {
      reason,
      cause,
      ...(address !== undefined && { address }),
      ...placeOf(program.image, trapPc, program.libraries),
      ...(call !== undefined && { caller: placeOf(program.image, call, program.libraries) }),
    },
  };
}

function processReport(
  { callers, machine, transcript, limit, slowdown }: RunRecord,
  process: Process,
): ProcessReport {
  const { pid, termination, instructions, references, tlbMisses, cpuCycles, faultCycles } = process;
  const unfinished = limit ? 'limit' : 'running';
  return {
    pid,
    parent: process.parent?.pid ?? 0,
    name: process.program.image.name,
    ...(process.program.image.compiled && { compiled: true }),
    priority: process.priority,
    status: termination ? (termination.kill ? 'killed' : 'exited') : unfinished,
    exitCode: termination?.exitCode ?? (limit ? EXIT.limit : 0),
    ...killOf(process, callers.get(process)),
    output: transcript.text(pid, 'stdout'),
    errorOutput: transcript.text(pid, 'stderr'),
    instructions,
    references,
    tlbMisses,
    faults: { ...process.faults },
    cpuCycles,
    faultCycles,
    startCycle: process.startCycle,
    endCycle: process.state === 'ended' ? process.endCycle : machine.clock.now,
    peakWorkingSet: process.peakWorkingSet,
    suspensions: process.suspensions,
    ...(slowdown.processes[pid - 1] !== undefined && { slowdown: slowdown.processes[pid - 1] }),
  };
}

/** Only misses are counted as they happen. What misses one level is the traffic of the next. */
function cacheReports({ caches, cpu, mmu }: Machine, { handler }: Kernel): Report['caches'] {
  const { instructions = 0, loads = 0, stores = 0 } = handler?.mode.cpu ?? {};
  const byKernel = loads + stores + mmu.tableLoads + caches.streamed;
  const level = (cache: Cache | undefined, arriving: number): [CacheReport, number] =>
    cache
      ? [{ hits: arriving - cache.misses, misses: cache.misses }, cache.misses]
      : [{ hits: 0, misses: 0 }, arriving];
  const [l1i, fetches] = level(caches.l1i, cpu.instructions + cpu.abandoned + instructions);
  const [l1d, data] = level(caches.l1d, cpu.loads + cpu.stores + byKernel);
  const [l2, rest] = level(caches.l2, fetches + data);
  const [l3] = level(caches.l3, rest);
  return { l1i, l1d, l2, l3 };
}

function faultSites({ processes }: Kernel): FaultSite[] {
  const sites: FaultSite[] = [];
  for (const program of new Set(processes.all.map((process) => process.program))) {
    const { image, faultSites } = program;
    const byLine = new Map<string, FaultSite>();
    for (const [pc, { faults, cycles }] of [...faultSites].sort(([a], [b]) => a - b)) {
      const exact = placeOf(program.image, pc, program.libraries);
      const place = image.linux && !exact.source ? wholeFunction(exact) : exact;
      const whole = image.linux && (place.symbol ?? place.library);
      const key = place.source
        ? `${place.source.line} ${place.source.file}`
        : whole
          ? `${whole} in ${place.library}`
          : String(pc);
      const site = byLine.get(key) ?? { program: image.name, ...place, faults: 0, cycles: 0 };
      byLine.set(key, { ...site, faults: site.faults + faults, cycles: site.cycles + cycles });
    }
    for (const site of byLine.values()) sites.push(site);
  }
  return sites
    .sort((a, b) => b.cycles - a.cycles || b.faults - a.faults)
    .slice(0, FAULT_SITES_LISTED);
}

function policyReport({ policy, shares, stats, config }: Kernel): Report['policy'] {
  const instance = shares.sets().at(0)?.policy;
  return {
    name: policy.name,
    yardstick: policy.needsFuture === true || instance?.referenced !== undefined,
    ...(instance?.hand !== undefined && { handTurns: stats.framesScanned / config.frames }),
    ...(instance?.tick && { ticks: stats.ticks }),
    ...(stats.searches > 0 && {
      meanSearchDepth: stats.entriesSearched / stats.searches,
      searchCycles: stats.entriesSearched * config.costs.searchEntry,
    }),
  };
}

function ratio(part: number, whole: number, ifNone: number): number {
  return whole > 0 ? part / whole : ifNone;
}

function tlbReport(
  { machine: { cpu, mmu }, kernel: { handler, stats }, firstTries }: RunRecord,
  references: number,
): Report['tlb'] {
  const { refills, refillCycles, useBitRefills, useBitRefillCycles } = stats;
  const accesses = cpu.loads + cpu.stores;
  // The last try of a process that was killed or stopped is no reference, though it may have missed.
  const data = Math.min(accesses, firstTries.dataMisses);
  const fetches = Math.min(cpu.instructions, firstTries.fetchMisses);
  return {
    hits: references + cpu.abandoned + mmu.refusals - mmu.misses,
    misses: mmu.misses,
    secondLevelHits: mmu.secondLevelHits,
    refills,
    refillCycles,
    useBitRefills,
    useBitRefillCycles,
    handlerRuns: stats.handlerRuns,
    handlerInstructions: handler?.mode.cpu.instructions ?? 0,
    handlerCycles: stats.handlerCycles,
    firstTryMisses: fetches + data,
    firstTryDataMisses: data,
    hitRate: ratio(references - fetches - data, references, 1),
    dataHitRate: ratio(accesses - data, accesses, 1),
  };
}

/** What faults add to accesses. A handler's work is already in translation, and the CPU's queue is no access. */
function stallCycles({ stats }: Kernel): number {
  const stalls = FAULT_KINDS.map((kind) => stats.faultCycles[kind] - stats.faultParts[kind].cpu);
  return (
    stalls.reduce((sum, cycles) => sum + cycles) -
    stats.useBitRefillCycles -
    stats.handlerTrapCycles
  );
}

export function buildReport(record: RunRecord): Report {
  const { config, machine, kernel, limit } = record;
  const { clock, cpu, disk } = machine;
  const { stats } = kernel;
  kernel.scheduler.credit();
  const processes = kernel.processes.all.map((process) => processReport(record, process));
  const references = cpu.instructions + cpu.loads + cpu.stores;
  const { unsaved } = kernel.files;
  const total = clock.now;
  const {
    evictions,
    writeBacks,
    prefetched,
    prefetchUseful,
    prefetchWasted,
    framesScanned,
    cleaned,
    daemonRuns,
    reclaimed,
  } = stats;
  const { contextSwitches, suspensions, outOfMemoryKills } = stats;
  const asidsRecycled = kernel.asids.recycled;
  return {
    version: REPORT_VERSION,
    config,
    exitCode: limit ? EXIT.limit : unsaved.length > 0 ? EXIT.unreadable : processes[0].exitCode,
    ...(limit && { limit }),
    ...(unsaved.length > 0 && { unsavedFiles: unsaved }),
    processes,
    instructions: cpu.instructions,
    references,
    cycles: { total, ...categoriesOf(machine) },
    kernelCycles: { ...kernel.meter.spent },
    tlb: tlbReport(record, references),
    caches: cacheReports(machine, kernel),
    faults: { ...stats.faults },
    faultCycles: { ...stats.faultCycles },
    faultParts: structuredClone(stats.faultParts),
    regions: regionReports(kernel),
    sharing: sharingReport(record.sharing),
    paging: {
      evictions,
      writeBacks,
      prefetched,
      prefetchUseful,
      prefetchWasted,
      predicted: stats.predicted,
      prefetchDeclined: stats.prefetchDeclined,
      takenByPriority: stats.takenByPriority,
      refaults: kernel.coreMap.returns,
      framesScanned,
      cleaned,
      clustered: stats.clustered,
      daemonRuns,
      reclaimed,
      peakFrames: kernel.coreMap.frames.length,
    },
    policy: policyReport(kernel),
    tracking: kernel.scheme.name,
    swap: { pagesIn: stats.swapIns, pagesOut: stats.swapOuts, peakSlots: kernel.swap.peak },
    disk: {
      reads: disk.reads,
      writes: disk.writes,
      pagesRead: disk.blocksRead,
      pagesWritten: disk.blocksWritten,
      errors: disk.errors,
      busyCycles: disk.busyCycles,
      waitCycles: stats.diskWaitCycles,
    },
    pageCache: { hits: stats.fileCacheHits, misses: stats.fileCacheMisses },
    scheduler: { contextSwitches, asidsRecycled, suspensions, outOfMemoryKills },
    effectiveAccessNs: nanosecondsIn(
      config,
      ratio(clock.access + clock.translation + stallCycles(kernel), references, 0),
    ),
    cpuUtilization: ratio(total - clock.idle, total, 0),
    slowdown: record.slowdown.overall,
    slowdownBasis: record.slowdown.basis,
    phases: record.phases,
    faultSites: faultSites(kernel),
    warnings: [...record.warnings],
    host: record.host,
  };
}
