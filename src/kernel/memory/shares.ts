import type { Kernel } from '../kernel.js';
import type { Process } from '../process/process.js';
import { ReplacementSet } from './replacement-set.js';

/** Where to look for a frame: among the free ones, in the daemon's pool, or by evicting from a set. */
export type FrameSource = 'free' | 'pool' | ReplacementSet;

const SPARE = ['free', 'pool'] as const;

/** How frames are divided among processes. */
export interface Shares {
  /** Every set that has frames or a living process. */
  sets(): readonly ReplacementSet[];
  /** The set that the pages which a living process brings in join. */
  setOf(process: Process): ReplacementSet;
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
    this.sources = [...SPARE, ...this.only];
  }

  sets(): readonly ReplacementSet[] {
    return this.only;
  }

  setOf(): ReplacementSet {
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
  private readonly owned = new Map<Process, ReplacementSet>();

  constructor(
    private readonly kernel: Kernel,
    private readonly weightOf: (process: Process) => number,
  ) {}

  sets(): readonly ReplacementSet[] {
    return [...this.owned.values()];
  }

  setOf(process: Process): ReplacementSet {
    let set = this.owned.get(process);
    if (!set) {
      this.forgetEnded();
      this.owned.set(process, (set = new ReplacementSet(this.kernel, () => this.shareOf(process))));
    }
    return set;
  }

  sourcesFor(process: Process): readonly FrameSource[] {
    const own = this.setOf(process);
    const excess = this.excesses();
    const others = this.byExcess(excess).filter((set) => set !== own);
    if (excess(own) < 0) {
      const above = others.filter((set) => excess(set) > 0);
      return [...SPARE, ...above, own, ...others.slice(above.length)];
    }
    // At its share it replaces its own pages, and waits for them if they are being cleaned.
    const cleaning = this.kernel.config.cleaning && own.members.some(({ page }) => page?.busy);
    return cleaning ? [own] : [own, ...SPARE, ...others];
  }

  largestFirst(): readonly ReplacementSet[] {
    return this.byExcess(this.excesses());
  }

  private shareOf(process: Process): number {
    const { config, processes } = this.kernel;
    const active = [...processes.living].filter(({ state }) => state !== 'suspended');
    const others = active.reduce((sum, one) => sum + (one === process ? 0 : this.weightOf(one)), 0);
    const weight = this.weightOf(process);
    return Math.max(config.minimumFrames, Math.floor((config.frames * weight) / (others + weight)));
  }

  private forgetEnded(): void {
    for (const [process, { members, arriving }] of this.owned) {
      if (process.state === 'ended' && members.length + arriving === 0) this.owned.delete(process);
    }
  }

  private byExcess(excess: (set: ReplacementSet) => number): ReplacementSet[] {
    return this.sets().toSorted((a, b) => excess(b) - excess(a));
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
      shares.set(this.setOf(process), Math.max(share, config.minimumFrames));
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
