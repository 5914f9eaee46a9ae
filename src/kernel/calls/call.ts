import type { SystemCallName } from '../../isa/system-calls.js';
import { type KernelTask, Termination } from '../ground/task.js';
import type { Process } from '../records/process.js';

export const FAILED = -1;

/** A system call in progress. Its process has the CPU whenever its handler runs. */
export interface Call {
  readonly process: Process;
  /** For results beyond `$v0`. */
  readonly registers: Int32Array;
  readonly a0: number;
  readonly a1: number;
  readonly a2: number;
  readonly a3: number;
}

/** A number goes to `$v0`. A handler that can sleep or fault is a generator. */
export type Handler = (call: Call) => number | void | KernelTask<number | void>;

/** Some calls that belong together. */
export type Family<Names extends SystemCallName> = Readonly<Record<Names, Handler>>;

export function status(succeeded: boolean): number {
  return succeeded ? 0 : FAILED;
}

export function exitWith(code: number): never {
  throw Termination.exit(code);
}
