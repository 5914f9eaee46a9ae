import { REGISTER_COUNT } from '../../machine/cpu.js';
import type { ProgramHandler } from '../../machine/program-handler.js';
import type { AddressSpace } from './address-space.js';
import type { Page } from './page.js';
import { noFaults } from '../ground/statistics.js';
import type { JavaRandom } from './java-random.js';
import { type KernelTask, type Sleeper, type Termination, WaitQueue } from '../ground/task.js';
import { Stopwatch } from '../ground/waits.js';
import type { Program } from './program.js';
import type { OpenFile } from './file.js';

export const HIGHEST_PRIORITY = 100;

export type ProcessState = 'ready' | 'running' | 'sleeping' | 'suspended' | 'ended';

export class Process implements Sleeper {
  state: ProcessState = 'ready';
  /** Saved while another process has the CPU. */
  readonly registers = new Int32Array(REGISTER_COUNT);
  pc = 0;
  /** The instruction that last entered the kernel. */
  trapPc = 0;
  /** Its `.ktext` and `.kdata`, if its program has any. */
  handler: ProgramHandler | undefined = undefined;
  /** The kernel work that it is in the middle of. Without any, it runs its own code. */
  task: KernelTask | undefined = undefined;
  /** Kernel work to do before it next runs its own code. */
  readonly errands: KernelTask[] = [];
  sleepingOn: WaitQueue | undefined = undefined;
  termination: Termination | undefined = undefined;
  /** It is giving back what it owns, and will not run its own code again. */
  exiting = false;

  parent: Process | undefined = undefined;
  /** Until `wait` collects them. */
  readonly children: Process[] = [];
  readonly childEnded = new WaitQueue();
  readonly descriptors = new Map<number, OpenFile>();
  readonly generators = new Map<number, JavaRandom>();

  /** See `Holds`. */
  readonly held: Page[] = [];
  heldSince = 0;
  readonly stopwatch = new Stopwatch();
  /** Traps since it last retired an instruction or slept. */
  fruitlessTraps = 0;

  instructions = 0;
  references = 0;
  tlbMisses = 0;
  cpuCycles = 0;
  /** The part of `cpuCycles` that was the kernel's. */
  kernelCycles = 0;
  readonly faults = noFaults();
  faultCycles = 0;
  peakWorkingSet = 0;
  suspensions = 0;
  startCycle = 0;
  endCycle = 0;

  constructor(
    readonly pid: number,
    readonly program: Program,
    readonly space: AddressSpace,
    /** Its weight, from 1: it sets the length of its turn, and its share of frames by `priority`. */
    public priority: number,
  ) {}
}
