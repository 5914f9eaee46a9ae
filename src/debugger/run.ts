/**
 * One run from the start, seen as a series of moments. There is a moment before each attempt at an
 * instruction, and one after each piece of kernel work that reports an event.
 *
 * A moment's position is a number that only grows, and is the same in every replay:
 *
 *   3 × (instructions + 2 × events) + (0 in the kernel, 1 in user code, 2 at the end)
 *
 * An event counts double because a fault in a delay slot takes one instruction back.
 */
import type { Image } from '../isa/image.js';
import type { Kernel } from '../kernel/kernel.js';
import type { SystemEvent } from '../kernel/ground/events.js';
import type { Process } from '../kernel/records/process.js';
import { Tripwires } from '../machine/tripwires.js';
import { PagewalkError } from '../support/errors.js';
import { System, type SystemState } from '../system/system.js';
import { Journal } from './journal.js';
import type { Recording } from './recording.js';
import type { Timeline } from './timeline.js';

/** More than twice what one instruction, with two walks, adds to the position. */
const STRIDE = 32;
const SPRINT = { instructions: 1_000_000, steps: 10_000 };
/** A motion yields after this many moments' worth of the host's time: some tens of milliseconds. */
const EFFORT_PER_YIELD = 20_000;
const SPRINTED_INSTRUCTIONS_PER_EFFORT = 50;

/**
 * Work that may be long. It yields `busy` now and then, and `input` when a program waits for some.
 * Whoever drives it may abandon it at any yield.
 */
export type Motion<Result> = Generator<'busy' | 'input', Result, void>;

/** A reason to stop. One that has `atMoment` and no `tripwires` makes the run go an instruction at a time. */
export interface Goal {
  onEvent?(event: SystemEvent): boolean;
  atMoment?(): boolean;
  /** Until the kernel next runs, `atMoment` need be asked only where these stop the CPU. */
  tripwires?(): Tripwires;
}

export class Run {
  readonly system: System;
  readonly journal = new Journal();
  /** What a policy or a tracking scheme did wrong, if that ended the run. */
  failure: PagewalkError | undefined = undefined;
  private state: SystemState = 'ready';
  private inputTaken = 0;
  private faults = 0;
  /** By pid: the position at which its latest fault began. */
  private readonly faultStarts: number[] = [];
  private effort = 0;
  private hasYielded = false;
  /** How many events came before those of this moment. */
  private earlierEvents = 0;
  /** The instruction that the latest event came in, and how many events came before that one's first. */
  private eventful = { instruction: -1, earlierEvents: 0 };
  private goals: readonly Goal[] = [];
  private reached: Goal | undefined = undefined;
  /** During a sprint, the position from which any event ends it. */
  private pauseAt: number | undefined = undefined;
  private pausedAtMoment = false;

  constructor(
    image: Image,
    private readonly recording: Recording,
    private readonly timeline: Timeline,
  ) {
    const options = recording.replayOptions();
    this.system = new System(image, {
      ...options,
      onOutput: (bytes, stream, pid) => {
        this.journal.print(stream, bytes);
        options.onOutput?.(bytes, stream, pid);
      },
    });
    this.system.onEvent((event) => this.notice(event));
  }

  get kernel(): Kernel {
    return this.system.kernel;
  }

  get position(): number {
    const { system, journal } = this;
    const phase = this.ended ? 2 : system.inUserMode ? 1 : 0;
    return 3 * (system.instructions + 2 * journal.count) + phase;
  }

  get ended(): boolean {
    return this.state === 'finished';
  }

  /** Whether a user would notice the time that it takes to come this far again. */
  get isSlowToReplay(): boolean {
    return this.hasYielded;
  }

  get needsInput(): boolean {
    return this.state === 'input';
  }

  /** The process that is about to try an instruction, if this is such a moment. */
  get running(): Process | undefined {
    return this.system.inUserMode && !this.ended ? this.kernel.scheduler.current : undefined;
  }

  /** As `running`, but not when it tries an instruction again after a trap. */
  get arriving(): Process | undefined {
    const process = this.running;
    return process && !this.journal.isRetry(this.kernel, process) ? process : undefined;
  }

  /** The events that led from the last moment to this one. */
  get latestEvents(): SystemEvent[] {
    return this.journal.last(this.journal.count - this.earlierEvents);
  }

  /** The process that this moment is about. */
  get subject(): Process {
    const { scheduler, processes } = this.kernel;
    const pid = this.journal.last(1).at(0)?.pid;
    const lastHeardOf = pid ? processes.byPid(pid) : scheduler.loaded;
    return scheduler.current ?? lastHeardOf ?? processes.all[0];
  }

