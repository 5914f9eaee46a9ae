/** A run's report as data. docs/reports.md explains it, and schemas/ has its JSON Schema. */
import type { SourceLine } from '../isa/image.js';
import type { ByFaultKind } from '../kernel/ground/statistics.js';
import type { FaultParts } from '../kernel/ground/waits.js';
import type { KillReason } from '../kernel/ground/task.js';
import type { EngineName } from '../machine/engines.js';
import type { Config } from './settings/table.js';

export const REPORT_VERSION = 1;

/** What stopped a run before its processes ended. `clock` is simulated time passing 2^52 cycles. */
export type Limit = 'instructions' | 'output' | 'clock' | 'timeout' | 'interrupt';

/**
 * Where a slowdown comes from: the run's own counts, when they settle it within 10%; a second run
 * with free paging; or neither, when the figure is only a guess and is not to be quoted.
 */
export type SlowdownBasis = 'estimate' | 'second run' | 'rough';

/** Cycles by what they went to. */
export interface Categories {
  readonly execute: number;
  readonly memory: number;
  readonly translation: number;
  readonly kernel: number;
  readonly idle: number;
}

/** An instruction, by address and, where the program has them, by label and source line. */
export interface Place {
  readonly pc: number;
  readonly symbol?: string;
  readonly source?: SourceLine;
  /** The shared library that it is in. */
  readonly library?: string;
}

export interface ProcessReport {
  readonly pid: number;
  /** 0 for a process that the run started. */
  readonly parent: number;
  readonly name: string;
  /** Present if a compiler built its program. */
  readonly compiled?: true;
  readonly priority: number;
  /** `running` appears only in a report taken from a system that can still go on. */
  readonly status: 'exited' | 'killed' | 'limit' | 'running';
  readonly exitCode: number;
  /** Why and where a killed process died. */
  readonly kill?: Place & {
    readonly reason: KillReason;
    readonly cause: string;
    readonly address?: number;
    /** If it died inside the C library: the call in its own source that led there, when that is found. */
    readonly caller?: Place;
  };
  /** What it wrote to standard output and to standard error, decoded as UTF-8. */
  readonly output: string;
  readonly errorOutput: string;
  readonly instructions: number;
  readonly references: number;
  readonly tlbMisses: number;
  readonly faults: ByFaultKind;
  /** Cycles with the CPU, in its own code or in the kernel. */
  readonly cpuCycles: number;
  /** Cycles from its faults' traps to their returns, sleep included. */
  readonly faultCycles: number;
  readonly startCycle: number;
  readonly endCycle: number;
  /** In pages; 0 unless working sets are measured. */
  readonly peakWorkingSet: number;
  readonly suspensions: number;
  /** Its time from start to end, over the same when paging is free. Absent if that is not known. */
  readonly slowdown?: number;
}

/** All that the machine did from a `mark` with this name to the next `mark`. */
export interface PhaseReport {
  readonly name: string;
  readonly cycles: number;
  /** The parts of `cycles`. */
  readonly categories: Categories;
  readonly instructions: number;
  readonly references: number;
  readonly tlbMisses: number;
  readonly faults: ByFaultKind;
  readonly evictions: number;
  readonly writeBacks: number;
}

/** A source line, or without one a Linux program's function or else an instruction, and the faults taken there. */
export interface FaultSite extends Place {
  readonly program: string;
  readonly faults: number;
  readonly cycles: number;
}

/** The faults that fell in one kind of memory, or in one mapped file, over all processes. */
export interface RegionReport {
  /** `anonymous` is what `mmap` gives without a file, as it does for `malloc`'s large blocks. */
  readonly kind: 'code' | 'data' | 'heap' | 'stack' | 'anonymous' | 'file';
  /** A file's name, or else the kind. */
  readonly name: string;
  readonly faults: ByFaultKind;
  readonly cycles: number;
}

export interface CacheReport {
  readonly hits: number;
  readonly misses: number;
}

