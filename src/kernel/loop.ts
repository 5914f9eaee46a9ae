import { type Engine, SPLIT_AT } from '../machine/cpu.js';
import { invariant, PagewalkError } from '../support/errors.js';
import { hex } from '../support/format.js';
import { Termination, WaitQueue } from './ground/task.js';
import type { Kernel } from './kernel.js';
import type { Process } from './records/process.js';
import { blamedInstruction, fatalException } from './services/diagnosis.js';
import { blameDialect } from './services/dialects.js';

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
  /** Whether the CPU is in the middle of user code, or of a TLB handler that it has trapped to. */
  private onCpu = false;
  private devicesDue = false;

  constructor(
    private readonly kernel: Kernel,
    private readonly engine: Engine,
  ) {}

  get inUserMode(): boolean {
    return this.onCpu && !this.kernel.handler?.serving;
  }

  /** Does the next piece of work. User code runs until `Cpu.instructions` reaches `limit`. */
  step(limit: number): Halt | undefined {
    const { hardware, lifecycle, processes, scheduler, turns } = this.kernel;
    const process = scheduler.current;
    if (process && this.kernel.handler?.serving) return this.continueHandler(process);
    if (process && this.onCpu) return this.runUser(process, limit);
    if (process?.task) return this.continueTask(process);
    if (processes.living.size === 0) return 'finished';

    if (this.devicesDue) hardware.pollDevices();
    this.devicesDue = false;
    if (hardware.interrupts.length > 0) this.takeInterrupt();
    else if (turns.background?.awake) turns.background.run();
    else if (!process) this.dispatchOrIdle();
    else if (process.termination) process.task = lifecycle.exit(process, process.termination);
    else if (process.errands.length > 0) process.task = process.errands.shift();
    else if (!turns.admission?.park(process) && !scheduler.preempt()) this.onCpu = true;
    return undefined;
  }

  private runUser(process: Process, limit: number): Halt | undefined {
    const { handler, hardware, log, refills, scheduler, turns } = this.kernel;
    const { cpu, exception } = hardware;
    const { alarm } = turns;
    for (;;) {
      const before = cpu.instructions;
      const untilAlarm = alarm
        ? alarm.dueAt(process) - scheduler.instructionsOf(process)
        : Infinity;
      if (untilAlarm <= 0) {
        scheduler.credit();
        alarm?.ring(process);
        return undefined;
      }
      const stop = this.engine.run(Math.min(limit, before + untilAlarm));
      if (cpu.instructions > before && !cpu.inDelaySlot) process.fruitlessTraps = 0;
      if (stop === 'limit' && cpu.instructions < limit) continue;
      if (stop === 'limit' || stop === 'tripwire') return 'instructions';
      if (stop === 'event') {
        this.devicesDue = true;
        break;
      }
      process.trapPc = exception.pc;
      if (++process.fruitlessTraps > MOST_FRUITLESS_TRAPS) throw this.endlessTraps(process);
      if (handler?.enter(process)) return undefined;
      if (!exception.refill || !refills.handle(process)) {
        this.startTask(process);
        break;
      }
      // Only an observer can want to stop after a refill.
      if (log.active) return undefined;
    }
    return this.leaveUser(process);
  }

  private continueHandler(process: Process): undefined {
    if (this.kernel.handler?.advance() !== 'kernel') return undefined;
    this.startTask(process);
    return this.leaveUser(process);
  }

  private leaveUser(process: Process): undefined {
    const { hardware, holds, scheduler } = this.kernel;
    const { cpu } = hardware;
    this.onCpu = false;
    scheduler.credit();
    holds.releaseIfRetired(process);
    // A double that lies in two pages is moved in halves, and is done with the first page.
    const halfDone = cpu.registers[SPLIT_AT] && process.space.mappingAt(cpu.registers[SPLIT_AT]);
    if (halfDone) holds.drop(process, halfDone.page);
    return undefined;
  }

  /** The general exception vector. */
  private startTask(process: Process): void {
    const { calls, faults, hardware, meter, programHandlers } = this.kernel;
    if (programHandlers.deliver(process)) return;
    switch (hardware.exception.name) {
      case 'TLBL':
      case 'TLBS':
      case 'Mod':
        process.task = faults.handle(process);
        break;
      case 'Sys':
        process.task = calls.handle(process);
        this.devicesDue = true;
        break;
      default:
        process.trapPc = blamedInstruction(hardware);
        meter.charge('systemCalls', 'trapEntry');
        this.end(process, fatalException(process, hardware));
    }
  }

  /** Ends a process for what it has done itself. */
  private end(process: Process, termination: Termination): void {
    const { lifecycle, programHandlers } = this.kernel;
    const explained = blameDialect(process, programHandlers.locate(process, termination));
    process.task = lifecycle.rescue(process, explained) ?? lifecycle.exit(process, explained);
  }

  private continueTask(process: Process): Halt | undefined {
    const { log, scheduler } = this.kernel;
    try {
      let next = process.task?.next();
      while (next?.value === false) next = process.task?.next();
      if (!next || next.done) process.task = undefined;
      else if (next.value === 'input') return 'input';
      else if (next.value instanceof WaitQueue) scheduler.sleepOn(next.value);
      else log.emit(next.value);
    } catch (thrown) {
      if (!(thrown instanceof Termination)) throw thrown;
      this.end(process, thrown);
    }
    if (!scheduler.current) this.devicesDue = true;
    return undefined;
  }

  private takeInterrupt(): void {
    const { hardware, meter } = this.kernel;
    const [{ source, handler }] = hardware.interrupts.splice(0, 1);
    meter.charge(source === 'disk' ? 'paging' : 'scheduling', 'interrupt');
    handler();
  }

  private dispatchOrIdle(): void {
    const { hardware, scheduler, stats, turns } = this.kernel;
    if (scheduler.dispatch()) return;
    const waitingForDisk = hardware.disk.busy;
    if (!waitingForDisk && turns.admission?.admitAny()) return;
    turns.onIdle.call();
    if (scheduler.ready.length > 0) return;
    const before = hardware.clock.idle;
    invariant(hardware.idle(), 'something will wake a sleeping process');
    if (waitingForDisk) stats.diskWaitCycles += hardware.clock.idle - before;
    this.devicesDue = true;
  }

  private endlessTraps(process: Process): PagewalkError {
    const { handler, hardware, scheme } = this.kernel;
    if (handler) return handler.neverGetsThrough(process, MOST_FRUITLESS_TRAPS);
    const { access, badAddress, pc } = hardware.exception;
    return new PagewalkError(
      'data',
      `tracking scheme ${scheme.name} never lets the ${access} at ${hex(badAddress)} succeed: the instruction at ${hex(pc)} has trapped ${MOST_FRUITLESS_TRAPS} times in a row; touch() must leave an entry that allows the access, and drop a TLB entry that does not`,
    );
  }
}
