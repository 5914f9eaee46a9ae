import type { Engine } from '../machine/cpu.js';
import { invariant, PagewalkError } from '../support/errors.js';
import { hex } from '../support/format.js';
import type { Kernel } from './kernel.js';
import { handleFault } from './memory/fault.js';
import { refill } from './memory/refill.js';
import { blamedInstruction, fatalException } from './process/diagnosis.js';
import type { Process } from './process/process.js';
import { Retries } from './process/retries.js';
import { handleSystemCall } from './syscalls/dispatch.js';
import { Termination, WaitQueue } from './ground/task.js';

/** No working tracking scheme traps this often for one instruction. */
const MOST_FRUITLESS_TRAPS = 1000;

/** Why `step` could not go on. */
export type Halt = 'instructions' | 'input' | 'finished';

/**
 * What the CPU does next: user code, a step of a kernel task, an interrupt, or nothing until one
 * comes. All state is in fields, so the host may stop between any two steps and change no count.
 *
 * A kernel task is never interrupted. Interrupts are taken after a backward branch, after a system
 * call and when a process gives up the CPU, but never between a fault and the retry that it allows.
 */
export class KernelLoop {
  /** Whether the CPU is in the middle of user code. */
  inUserMode = false;
  private devicesDue = false;
  private readonly retries: Retries;

  constructor(
    private readonly kernel: Kernel,
    engine: Engine,
  ) {
    this.retries = new Retries(kernel, engine);
  }

  /** Does the next piece of work. User code runs until `Cpu.instructions` reaches `limit`. */
  step(limit: number): Halt | undefined {
    const { hardware, scheduler, daemon, loadControl, processes } = this.kernel;
    const process = scheduler.current;
    if (process && this.inUserMode) return this.runUser(process, limit);
    if (process?.task) return this.continueTask(process);
    if (processes.living.size === 0) return 'finished';

    if (this.devicesDue) hardware.pollDevices();
    this.devicesDue = false;
    if (hardware.interrupts.length > 0) this.takeInterrupt();
    else if (daemon?.awake) daemon.run();
    else if (!process) this.dispatchOrIdle();
    else if (process.termination) process.task = processes.exit(process, process.termination);
    else if (!loadControl?.park(process) && !scheduler.preempt()) this.inUserMode = true;
    return undefined;
  }

  private runUser(process: Process, limit: number): Halt | undefined {
    const { kernel } = this;
    const { scheduler, workingSets } = kernel;
    const { cpu, exception } = kernel.hardware;
    for (;;) {
      const before = cpu.instructions;
      const untilSample =
        (workingSets?.nextSample(process) ?? Infinity) - scheduler.instructionsOf(process);
      if (untilSample <= 0) {
        scheduler.credit();
        workingSets?.sampleOwn(process);
        return undefined;
      }
      const stop = this.retries.run(process, Math.min(limit, before + untilSample));
      if (cpu.instructions > before && !cpu.inDelaySlot) process.fruitlessTraps = 0;
      if (stop === 'limit' && cpu.instructions < limit) continue;
      if (stop === 'limit') return 'instructions';
      if (stop === 'event') {
        this.devicesDue = true;
        break;
      }
      process.trapPc = exception.pc;
      if (++process.fruitlessTraps > MOST_FRUITLESS_TRAPS) throw this.endlessTraps();
      if (!exception.refill || !refill(kernel, process)) {
        this.startTask(process);
        break;
      }
      // Only an observer can want to stop after a refill.
      if (kernel.log.active) return undefined;
    }
    this.inUserMode = false;
    kernel.scheduler.credit();
    kernel.holds.releaseIfRetired(process);
    return undefined;
  }

  /** The general exception vector. */
  private startTask(process: Process): void {
    const { kernel } = this;
    const { exception } = kernel.hardware;
    switch (exception.name) {
      case 'TLBL':
      case 'TLBS':
      case 'Mod':
        process.task = handleFault(kernel, process);
        break;
      case 'Sys':
        process.task = handleSystemCall(kernel, process);
        this.devicesDue = true;
        break;
      default:
        process.trapPc = blamedInstruction(kernel.hardware);
        kernel.stats.charge('systemCalls', kernel.config.costs.trapEntry);
        process.task = kernel.processes.exit(process, fatalException(process, exception));
    }
  }

  private continueTask(process: Process): Halt | undefined {
    const { log, processes, scheduler } = this.kernel;
    try {
      const next = process.task?.next();
      if (!next || next.done) process.task = undefined;
      else if (next.value === 'input') return 'input';
      else if (next.value instanceof WaitQueue) scheduler.sleepOn(next.value);
      else log.emit(next.value);
    } catch (thrown) {
      if (!(thrown instanceof Termination)) throw thrown;
      process.task = processes.exit(process, thrown);
    }
    if (!scheduler.current) this.devicesDue = true;
    return undefined;
  }

  private takeInterrupt(): void {
    const { hardware, stats, config } = this.kernel;
    const [{ source, handler }] = hardware.interrupts.splice(0, 1);
    stats.charge(source === 'disk' ? 'paging' : 'scheduling', config.costs.interrupt);
    handler();
  }

  private dispatchOrIdle(): void {
    const { hardware, scheduler, stats, loadControl } = this.kernel;
    if (scheduler.dispatch()) return;
    const waitingForDisk = hardware.disk.busy;
    if (!waitingForDisk && loadControl?.resumeAny()) return;
    const before = hardware.clock.idle;
    invariant(hardware.idle(), 'something will wake a sleeping process');
    if (waitingForDisk) stats.diskWaitCycles += hardware.clock.idle - before;
    this.devicesDue = true;
  }

  private endlessTraps(): PagewalkError {
    const { hardware, scheme } = this.kernel;
    const { access, badAddress, pc } = hardware.exception;
    return new PagewalkError(
      'data',
      `tracking scheme ${scheme.name} never lets the ${access} at ${hex(badAddress)} succeed: the instruction at ${hex(pc)} has trapped ${MOST_FRUITLESS_TRAPS} times in a row; touch() must leave an entry that allows the access, and drop a TLB entry that does not`,
    );
  }
}
