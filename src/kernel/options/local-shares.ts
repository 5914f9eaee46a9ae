import type { Allocation, KernelConfig } from '../ground/config.js';
import type { Process } from '../records/process.js';
import { type PolicyParts, ReplacementSet } from '../services/replacement-set.js';
import type { FrameSource, Shares } from '../services/shares.js';

type Parts = PolicyParts & { readonly config: Pick<KernelConfig, 'cleaning' | 'minimumFrames'> };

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
export class LocalShares implements Shares {
  private readonly owned = new Map<Process, ReplacementSet>();
  private readonly weightOf: (process: Process) => number;

  constructor(
    private readonly parts: Parts,
    allocation: Exclude<Allocation, 'global'>,
  ) {
    this.weightOf = WEIGHTS[allocation];
  }

  sets(): readonly ReplacementSet[] {
    return [...this.owned.values()];
  }

  setOf(process: Process): ReplacementSet {
    let set = this.owned.get(process);
    if (!set) {
      this.forgetEnded();
      this.owned.set(process, (set = new ReplacementSet(this.parts, () => this.shareOf(process))));
    }
    return set;
  }

  sourcesFor(process: Process): readonly FrameSource[] {
    const own = this.setOf(process);
    const excess = this.excesses();
    const others = this.byExcess(excess).filter((set) => set !== own);
    if (excess(own) < 0) {
      const above = others.filter((set) => excess(set) > 0);
      return ['spare', ...above, own, ...others.slice(above.length)];
    }
    // At its share it replaces its own pages, and waits for them if they are being cleaned.
    const cleaning = this.parts.config.cleaning && own.members.some(({ page }) => page?.busy);
    return cleaning ? [own] : [own, 'spare', ...others];
  }

  largestFirst(): readonly ReplacementSet[] {
    return this.byExcess(this.excesses());
  }

  private shareOf(process: Process): number {
    const { config, processes } = this.parts;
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
    const { config, processes } = this.parts;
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
