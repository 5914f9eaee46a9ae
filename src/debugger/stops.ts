/** Where a motion stops, and why. */
import { type Breakpoint, type BreakpointGoal, breakpointGoal } from './breakpoints.js';
import { type Distance, GOALS } from './goals.js';
import type { Motion, Run } from './run.js';

/** Why a motion stopped. `start` and `end` mean that the run had nothing more in that direction. */
export type Stop =
  | { readonly reason: 'arrived' | 'start' | 'end' | 'abandoned' }
  | {
      readonly reason: 'breakpoint';
      readonly id: number;
      readonly change?: BreakpointGoal['change'];
    };

export interface Sighting {
  readonly position: number;
  readonly stop: Stop;
}

/** The stops of one motion in one run: at any of `breakpoints`, or else after `distance`. */
export class Stops {
  /** With the number of each that is a breakpoint's. */
  private readonly goals = new Map<BreakpointGoal, number | undefined>();

  constructor(
    private readonly run: Run,
    distance: Distance,
    breakpoints: Iterable<[number, Breakpoint]>,
  ) {
    for (const [id, breakpoint] of breakpoints) this.goals.set(breakpointGoal(run, breakpoint), id);
    this.goals.set(GOALS[distance](run), undefined);
  }

  /** The one that the run is at already. */
  here(): Stop | undefined {
    return this.stopAt([...this.goals.keys()].find((goal) => goal.atMoment?.()));
  }

  /** Goes to the next, unless position `until` or the end comes first. */
  *next(until?: number): Motion<Stop | undefined> {
    return this.stopAt(yield* this.run.runTo([...this.goals.keys()], until));
  }

  /** Goes to `until`, and returns the `count`th last stop before it that is not before `start`. */
  *last(count: number, start: number, until: number): Motion<Sighting | undefined> {
    const ring: Sighting[] = [];
    let seen = 0;
    for (let stop; (stop = yield* this.next(until));) {
      const { position } = this.run;
      if (position >= start && position < until) ring[seen++ % count] = { position, stop };
    }
    return seen >= count ? ring[seen % count] : undefined;
  }

  private stopAt(reached: BreakpointGoal | undefined): Stop | undefined {
    if (!reached) return undefined;
    const id = this.goals.get(reached);
    return id === undefined
      ? { reason: 'arrived' }
      : { reason: 'breakpoint', id, change: reached.change };
  }
}
