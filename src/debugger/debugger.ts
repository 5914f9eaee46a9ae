import type { Image } from '../isa/image.js';
import { Hook } from '../kernel/ground/hook.js';
import { invariant } from '../support/errors.js';
import type { RunOptions } from '../system/boot.js';
import type { Breakpoint } from './breakpoints.js';
import { FinalStates } from './final-states.js';
import { type BackDistance, type Distance, GOALS } from './goals.js';
import { Hindsight, type NearDistance, type Question, REVIEW_SPAN } from './hindsight.js';
import { modeServing } from './inspect/handler.js';
import { Recording } from './recording.js';
import { Replicas } from './replicas.js';
import { type Motion, Run } from './run.js';
import { type Sighting, type Stop, Stops } from './stops.js';
import { Timeline } from './timeline.js';

/** How far back, in positions, to look first for a step; and how much further each time after. */
const FIRST_WINDOW = 4096;
const WINDOW_GROWTH = 64;
/** A plain instruction takes three positions, and each of the kernel's steps six. */
const POSITIONS_A_STEP = 6;
/** Replicas trail by whole multiples of this, so that a few steps either way do not move them. */
const TRAIL = 16 * REVIEW_SPAN;

/**
 * Moves through a run in both directions. A run is a pure function of its program, settings and
 * input, so going back is running again, from the start or from a replica. That other `Run` takes
 * over only when it arrives: a motion that is abandoned leaves the debugger where it was.
 */
export class Debugger {
  readonly breakpoints = new Map<number, Breakpoint>();
  readonly timeline = new Timeline();
  readonly finalStates = new FinalStates(() => this.newRun());
  /** A run has been made, and has yet to take a step. */
  readonly onRun = new Hook<Run>();
  /** The run as it stands now, unless `isGlancing`. Look, but do not move it, or keep it past a motion. */
  run: Run;
  /** The position of the first instruction. */
  start = 0;
  private readonly recording: Recording;
  private readonly replicas = new Replicas(() => this.newRun());
  private readonly hindsight = new Hindsight();
  /** The position that `glance` has gone to without the run. */
  private glancedAt: number | undefined = undefined;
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

  get position(): number {
    return this.glancedAt ?? this.run.position;
  }

  /** Whether `run` is at another moment, so that this one is to be seen only through `look`. */
  get isGlancing(): boolean {
    return this.position !== this.run.position;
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
    this.adopt(run);
    this.start = run.position;
    const here = new Stops(run, 'breakpoint', this.breakpoints).here();
    return here ?? { reason: run.ended ? 'end' : 'start' };
  }

  /** Goes `count` times as far as `distance`, unless a breakpoint or the end comes first. */
  *forward(distance: Distance, count = 1): Motion<Stop> {
    yield* this.settle();
    const { run } = this;
    for (; count > 0; count--) {
      const stop = yield* new Stops(run, distance, this.breakpoints).next();
      if (!stop) return { reason: 'end' };
      if (stop.reason === 'breakpoint' && (distance !== 'breakpoint' || count === 1)) return stop;
    }
    return { reason: 'arrived' };
  }