export interface Report {
  readonly version: typeof REPORT_VERSION;
  readonly config: Config;
  /** The first process's exit code, 124 if a limit stopped the run, or 66 if a file was not saved. */
  readonly exitCode: number;
  readonly limit?: Limit;
  /** The files that programs changed and the host refused to save, if there are any. */
  readonly unsavedFiles?: readonly string[];
  readonly processes: readonly ProcessReport[];
  /** Retired instructions. */
  readonly instructions: number;
  /** Fetches, loads and stores of retired instructions. */
  readonly references: number;
  /** `total` is exactly the sum of the others. */
  readonly cycles: {
    readonly total: number;
    readonly execute: number;
    readonly memory: number;
    readonly translation: number;
    readonly kernel: number;
    readonly idle: number;
  };
  /** The parts of `cycles.kernel`. */
  readonly kernelCycles: {
    readonly paging: number;
    readonly systemCalls: number;
    readonly scheduling: number;
  };
  /** `hits` and `misses` are the first level's. `refills` are the misses that trapped, on `mips`. */
  readonly tlb: {
    readonly hits: number;
    readonly misses: number;
    readonly secondLevelHits: number;
    readonly refills: number;
    readonly refillCycles: number;
    /** The refills that also count as use-bit traps, and their part of `refillCycles`. */
    readonly useBitRefills: number;
    readonly useBitRefillCycles: number;
    /** With a handler in assembly: how often it ran, its instructions, and their cycles. */
    readonly handlerRuns: number;
    readonly handlerInstructions: number;
    readonly handlerCycles: number;
    /** The references that missed at their first try, and the loads and stores among them. */
    readonly firstTryMisses: number;
    readonly firstTryDataMisses: number;
    /** The share of references, each counted once, that hit at the first try; and of data alone. */
    readonly hitRate: number;
    readonly dataHitRate: number;
  };
  /** A level that the machine lacks has no hits and no misses. */
  readonly caches: {
    readonly l1i: CacheReport;
    readonly l1d: CacheReport;
    readonly l2: CacheReport;
    readonly l3: CacheReport;
  };
  readonly faults: ByFaultKind;
  /** What the faults of each kind cost together, from trap to return. */
  readonly faultCycles: ByFaultKind;
  /** `faultCycles`, divided into kernel work and each kind of wait. */
  readonly faultParts: { readonly [Kind in keyof ByFaultKind]: FaultParts };
  /** Those that took any fault. Their counts add up to `faults`. */
  readonly regions: readonly RegionReport[];
  /** The most frames saved at once by processes sharing pages of code and files: in all, and by file. */
  readonly sharing: {
    readonly framesSaved: number;
    readonly files: readonly { readonly name: string; readonly framesSaved: number }[];
  };
  readonly paging: {
    readonly evictions: number;
    /** Pages written, to swap or to files. */
    readonly writeBacks: number;
    readonly prefetched: number;
    readonly prefetchUseful: number;
    /** Prefetched pages that left memory untouched. */
    readonly prefetchWasted: number;
    /** Those of the prefetched that history chose, and the guesses given up for want of a free frame. */
    readonly predicted: number;
    readonly prefetchDeclined: number;
    /** Victims that belonged to a process of lower priority, under `outrank`. */
    readonly takenByPriority: number;
    /** Times that a page came into memory which had been there before. */
    readonly refaults: number;
    readonly framesScanned: number;
    /** Writes that the cleaning hand or the policy started, of pages that stayed. */
    readonly cleaned: number;
    /** Pages written in a neighbour's request. */
    readonly clustered: number;
    readonly daemonRuns: number;
    /** Pages taken back from the daemon's pool. */
    readonly reclaimed: number;
    /** The most frames in use at once. */
    readonly peakFrames: number;
  };
  readonly policy: {
    readonly name: string;
    /** It needs what no real machine provides: every access, or the future. */
    readonly yardstick: boolean;
    /** Frames scanned over frames, for a policy that has a hand. */
    readonly handTurns?: number;
    /** How often the timer fired, for a policy that has one. */
    readonly ticks?: number;
    /** For a policy whose list every translation searches: entries looked at, and their time. */
    readonly meanSearchDepth?: number;
    readonly searchCycles?: number;
  };
  /** The name of the scheme, or of the handler's file, that tracked use and dirty bits. */
  readonly tracking: string;
  readonly swap: {
    readonly pagesIn: number;
    readonly pagesOut: number;
    readonly peakSlots: number;
  };
  /** `reads` and `writes` count requests, retries included. */
  readonly disk: {
    readonly reads: number;
    readonly writes: number;
    readonly pagesRead: number;
    readonly pagesWritten: number;
    readonly errors: number;
    readonly busyCycles: number;
    /** The part of `cycles.idle` in which the disk was working. */
    readonly waitCycles: number;
  };
  /** Pages that `read` and `write` found in memory, and did not. */
  readonly pageCache: CacheReport;
  readonly scheduler: {
    readonly contextSwitches: number;
    readonly asidsRecycled: number;
    readonly suspensions: number;
    readonly outOfMemoryKills: number;
  };
  /** Access latency, translation and faults' time less their waits for the CPU, over references. */
  readonly effectiveAccessNs: number;
  /** The share of cycles that were not idle. */
  readonly cpuUtilization: number;
  /** Total time, over the time that the same programs take when paging is free. */
  readonly slowdown: number;
  readonly slowdownBasis: SlowdownBasis;
  /** Empty unless a program called `mark`. */
  readonly phases: readonly PhaseReport[];
  /** The ten that cost most. */
  readonly faultSites: readonly FaultSite[];
  readonly warnings: readonly string[];
  /** The only part that differs between two runs of the same thing. `seconds` is simulation alone. */
  readonly host: {
    readonly seconds: number;
    /** `interpreter` if it was asked for, or the translator could not be used for most of the run. */
    readonly engine: EngineName;
    /** The instructions that ran as translated code. The rest were interpreted. */
    readonly translatedInstructions: number;
  };
}
