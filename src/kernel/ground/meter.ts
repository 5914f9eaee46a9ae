import type { Clock } from '../../machine/clock.js';
import type { Costs } from './config.js';

/** What the kernel's cycles are spent on. */
export type Activity = 'paging' | 'systemCalls' | 'scheduling';

/** Spends simulated time in the kernel, which runs on the host and so takes none of its own. */
export class Meter {
  readonly spent: Record<Activity, number> = { paging: 0, systemCalls: 0, scheduling: 0 };

  constructor(
    private readonly clock: Clock,
    private readonly costs: Costs,
    private readonly freePaging: boolean,
  ) {}

  /** Charges one of the costs in the settings, so many times. */
  charge(activity: Activity, cost: keyof Costs, times = 1): void {
    this.spend(activity, Math.ceil(this.costs[cost] * times));
  }

  spend(activity: Activity, cycles: number): void {
    if (this.isFree(activity)) return;
    this.clock.kernel += cycles;
    this.spent[activity] += cycles;
  }

  isFree(activity: Activity): boolean {
    return this.freePaging && activity === 'paging';
  }
}
