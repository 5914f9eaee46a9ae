import type { Limit } from './report.js';
import {
  cutShortByPaging,
  estimateSlowdown,
  measureSlowdown,
  type Run,
  type Slowdown,
} from './slowdown.js';

/** The limits that stop a second run at the same point of its work. */
const REPEATABLE: readonly (Limit | undefined)[] = [undefined, 'instructions', 'output'];

interface Limited extends Run {
  readonly limit: Limit | undefined;
  release(): void;
}

/** Settles a run's slowdown: by its own counts if they will do, or else by a second run with free paging. */
export class SecondRun<System extends Limited> {
  private settled: Slowdown | undefined = undefined;
  private free: System | undefined = undefined;

  constructor(
    private readonly first: System,
    private readonly start: () => System,
  ) {}

  /** An estimate, until it is settled. */
  get slowdown(): Slowdown {
    return this.settled ?? estimateSlowdown(this.first);
  }

  /** Call it once the first run has ended. `drive` advances the second, and says if it has finished. */
  settle(drive: (free: System) => boolean): boolean {
    const { first } = this;
    if (this.settled) return true;
    if (cutShortByPaging(first)) return this.conclude(undefined);
    if (!this.free) {
      const estimate = estimateSlowdown(first);
      if (estimate.basis !== 'rough' || !REPEATABLE.includes(first.limit))
        return this.conclude(estimate);
      this.free = this.start();
    }
    if (!drive(this.free)) return false;
    return this.conclude(
      this.free.limit === first.limit ? measureSlowdown(first, this.free) : undefined,
    );
  }

  /** Gives up a second run that is under way. */
  abandon(): void {
    if (this.free) this.conclude(undefined);
  }

  private conclude(slowdown: Slowdown | undefined): true {
    this.settled = slowdown ?? { ...estimateSlowdown(this.first), basis: 'rough', processes: [] };
    this.free?.release();
    this.free = undefined;
    return true;
  }
}
