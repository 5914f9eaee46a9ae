import type { Kernel } from '../kernel.js';
import type { Process } from '../process/process.js';
import type { KernelTask } from '../ground/task.js';

export const FAILED = -1;

/** A system call in progress. Its process has the CPU whenever its handler runs. */
export interface Call {
  readonly kernel: Kernel;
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
