import type { Statistics } from '../ground/statistics.js';
import type { KernelTask } from '../ground/task.js';
import type { PageIn } from '../pager/page-in.js';
import type { Process } from '../records/process.js';
import type { Prefetch } from './prefetch.js';

interface Parts {
  readonly stats: Statistics;
  readonly pageIn: PageIn;
}

/** The order in which one process has missed its pages. */
class History {
  /** By address: the page that was missed next after this one, last time. */
  private readonly next = new Map<number, number>();
  private last: number | undefined = undefined;
  /** The instruction that last made a guess. One that faults again is too short of memory for more. */
  guessedAt = -1;

  add(address: number): void {
    if (this.last !== undefined && this.last !== address) this.next.set(this.last, address);
    this.last = address;
  }

  /** Up to `count` pages that followed `address` in turn, each with the one before it. */
  *after(address: number, count: number): Generator<[after: number, address: number]> {
    for (let next; count-- > 0 && (next = this.next.get(address)) !== undefined; address = next)
      yield [address, next];
  }
}

/**
 * Prefetch from history: once a fault has its page, it starts reading the pages that followed that
 * one last time, and does not wait for them. Each pays a seek, but the program computes meanwhile.
 */
export function addHistory({ pageIn, stats }: Parts, prefetch: Prefetch, depth: number): void {
  const histories = new WeakMap<Process, History>();
  const bring = pageIn.bring.bind(pageIn);

  function* guess(process: Process, address: number): KernelTask {
    const history = histories.get(process) ?? new History();
    histories.set(process, history);
    history.add(address);
    if (history.guessedAt === process.instructions) return;
    history.guessedAt = process.instructions;
    for (const [after, next] of history.after(address, Math.min(depth, prefetch.limit)))
      if (yield* prefetch.one(process, next, after)) stats.predicted++;
  }

  pageIn.bring = function* (process, page, address) {
    const isMiss = !page.resident || prefetch.unused.has(page);
    const kind = yield* bring(process, page, address);
    if (!isMiss || address === undefined) return kind;
    yield* guess(process, address);
    // It may have slept for a victim's write, and lost its page to an older fault.
    return (yield* bring(process, page, address)) === 'major' ? 'major' : kind;
  };
}
