import type { KernelConfig } from '../ground/config.js';
import type { Process } from '../records/process.js';
import type { PolicyParts, ReplacementSet } from '../services/replacement-set.js';
import type { FrameSource, Shares } from '../services/shares.js';
import { competes, OwnSets } from './own-sets.js';

type Parts = PolicyParts & { readonly config: Pick<KernelConfig, 'cleaning' | 'minimumFrames'> };

const WEIGHTS = {
  equal: (): number => 1,
  proportional: (process: Process): number => process.space.mappings.size + 1,
  priority: (process: Process): number => process.priority,
};

/** Local replacement: each process has a share of the frames, and a policy of its own. */
export class LocalShares extends OwnSets implements Shares {
  private readonly weightOf: (process: Process) => number;

  constructor(
    private readonly parts: Parts,
    allocation: keyof typeof WEIGHTS,
  ) {
    super(parts);
    this.weightOf = WEIGHTS[allocation];
  }

  /** Most faults go no further than the first source, so the others are worked out only on demand. */
  *sourcesFor(process: Process): Iterable<FrameSource> {
    const own = this.setOf(process);
    if (own.members.length < this.shareOf(process)) {
      yield 'spare';
      yield* this.byExcess((excess) => excess > 0);
      yield own;
      yield* this.byExcess((excess, set) => excess <= 0 && set !== own);
      return;
    }
    // At its share it replaces its own pages, and waits for them if they are being cleaned.
    const cleaning = this.parts.config.cleaning && own.members.some(({ page }) => page?.busy);
    yield own;
    if (cleaning) return;
    yield 'spare';
    yield* this.byExcess((_, set) => set !== own);
  }

  largestFirst(): readonly ReplacementSet[] {
    return this.byExcess(() => true);
  }

  protected capacityOf(process: Process): number {
    const weight = this.weightOf(process);
    const total = this.weigh() + (competes(process) ? 0 : weight);
    return this.share(0, weight, total);
  }

  private shareOf(process: Process): number {
    if (!competes(process)) return 0;
    const before = this.weigh(process);
    return this.share(before, this.weightOf(process), this.weigh());
  }

  /** The weight of all that compete, or of those before `last`. */
  private weigh(last?: Process): number {
    let sum = 0;
    for (const { process } of this.holders) {
      if (process === last) break;
      if (competes(process)) sum += this.weightOf(process);
    }
    return sum;
  }

  /** The frames between two points of the total weight. So the shares are whole and add up to memory. */
  private share(before: number, weight: number, total: number): number {
    const { frames, minimumFrames } = this.parts.config;
    const upTo = (point: number): number => Math.floor((frames * point) / total);
    return Math.max(minimumFrames, upTo(before + weight) - upTo(before));
  }

  /** The sets that `wanted` accepts, from the one that is furthest over its share. */
  private byExcess(wanted: (excess: number, set: ReplacementSet) => boolean): ReplacementSet[] {
    const total = this.weigh();
    const found: { set: ReplacementSet; excess: number }[] = [];
    let before = 0;
    for (const { process, set } of this.holders) {
      const weight = competes(process) ? this.weightOf(process) : 0;
      const excess = set.members.length - (weight && this.share(before, weight, total));
      before += weight;
      if (set.members.length > 0 && wanted(excess, set)) found.push({ set, excess });
    }
    return found.sort((a, b) => b.excess - a.excess).map(({ set }) => set);
  }
}
