import type { Image } from '../isa/image.js';
import type { FileStore } from '../kernel/ground/host.js';
import type { Kernel } from '../kernel/kernel.js';
import { auditForLeaks } from '../instruments/audit.js';
import type { EventListener } from '../kernel/ground/event-log.js';
import { FutureRecorder, KnownFuture } from '../instruments/future.js';
import type { BulkListener, ReferenceListener } from '../instruments/references.js';
import type { Machine } from '../machine/machine.js';
import { boot, type Booted, type RunOptions } from './boot.js';
import { buildReport } from './build-report.js';
import { caveatsOf } from './caveats.js';
import { freeRunOptions, Inputs } from './free-run.js';
import { Phases } from './phases.js';
import type { Limit, Report } from './report.js';
import { SecondRun } from './second-run.js';
import type { Config } from './settings/table.js';
import { Transcript } from './transcript.js';

/** Beyond this, a double could no longer count single cycles for long. */
const LAST_CYCLE = 2 ** 52;
/** A slice ends after so many instructions or so much of the host's time, which changes no count. */
const SLICE = { instructions: 1_000_000, milliseconds: 20 };
const STEPS_BETWEEN_CLOCK_READS = 16;

/** `ready` can go on, `input` can once it is given some, and `finished` has ended or met a limit. */
export type SystemState = 'ready' | 'input' | 'finished';

/**
 * Why a system runs: for itself, to learn the future for `min`, or to measure a slowdown against.
 * A `trial` runs for itself, but makes no second run for a slowdown that nobody will read.
 */
type Purpose = 'user' | 'trial' | 'rehearsal' | 'free paging';

/**
 * A machine, its kernel and its processes, to run whole or a step at a time. However it is driven
 * and whoever listens, it ends with the same report.
 */
export class System {
  private readonly booted: Booted;
  private readonly transcript = new Transcript();
  private readonly phases = new Phases();
  private readonly warnings: string[] = [];
  /** The first run of a policy that needs the future, until it ends. */
  private rehearsal: System | undefined = undefined;
  private readonly inputs = new Inputs();
  private readonly secondRun: SecondRun<System> = new SecondRun<System>(this, () =>
    this.startFreeRun(),
  );
  /** @internal What stopped the run, if its processes did not end. */
  limit: Limit | undefined = undefined;
  private ended = false;
  private paused = false;
  private seconds = 0;
  private failure: unknown = undefined;

  /** Throws a `PagewalkError` if the settings are wrong, or make no machine for these programs. */
  constructor(image: Image, options?: RunOptions);
  /** @internal */
  constructor(image: Image, options: RunOptions, purpose: Purpose, framesToTell?: number);
  constructor(
    private readonly image: Image,
    private readonly options: RunOptions = {},
    private readonly purpose: Purpose = 'user',
    framesToTell?: number,
  ) {
    this.booted = boot(
      image,
      options,
      {
        files: options.files && this.inputs.record(options.files),
        sysroot: options.sysroot,
        framesToTell,
        output: (pid, stream, bytes) => {
          this.transcript.add(pid, stream, bytes);
          options.onOutput?.(bytes, stream, pid);
        },
        warn: (message) => this.warn(message),
        mark: (name) => this.phases.mark(this.kernel, name),
      },
      purpose === 'free paging',
    );
    if (purpose === 'rehearsal') this.booted.references.future = new FutureRecorder();
    else if (this.kernel.policy.needsFuture) {
      const silent = {
        ...options,
        input: undefined,
        onOutput: undefined,
        onWarning: undefined,
        check: false,
      };
      this.rehearsal = new System(
        image,
        { ...silent, files: options.files && readOnly(options.files) },
        'rehearsal',
      );
    }
    if (options.input !== undefined) {
      this.provideInput(options.input);
      this.endInput();
    }
  }

  /** The settings in force. */
  get config(): Config {
    return this.booted.config;
  }

  /** @internal */
  get machine(): Machine {
    return this.booted.machine;
  }

  /** @internal */
  get kernel(): Kernel {
    return this.booted.kernel;
  }

  /** @internal Whether the CPU is between two instructions of a process, with no kernel work due. */
  get inUserMode(): boolean {
    return this.booted.loop.inUserMode;
  }

  /** @internal Whether it has yet to finish the silent first run that tells its policy the future. */
  get rehearsing(): boolean {
    return this.rehearsal !== undefined;
  }

  /** Instructions retired so far. */
  get instructions(): number {
    return this.machine.cpu.instructions;
  }

  /** Simulated time so far. */
  get cycles(): number {
    return this.machine.clock.now;
  }

  /** Runs until it finishes, needs input, is paused, or has retired `instructions` more. */
  run(instructions = Infinity): SystemState {
    return this.advance(instructions, Infinity);
  }

  /** Retires one instruction, with all the faults that it takes. */
  step(): SystemState {
    return this.run(1);
  }

  /** Runs for a moment of the host's time, so that a caller can show progress and stay responsive. */
  runSlice(): SystemState {
    if (this.rehearsal && !this.ended)
      return this.rehearse(this.rehearsal, this.rehearsal.runSlice());
    const state = this.advance(SLICE.instructions, Infinity, SLICE.milliseconds);
    return state !== 'finished' || this.settleSlowdown((free) => free.runSlice()) ? state : 'ready';
  }

  /** From a listener: makes `run` return once the kernel's current step is done. */
  pause(): void {
    this.paused = true;
  }

  /** Ends the run where it is. Processes still alive are reported with the status `limit`. */
  stop(why: Limit = 'interrupt'): void {
    this.secondRun.abandon();
    if (this.ended || this.kernel.processes.living.size === 0) return;
    this.limit = why;
    this.ended = true;
  }