  /** The reverse of `forward`. Breakpoints matter only if they are the distance. */
  *back(distance: BackDistance, count = 1): Motion<Stop> {
    const isHopeless = distance === 'breakpoint' && this.breakpoints.size === 0;
    const now = this.position;
    const isFar =
      !isNear(distance) && !this.replicas.hasBetween(now - 2 * TRAIL, now - FIRST_WINDOW);
    for (let window = isFar ? now : FIRST_WINDOW; !isHopeless; window *= WINDOW_GROWTH) {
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
    const { run, replicas } = this;
    if (target < run.position || replicas.hasBetween(run.position, target)) {
      yield* this.replayTo(target);
    } else {
      this.glancedAt = undefined;
      yield* run.runTo([], target);
    }
    return { reason: this.run.ended ? 'end' : 'arrived' };
  }

  /**
   * Moves as `forward` does, or as `back` if `count` is negative. A short step may be only a glance,
   * which leaves the run where it is. Then `recall` has the answer to `question`.
   */
  *step(wanted: Distance, count: number, question: Question<unknown>): Motion<Stop> {
    // Inside a TLB handler, each of its instructions is a moment.
    const distance = wanted === 'instruction' && this.isInHandler ? 'moment' : wanted;
    if (isNear(distance) && (yield* this.glance(distance, count, question)))
      return { reason: 'arrived' };
    if (count > 0) return yield* this.forward(distance, count);
    invariant(distance !== 'line' && distance !== 'return', 'the step has a reverse');
    return yield* this.back(distance, -count);
  }

  /** Has the next review answer a question, since it is likely to be asked again. */
  expect(question: Question<unknown>): void {
    this.hindsight.remember(question);
  }

  /** The answer for this moment, if it needs no replay. */
  recall<Answer>(question: Question<Answer>): Answer | undefined {
    this.expect(question);
    return this.isGlancing ? this.hindsight.answerAt(this.position, question) : question.ask();
  }

  /** The answer for this moment. Any replay that it takes answers for the moments before it too. */
  *look<Answer>(question: Question<Answer>): Motion<Answer> {
    const answer = this.recall(question);
    if (answer !== undefined) return answer;
    if (this.isGlancing) yield* this.review();
    return question.ask();
  }

  /** To be called when the answer to any question but `kept` may have changed. */
  forgetAllBut(kept: Question<unknown>): void {
    this.hindsight.forgetAllBut(kept);
  }

  /** Brings the run to the moment that a glance has come to. */
  *settle(): Motion<void> {
    if (this.isGlancing) yield* this.replayTo(this.position);
    this.glancedAt = undefined;
  }

  /**
   * Work for idle time, which makes going back quick: it sends two replicas to just behind this
   * moment, and `spread` more to stand evenly along the timeline.
   */
  *prepare(spread = 0): Motion<void> {
    const { position, timeline, run } = this;
    const behind = Math.floor((position - 2 * REVIEW_SPAN) / TRAIL) * TRAIL;
    const along = Array.from({ length: spread }, (_, i) => (spread - i) / (spread + 1));
    const positions = [behind, behind, ...along.map((part) => Math.floor(part * timeline.end))];
    if (run.isSlowToReplay)
      yield* this.replicas.place(
        positions.filter((at) => at > 0),
        run,
      );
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

  private get isInHandler(): boolean {
    if (this.isGlancing) return this.hindsight.isInHandlerAt(this.position);
    return !this.run.ended && modeServing(this.run.kernel) !== undefined;
  }

  private newRun(): Run {
    const run = new Run(this.image, this.recording, this.timeline);
    this.onRun.call(run);
    return run;
  }

  private adopt(run: Run): void {
    this.replicas.exchange(run, this.run);
    this.run = run;
    this.glancedAt = undefined;
  }

  private *replayTo(position: number): Motion<void> {
    const run = this.replicas.behind(position);
    yield* run.runTo([], position);
    this.adopt(run);
  }

  /** Takes a step within the window, after a review if that will serve. False if it cannot. */
  private *glance(
    distance: NearDistance,
    count: number,
    question: Question<unknown>,
  ): Motion<boolean> {
    const { hindsight, position } = this;
    const known = (): number | undefined => {
      const target = hindsight.find(position, distance, count);
      return target !== undefined && hindsight.answerAt(target, question) ? target : undefined;
    };
    hindsight.remember(question);
    if (count > 0 && (!this.isGlancing || this.breakpoints.size > 0)) return false;
    const isInSpan = count < 0 && -count * POSITIONS_A_STEP < question.span;
    if (isInSpan && known() === undefined) yield* this.review();
    const target = known();
    this.glancedAt = target ?? this.glancedAt;
    return target !== undefined;
  }

  /** Replays to this moment, and keeps those that lead up to it. */
  private *review(): Motion<void> {
    const { position } = this;
    const replica = this.replicas.behind(position - REVIEW_SPAN - 1);
    yield* this.hindsight.review(replica, this.start, position, (look) => {
      const { run, glancedAt } = this;
      this.run = replica;
      this.glancedAt = undefined;
      try {
        look();
      } finally {
        this.run = run;
        this.glancedAt = glancedAt;
      }
    });
    if (this.isGlancing) this.adopt(replica);
    else this.replicas.finishWith(replica);
  }

  /** Finds the `count`th last stop between two positions. */
  private *scout(
    distance: BackDistance,
    count: number,
    from: number,
    until: number,
  ): Motion<Sighting | undefined> {
    const run = this.replicas.behind(from);
    yield* run.runTo([], from);
    const breakpoints = distance === 'breakpoint' ? this.breakpoints : [];
    const found = yield* new Stops(run, distance, breakpoints).last(count, this.start, until);
    this.replicas.finishWith(run);
    return found;
  }
}

function isNear(distance: Distance): distance is NearDistance {
  return distance === 'moment' || distance === 'instruction';
}
