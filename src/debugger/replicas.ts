import type { Motion, Run } from './run.js';

/** What all replicas together may take of the host's memory, and what one takes besides its pages. */
const MOST_BYTES = 512 * 2 ** 20;
const BYTES_EACH = 32 * 2 ** 20;
const MOST_KEPT = 6;
/** A run stops at the first moment past where it is sent, so it is sent a little short. */
const SHORT = 1024;

/**
 * Runs that stand at earlier positions. The kernel's tasks are generators and cannot be copied, so
 * the only way to an earlier moment is forward from a run that has yet to pass it.
 */
export class Replicas {
  /** The one that was longest ago of use comes first. */
  private readonly kept = new Set<Run>();

  constructor(private readonly newRun: () => Run) {}

  /** A run that has not passed `position`, and is as near to it as any. It may be moved on. */
  behind(position: number): Run {
    return this.nearest(position, this.kept) ?? this.newRun();
  }

  /** Whether `behind` would give a run that is past `floor`. */
  hasBetween(floor: number, position: number): boolean {
    return (this.nearest(position, this.kept)?.position ?? 0) > Math.max(floor, 0);
  }

  /** `taken` is no longer a replica, and `left` becomes one if it was slow to make. */
  exchange(taken: Run, left: Run): void {
    this.kept.delete(taken);
    if (left.isSlowToReplay) this.add(left, roomFor(left));
    else this.finishWith(left);
  }

  /** Nothing may look at the run again, unless it is a replica. The next gets its memory. */
  finishWith(run: Run): void {
    if (!this.kept.has(run)) run.system.release();
  }

  /** Brings a replica to each position, in order, as far as there is room for runs the size of `like`. */
  *place(positions: readonly number[], like: Run): Motion<void> {
    const room = roomFor(like);
    const placed = new Set<Run>();
    for (const position of positions.slice(0, room)) {
      const free = [...this.kept].filter((run) => !placed.has(run));
      const run = this.nearest(position, free) ?? this.newRun();
      placed.add(run);
      this.add(run, room);
      for (const pause of run.runTo([], position - SHORT)) {
        if (pause === 'input') return;
        yield pause;
        if (!this.kept.has(run)) return;
      }
    }
  }

  private add(run: Run, room: number): void {
    this.kept.delete(run);
    this.kept.add(run);
    for (const oldest of this.kept) if (this.kept.size > room) this.kept.delete(oldest);
  }

  private nearest(position: number, among: Iterable<Run>): Run | undefined {
    const behind = [...among].filter((run) => run.position <= position);
    return behind.sort((a, b) => b.position - a.position).at(0);
  }
}

function roomFor({ kernel }: Run): number {
  const bytes = BYTES_EACH + kernel.coreMap.firstArrivals * kernel.config.pageSize;
  return Math.min(MOST_KEPT, Math.floor(MOST_BYTES / bytes));
}
