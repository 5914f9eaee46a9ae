import type { KernelConfig } from '../ground/config.js';
import type { EventLog } from '../ground/event-log.js';
import type { Statistics } from '../ground/statistics.js';
import type { Eviction } from '../pager/eviction.js';
import type { ProcessTable } from '../records/process-table.js';
import type { Process } from '../records/process.js';
import type { PolicyParts, ReplacementSet } from '../services/replacement-set.js';
import type { FrameSource, Shares } from '../services/shares.js';
import { competes, type Holder, OwnSets } from './own-sets.js';

type Parts = PolicyParts & { readonly config: Pick<KernelConfig, 'minimumFrames'> };

function rankOf(process: Process): number {
  return competes(process) ? process.priority : 0;
}

/**
 * Replacement with no shares, in which a fault takes its frame from a process of lower priority.
 * That one keeps the few frames that an instruction needs. Equals take from one another until level.
 */
export class PeckingOrder extends OwnSets implements Shares {
  constructor(private readonly parts: Parts) {
    super(parts);
  }

  *sourcesFor(process: Process): Iterable<FrameSource> {
    yield 'spare';
    const own = this.setOf(process);
    const { minimumFrames } = this.parts.config;
    const owes = ({ process: other, set: { members } }: Holder): boolean => {
      if (!competes(other)) return true;
      if (members.length <= minimumFrames) return false;
      if (other.priority < process.priority || own.members.length < minimumFrames) return true;
      return other.priority === process.priority && members.length > own.members.length + 1;
    };
    yield* this.lowestFirst(this.holders.filter((holder) => holder.set !== own && owes(holder)));
    yield own;
    yield* this.largestFirst();
  }

  largestFirst(): readonly ReplacementSet[] {
    return this.lowestFirst(this.holders);
  }

  /** What those above it leave, divided among its equals. */
  protected capacityOf({ priority }: Process): number {
    const { frames, minimumFrames } = this.parts.config;
    let left = frames;
    let equals = 0;
    for (const { process, set } of this.holders) {
      if (rankOf(process) > priority) left -= set.members.length;
      if (rankOf(process) === priority) equals++;
    }
    return Math.max(minimumFrames, Math.floor(left / Math.max(equals, 1)));
  }

  private lowestFirst(holders: readonly Holder[]): ReplacementSet[] {
    const order = (a: Holder, b: Holder): number =>
      rankOf(a.process) - rankOf(b.process) || b.set.members.length - a.set.members.length;
    return holders.toSorted(order).map(({ set }) => set);
  }
}

/** Counts and reports each frame that is taken from a process of lower priority. */
export function reportOutranking(parts: {
  readonly log: EventLog;
  readonly stats: Statistics;
  readonly processes: ProcessTable;
  readonly eviction: Eviction;
}): void {
  const { eviction, log, processes, stats } = parts;
  eviction.onVictim.add(({ priority }, frame) => {
    const loser = processes.byPid(frame.owner);
    if (!competes(loser) || loser.priority >= priority) return;
    stats.takenByPriority++;
    const { pid: owner, priority: ownerPriority } = loser;
    log.emit({ type: 'outrank', frame: frame.number, priority, owner, ownerPriority });
  });
}
