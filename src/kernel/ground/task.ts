import type { KernelEvent } from './events.js';
import type { Stopwatch, Wait } from './waits.js';

/** As much of a process as sleeping needs. */
export interface Sleeper {
  readonly pid: number;
  readonly stopwatch: Stopwatch;
  sleepingOn: WaitQueue | undefined;
  /** How it ends. Once set, it dies at its next chance. */
  termination: Termination | undefined;
}

/** Processes that sleep until something happens. A woken process checks again what it waited for. */
export class WaitQueue {
  sleepers: Sleeper[] = [];

  /** `wait` is what a fault's time here counts as, unless whoever ends it says otherwise. */
  constructor(readonly wait: Wait = 'cpu') {}
}

/** The report of one step of the kernel's work, or false when nobody listens. */
export type Step = KernelEvent | false;

/**
 * Kernel work done for a process, written as a generator so that it can stop in the middle.
 *
 * - Yielding a `WaitQueue` puts the process to sleep. Anything may change before it continues.
 * - Yielding a `Step` reports it. Nothing else runs, but a debugger may stop there.
 * - Yielding `'input'` waits for the console, with the simulated clock stopped.
 */
export type KernelTask<Result = void> = Generator<WaitQueue | Step | 'input', Result, void>;

/** Why the kernel kills a process, and the exit code that a shell would show for it. */
export const KILL_CODES = {
  'illegal-instruction': 132,
  trap: 133,
  'bus-error': 135,
  overflow: 136,
  'division-by-zero': 136,
  'floating-point': 136,
  'out-of-memory': 137,
  'bad-address': 139,
  /** Its number is added. */
  signal: 128,
} as const;

export type KillReason = keyof typeof KILL_CODES;

/** Thrown inside a task to end its process. */
export class Termination {
  private constructor(
    readonly exitCode: number,
    readonly kill?: {
      readonly reason: KillReason;
      readonly cause: string;
      readonly address?: number;
    },
  ) {}

  static exit(code: number): Termination {
    return new Termination(code);
  }

  static kill(reason: KillReason, cause: string, address?: number): Termination {
    return new Termination(KILL_CODES[reason], { reason, cause, address });
  }

  static signal(number: number, cause: string): Termination {
    return new Termination(KILL_CODES.signal + number, { reason: 'signal', cause });
  }

  /** The same end, with its cause told in other words. */
  retold(tell: (cause: string) => string): Termination {
    const { kill } = this;
    return kill ? new Termination(this.exitCode, { ...kill, cause: tell(kill.cause) }) : this;
  }
}

/** Sleeps on `queue`. A process that is killed meanwhile does not return, so it must own nothing. */
export function* sleep(process: Sleeper, queue: WaitQueue): KernelTask {
  if (!process.termination) yield queue;
  if (process.termination) throw process.termination;
}
