import type { Image } from '../isa/image.js';
import { Hook } from '../kernel/ground/hook.js';
import type { RunOptions } from '../system/boot.js';
import { type Breakpoint, type BreakpointGoal, breakpointGoal } from './breakpoints.js';
import { FinalStates } from './final-states.js';
import { type BackDistance, type Distance, GOALS } from './goals.js';
import { Recording } from './recording.js';
import { type Motion, Run } from './run.js';
import { Timeline } from './timeline.js';

/** How far back, in positions, to look first for a step; and how much further each time after. */
const FIRST_WINDOW = 4096;
const WINDOW_GROWTH = 64;

/** Why a motion stopped. `start` and `end` mean that the run had nothing more in that direction. */
export type Stop =
  | { readonly reason: 'arrived' | 'start' | 'end' | 'abandoned' }
  | {
      readonly reason: 'breakpoint';
      readonly id: number;
      readonly change?: BreakpointGoal['change'];
    };

/** The goals of one motion in one run, breakpoints first. */
type Goals = Map<BreakpointGoal, number | undefined>;

/**
 * Moves through a run in both directions. A run is a pure function of its program, settings and
 * input, so going back is running again from the start. That happens in a new `Run`, which takes
 * over only when it arrives: a motion that is abandoned leaves the debugger where it was.
 */
export class Debugger {
  readonly breakpoints = new Map<number, Breakpoint>();
  readonly timeline = new Timeline();
  readonly finalStates = new FinalStates(() => this.newRun());
  /** A run has been made, and has yet to take a step. */
  readonly onRun = new Hook<Run>();
  /** The run as it stands now. Look, but move it only through the debugger. */
  run: Run;
  /** The position of the first instruction. */
  start = 0;
  private readonly recording: Recording;
  private lastId = 0;

  /** Call `restart` next, to reach the first instruction. */
  constructor(
    readonly image: Image,
    options: RunOptions = {},
  ) {
    this.recording = new Recording(options);
    this.run = this.newRun();
  }

  /** All the input that has been provided. */
  get input(): readonly Uint8Array[] {
    return this.recording.input;
  }

  /** Returns its number. */
  addBreakpoint(breakpoint: Breakpoint): number {
    this.breakpoints.set(++this.lastId, breakpoint);
    return this.lastId;
  }

  provideInput(input: string | Uint8Array): void {
    if (!this.recording.inputEnded) this.recording.addInput(input);
  }

  endInput(): void {
    this.recording.inputEnded = true;
  }

  /** Goes to the first instruction, and says whether a breakpoint is on it. */
  *restart(): Motion<Stop> {
    const run = this.newRun();
    yield* run.runTo([GOALS.instruction(run)]);
    this.run = run;
    this.start = run.position;
    const goals = this.goalsFor(run, 'breakpoint');
    const here = [...goals.keys()].find((goal) => goal.atMoment?.());
    return here ? stopAt(goals, here) : { reason: run.ended ? 'end' : 'start' };
  }

  /** Goes `count` times as far as `distance`, unless a breakpoint or the end comes first. */
  *forward(distance: Distance, count = 1): Motion<Stop> {
    const { run } = this;
    for (; count > 0; count--) {
      const goals = this.goalsFor(run, distance);
      const reached = yield* run.runTo([...goals.keys()]);
      if (!reached) return { reason: 'end' };
      const stop = stopAt(goals, reached);
      if (stop.reason === 'breakpoint' && (distance !== 'breakpoint' || count === 1)) return stop;
    }
    return { reason: 'arrived' };
  }

  /** The reverse of `forward`. Breakpoints matter only if they are the distance. */
  *back(distance: BackDistance, count = 1): Motion<Stop> {
    const isNear = distance === 'moment' || distance === 'instruction';
    const isHopeless = distance === 'breakpoint' && this.breakpoints.size === 0;
    const now = this.run.position;
    for (let window = isNear ? FIRST_WINDOW : now; !isHopeless; window *= WINDOW_GROWTH) {
      const found = yield* this.scout(distance, count, now - window, now);
      if (found) {
        yield* this.replayTo(found.position);
        return found.stop;
      }
      if (window >= now) break;
    }
    yield* this.restart();
    return { reason: 'start' };
  }

  /** Goes to the first moment at or after a position, whatever breakpoints lie between. */
  *seek(position: number): Motion<Stop> {
    const target = Math.max(position, this.start);
    if (target < this.run.position) yield* this.replayTo(target);
    else yield* this.run.runTo([], target);
    return { reason: this.run.ended ? 'end' : 'arrived' };
  }

  /**
   * Extends the timeline as far as `position`, or to a wait for input, without moving. What the
   * program prints and writes on the way happens now.
   */
  *survey(position: number): Motion<void> {
    for (const pause of this.newRun().runTo([], position)) {
      if (pause === 'input') return;
      yield pause;
    }
  }

  private newRun(): Run {
    const run = new Run(this.image, this.recording, this.timeline);
    this.onRun.call(run);
    return run;
  }

  private *replayTo(position: number): Motion<void> {
    const run = this.newRun();
    yield* run.runTo([], position);
    this.run = run;
  }

  /** Finds the `count`th last stop between two positions. */
  private *scout(
    distance: BackDistance,
    count: number,
    from: number,
    until: number,
  ): Motion<{ position: number; stop: Stop } | undefined> {
    const run = this.newRun();
    yield* run.runTo([], from);
    const goals: Goals =
      distance === 'breakpoint'
        ? this.goalsFor(run, distance)
        : new Map([[GOALS[distance](run), undefined]]);
    const list = [...goals.keys()];
    const ring: { position: number; stop: Stop }[] = [];
    let seen = 0;
    for (let reached; (reached = yield* run.runTo(list, until));) {
      const { position } = run;
      if (position >= this.start && position < until)
        ring[seen++ % count] = { position, stop: stopAt(goals, reached) };
    }
    return seen >= count ? ring[seen % count] : undefined;
  }

  private goalsFor(run: Run, distance: Distance): Goals {
    const goals: Goals = new Map();
    for (const [id, breakpoint] of this.breakpoints) goals.set(breakpointGoal(run, breakpoint), id);
    return goals.set(GOALS[distance](run), undefined);
  }
}

function stopAt(goals: Goals, reached: BreakpointGoal): Stop {
  const id = goals.get(reached);
  return id === undefined
    ? { reason: 'arrived' }
    : { reason: 'breakpoint', id, change: reached.change };
}