  /** Goes on until one of `goals` is met, and returns it; or until position `until`, or the end. */
  *runTo(goals: readonly Goal[], until = Infinity): Motion<Goal | undefined> {
    const careful = goals.filter((goal) => goal.atMoment);
    while (!this.ended && this.position < until) {
      if (this.needsInput && !this.feed()) {
        yield 'input';
      } else if (++this.effort > EFFORT_PER_YIELD) {
        this.effort = 0;
        this.hasYielded = true;
        yield 'busy';
      } else {
        const reached = this.move(goals, careful, until - this.position);
        this.timeline.reach(this.position);
        if (reached) return reached;
      }
    }
    return undefined;
  }

  private move(goals: readonly Goal[], careful: readonly Goal[], room: number): Goal | undefined {
    this.goals = goals;
    this.reached = undefined;
    try {
      if (this.system.rehearsing) this.rehearse();
      else if (room < 2 * STRIDE) this.tick();
      else if (careful.length === 0) this.sprint(room, undefined);
      else if (!this.system.inUserMode || careful.some((goal) => !goal.tripwires)) this.tick();
      else this.sprint(room, Tripwires.join(careful.flatMap((goal) => goal.tripwires?.() ?? [])));
    } catch (thrown) {
      if (!(thrown instanceof PagewalkError)) throw thrown;
      this.failure = thrown;
      this.state = 'finished';
    }
    if (this.state !== 'ready' || this.system.rehearsing) return undefined;
    // Every goal sees every moment, since some keep state.
    for (const goal of careful) if (goal.atMoment?.()) this.reached ??= goal;
    return this.reached;
  }

  /** A policy that needs the future first runs the program unseen. */
  private rehearse(): void {
    this.state = this.system.runSlice();
    this.effort = EFFORT_PER_YIELD;
  }

  /** Goes to the next moment. */
  private tick(): void {
    const { system, journal } = this;
    this.earlierEvents = journal.count;
    do this.state = system.advance(1, 1);
    while (this.state === 'ready' && !system.inUserMode && journal.count === this.earlierEvents);
  }

  /**
   * Goes at full speed to some later moment, at most `room` away. Events may use up half of that.
   * With tripwires, it goes no further than the first of them or the kernel's next work.
   */
  private sprint(room: number, tripwires: Tripwires | undefined): void {
    const { system, journal } = this;
    const { cpu } = this.kernel.hardware;
    // The translator starts afresh whenever they are replaced.
    if (!tripwires?.equals(cpu.tripwires)) cpu.tripwires = tripwires;
    const before = { instructions: system.instructions, events: journal.count };
    this.pauseAt = this.position + room / 2;
    this.pausedAtMoment = false;
    const instructions = Math.min(SPRINT.instructions, Math.floor(room / STRIDE));
    this.state = system.advance(instructions, tripwires ? 1 : SPRINT.steps);
    this.pauseAt = undefined;
    if (!this.pausedAtMoment) {
      const { instruction, earlierEvents } = this.eventful;
      const lastHadEvents = tripwires && instruction === system.instructions - 1;
      this.earlierEvents = lastHadEvents ? Math.max(earlierEvents, before.events) : journal.count;
      const isBetweenMoments = !system.inUserMode && this.earlierEvents === journal.count;
      if (this.state === 'ready' && isBetweenMoments) this.tick();
    }
    this.effort += journal.count - before.events;
    this.effort += (system.instructions - before.instructions) / SPRINTED_INSTRUCTIONS_PER_EFFORT;
  }

  private notice(event: SystemEvent): void {
    const { journal } = this;
    const instruction = this.system.instructions;
    if (instruction !== this.eventful.instruction)
      this.eventful = { instruction, earlierEvents: journal.count };
    journal.add(event, this.kernel);
    if (journal.faultBegan) this.faultStarts[event.pid] = this.position;
    if (event.type === 'fault')
      this.timeline.addFault(++this.faults, this.faultStarts[event.pid], event.kind === 'major');
    for (const goal of this.goals) if (goal.onEvent?.(event)) this.reached ??= goal;
    if (this.pauseAt === undefined || (!this.reached && this.position < this.pauseAt)) return;
    this.system.pause();
    // The CPU goes on after a walk that succeeds, so the pause may come between two moments.
    if (this.pausedAtMoment || (event.type === 'walk' && event.outcome !== 'fault')) return;
    this.pausedAtMoment = true;
    this.earlierEvents = journal.count - 1;
  }

  /** Gives the system the next piece of recorded input. False if there is none yet. */
  private feed(): boolean {
    const piece = this.recording.input.at(this.inputTaken);
    if (piece) {
      this.inputTaken++;
      this.journal.print('stdin', piece);
      this.system.provideInput(piece);
    } else if (this.recording.inputEnded) {
      this.system.endInput();
    } else {
      return false;
    }
    this.state = 'ready';
    return true;
  }
}
