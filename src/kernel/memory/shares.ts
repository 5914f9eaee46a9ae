import type { Kernel } from '../kernel.js';
import type { Process } from '../process/process.js';
import { ReplacementSet } from './replacement-set.js';

/** Where to look for a frame: among the free ones, or by evicting from a set. */
export type FrameSource = 'free' | ReplacementSet;

/** How frames are divided among processes. */
export interface Shares {
  /** Every set that has frames or a living process. */
  sets(): readonly ReplacementSet[];
  /** The set that a new process's pages join. */
  setForNewProcess(): ReplacementSet;
  /** Where a process gets its next frame, best first. */
  sourcesFor(process: Process): readonly FrameSource[];
  /** Where the daemon reclaims from, best first. */
  largestFirst(): readonly ReplacementSet[];
}

/** Global replacement: one policy over all frames, so any process may take from any other. */
class GlobalShares implements Shares {
  private readonly only: readonly ReplacementSet[];
  private readonly sources: readonly FrameSource[];

  constructor(kernel: Kernel) {
    this.only = [new ReplacementSet(kernel)];
    this.sources = ['free', ...this.only];
  }

  sets(): readonly ReplacementSet[] {
    return this.only;
  }

  setForNewProcess(): ReplacementSet {
    return this.only[0];
  }

  sourcesFor(): readonly FrameSource[] {
    return this.sources;
  }

  largestFirst(): readonly ReplacementSet[] {
    return this.only;
  }
}

const WEIGHTS = {
  equal: (): number => 1,
  proportional: (process: Process): number => process.space.mappings.size + 1,
  priority: (process: Process): number => process.priority,
};

/**
 * Local replacement: each process has a share of the frames and a policy of its own. A shared page
 * counts against whoever brought it in. A process that has ended or is suspended has no share, so
 * the frames that it left are the first to go.
 */
class LocalShares implements Shares {
  private all: ReplacementSet[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly weightOf: (process: Process) => number,
  ) {}

  sets(): readonly ReplacementSet[] {
    return this.all;
  }

  setForNewProcess(): ReplacementSet {
    const owned = new Set([...this.kernel.processes.living].map(({ frames }) => frames));
    // A read that is still in flight will join its set later, even if its process has gone.
    if (!this.kernel.hardware.disk.busy && this.kernel.hardware.interrupts.length === 0) {
      this.all = this.all.filter((set) => set.members.length > 0 || owned.has(set));
    }
    const set = new ReplacementSet(this.kernel);
    this.all.push(set);
    return set;
  }

  sourcesFor({ frames: own }: Process): readonly FrameSource[] {
    const excess = this.excesses();
    const others = this.byExcess(excess).filter((set) => set !== own);
    if (excess(own) < 0) {
      const above = others.filter((set) => excess(set) > 0);
      return ['free', ...above, own, ...others.slice(above.length)];
    }
    // At its share it replaces its own pages, and waits for them if they are being cleaned.
    const cleaning = this.kernel.config.cleaning && own.members.some(({ page }) => page?.busy);
    return cleaning ? [own] : [own, 'free', ...others];
  }

  largestFirst(): readonly ReplacementSet[] {
    return this.byExcess(this.excesses());
  }

  private byExcess(excess: (set: ReplacementSet) => number): ReplacementSet[] {
    return this.all.toSorted((a, b) => excess(b) - excess(a));
  }

  /** How many frames each set has beyond its share. The shares are whole and add up to memory. */
  private excesses(): (set: ReplacementSet) => number {
    const { config, processes } = this.kernel;
    const active = [...processes.living].filter(({ state }) => state !== 'suspended');
    const total = active.reduce((sum, process) => sum + this.weightOf(process), 0);
    const shares = new Map<ReplacementSet, number>();
    let weight = 0;
    let given = 0;
    for (const process of active) {
      weight += this.weightOf(process);
      const share = Math.floor((config.frames * weight) / total) - given;
      given += share;
      shares.set(process.frames, Math.max(share, config.minimumFrames));
    }
    return (set) => set.members.length - (shares.get(set) ?? 0);
  }
}

export function createShares(kernel: Kernel): Shares {
  const { allocation } = kernel.config;
  return allocation === 'global'
    ? new GlobalShares(kernel)
    : new LocalShares(kernel, WEIGHTS[allocation]);
}
