import { sourceLineAt } from '../../isa/image.js';
import { hex } from '../../support/format.js';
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

/** Tells the program's author, once for each `kind`, and names the line of the call. */
export function warn({ kernel, process }: Call, kind: string, message: string): void {
  const source = sourceLineAt(process.program.image, process.trapPc);
  const place = source ? `${source.file}:${source.line}` : hex(process.trapPc);
  kernel.console.warnOnce(kind, `${place}: ${message}`);
}