  provideInput(input: string | Uint8Array): void {
    const bytes = typeof input === 'string' ? new TextEncoder().encode(input) : input;
    this.kernel.console.provide(bytes);
    this.inputs.console.push(bytes);
    this.rehearsal?.provideInput(bytes);
  }

  endInput(): void {
    this.kernel.console.endInput();
    this.rehearsal?.endInput();
  }

  /** Calls `listener` at each step of the kernel's work. Returns a function that stops it. */
  onEvent(listener: EventListener): () => void {
    return this.kernel.log.listen(listener);
  }

  /** Calls `listener` at each access to a page, which slows the host. Returns a function that stops it. */
  onReference(listener: ReferenceListener): () => void;
  /** @internal */
  onReference(listener: ReferenceListener, inBulk: BulkListener): () => void;
  onReference(listener: ReferenceListener, inBulk?: BulkListener): () => void {
    return this.booted.references.listen(listener, inBulk);
  }

  /** The run so far. */
  report(): Report {
    const { config, machine, kernel, engineUse, firstTries, sharing, callers } = this.booted;
    if (this.ended) this.settleSlowdown((free) => free.run());
    const { transcript, limit, warnings, seconds } = this;
    return buildReport({
      config,
      machine,
      kernel,
      firstTries,
      sharing,
      callers,
      transcript,
      limit,
      warnings,
      slowdown: this.secondRun.slowdown,
      phases: this.phases.report(kernel),
      host: { seconds, ...engineUse() },
    });
  }

  /** @internal Lets the next system have this one's memory. This one must not be used again. */
  release(): void {
    this.machine.arena.release();
  }

  /** @internal Runs until `instructions` more have retired, the kernel has taken `steps`, or time is up. */
  advance(instructions: number, steps: number, milliseconds = Infinity): SystemState {
    if (this.failure) throw this.failure;
    if (
      this.rehearsal &&
      !this.ended &&
      this.rehearse(this.rehearsal, this.rehearsal.run()) === 'input'
    )
      return 'input';
    const started = performance.now();
    try {
      return this.takeSteps(this.instructions + instructions, steps, started + milliseconds);
    } catch (error) {
      // The kernel stopped in the middle of something, so the system cannot go on.
      throw (this.failure = error);
    } finally {
      this.seconds += (performance.now() - started) / 1000;
    }
  }

  private takeSteps(target: number, steps: number, deadline: number): SystemState {
    const { config, kernel, loop, machine } = this.booted;
    const most = config.limits.instructions === 'none' ? Infinity : config.limits.instructions;
    this.paused = false;
    for (let step = 1; step <= steps && !this.ended && !this.paused; step++) {
      const timed = deadline < Infinity && step % STEPS_BETWEEN_CLOCK_READS === 0;
      if (timed && performance.now() > deadline) break;
      const halt = loop.step(Math.min(target, most));
      if (halt === 'input') return 'input';
      if (halt === 'finished') this.finish();
      else if (halt === 'instructions' && this.instructions < most) return 'ready';
      else if (halt === 'instructions' && this.pastTheCode) loop.step(most + 1);
      else if (halt === 'instructions') this.stop('instructions');
      else if (kernel.console.overflowed) this.stop('output');
      else if (machine.clock.idle > LAST_CYCLE) this.stop('clock');
    }
    return this.ended ? 'finished' : 'ready';
  }

  /** Whether the next fetch must end the process, as it does after `main` returns. */
  private get pastTheCode(): boolean {
    const { pc, code, handler } = this.machine.cpu;
    // A handler would hear of that fetch, and the process would go on.
    return !handler && (pc < code.start || pc >= code.end);
  }

  private finish(): void {
    const { kernel, references } = this.booted;
    this.ended = true;
    if (references.future instanceof KnownFuture) references.future.expectEnd();
    if (this.options.check) auditForLeaks(kernel);
    for (const caveat of caveatsOf(kernel, this.config)) this.warn(caveat);
  }

  private warn(message: string): void {
    this.warnings.push(message);
    this.options.onWarning?.(message);
  }

  /** Once the run has ended: estimates, or lets `drive` advance a second run. False until that ends. */
  private settleSlowdown(drive: (free: System) => SystemState): boolean {
    return this.purpose !== 'user' || this.secondRun.settle((free) => drive(free) === 'finished');
  }

  private startFreeRun(): System {
    const { image, options, config, inputs, instructions } = this;
    const size = { pages: this.kernel.coreMap.firstArrivals, instructions };
    // A program that sizes its work by the number of frames must do the same work again.
    const free = new System(
      image,
      freeRunOptions(options, config, inputs, size),
      'free paging',
      config.frames,
    );
    for (const piece of inputs.console) free.provideInput(piece);
    free.endInput();
    return free;
  }

  /** Takes over what the first run learnt, once that has finished. */
  private rehearse(rehearsal: System, state: SystemState): SystemState {
    if (state !== 'finished') return state;
    const { future } = rehearsal.booted.references;
    if (future instanceof FutureRecorder) this.booted.references.future = future.finish();
    this.seconds += rehearsal.seconds;
    rehearsal.release();
    this.rehearsal = undefined;
    return 'ready';
  }
}

/** The same files, with writes thrown away. */
export function readOnly(files: FileStore): FileStore {
  return {
    resolve: (name) => files.resolve(name),
    read: (name, limit) => files.read(name, limit),
    list: (name) => files.list?.(name),
    write() {},
    remove() {},
    makeFolder: files.makeFolder && (() => {}),
  };
}

/** Runs a program to its end, or to a limit in the settings. */
export function run(image: Image, options: RunOptions = {}): Report {
  const system = new System(image, { ...options, input: options.input ?? '' });
  try {
    system.run();
    return system.report();
  } finally {
    system.release();
  }
}
