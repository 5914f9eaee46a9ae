import type { ScheduledEvent } from '../../machine/event-queue.js';
import { invariant } from '../../support/errors.js';
import type { Kernel } from '../kernel.js';
import type { WaitQueue } from '../ground/task.js';
import type { Process, ProcessState } from './process.js';

/** Round robin. A turn lasts one quantum for each point of priority, or until the process sleeps. */
export class Scheduler {
  current: Process | undefined = undefined;
  /** The process whose registers and address space the CPU has. It outlasts `current`. */
  loaded: Process | undefined = undefined;
  readonly ready: Process[] = [];
  private turnOver = false;
  private alarm: ScheduledEvent | undefined = undefined;
  /** The machine's counts when they were last credited to a process. */
  private readonly credited = { instructions: 0, dataAccesses: 0, tlbMisses: 0, cycle: 0 };

  constructor(private readonly kernel: Kernel) {}

  running(): Process {
    invariant(this.current, 'a process is running');
    return this.current;
  }

  makeReady(process: Process): void {
    process.state = 'ready';
    this.ready.push(process);
    this.startTurn();
  }

  sleepOn(queue: WaitQueue): void {
    const process = this.running();
    process.sleepingOn = queue;
    process.stopwatch.lap('kernel', this.kernel.hardware.clock.now);
    process.fruitlessTraps = 0;
    queue.sleepers.push(process);
    this.kernel.log.emit({ type: 'stop', why: 'sleep' });
    this.leave('sleeping');
  }

  wake(queue: WaitQueue): void {
    if (queue.sleepers.length === 0) return;
    const { sleepers } = queue;
    queue.sleepers = [];
    for (const process of sleepers) {
      this.rouse(process, queue);
    }
  }

  /** Wakes one process, if it sleeps, and leaves the others on its queue. */
  wakeOne(process: Process): void {
    const queue = process.sleepingOn;
    if (!queue) return;
    queue.sleepers.splice(queue.sleepers.indexOf(process), 1);
    this.rouse(process, queue);
  }

  private rouse(process: Process, queue: WaitQueue): void {
    process.stopwatch.lap(queue.wait, this.kernel.hardware.clock.now);
    process.sleepingOn = undefined;
    this.makeReady(process);
  }

  /** Gives up the rest of the turn, on the way back to user mode. */
  endTurn(): void {
    this.turnOver = true;
  }

  /** Takes the CPU from the running process if its turn is over and another wants it. */
  preempt(): boolean {
    if (!this.turnOver) return false;
    this.turnOver = false;
    if (this.ready.length === 0) {
      this.startTurn();
      return false;
    }
    const process = this.running();
    this.kernel.log.emit({ type: 'stop', why: 'preempt' });
    this.leave('ready');
    this.makeReady(process);
    return true;
  }

  /** Takes the CPU from the running process. */
  leave(state: ProcessState): void {
    this.credit();
    this.running().state = state;
    this.current = undefined;
    if (this.alarm) this.kernel.hardware.timer.cancel(this.alarm);
    this.alarm = undefined;
    this.turnOver = false;
  }

  /** Gives the CPU to the next ready process. False if there is none. */
  dispatch(): boolean {
    const process = this.ready.shift();
    if (!process) return false;
    this.credit();
    this.current = process;
    process.state = 'running';
    const switched = this.loaded !== undefined && this.loaded !== process;
    if (switched) {
      this.kernel.stats.contextSwitches++;
      this.kernel.stats.charge('scheduling', this.kernel.config.costs.contextSwitch);
    }
    if (this.loaded !== process) this.load(process);
    process.stopwatch.lap('cpu', this.kernel.hardware.clock.now);
    this.startTurn();
    this.kernel.log.emit({ type: 'run', switched });
    return true;
  }

  /** Brings the running process's own counts up to date. Calling it more often changes nothing. */
  credit(): void {
    const { cpu, mmu, clock } = this.kernel.hardware;
    const { credited, current } = this;
    const dataAccesses = cpu.loads + cpu.stores;
    const { now } = clock;
    if (current) {
      const retired = cpu.instructions - credited.instructions;
      current.instructions += retired;
      current.references += retired + dataAccesses - credited.dataAccesses;
      current.tlbMisses += mmu.misses - credited.tlbMisses;
      current.cpuCycles += now - credited.cycle;
    }
    credited.instructions = cpu.instructions;
    credited.dataAccesses = dataAccesses;
    credited.tlbMisses = mmu.misses;
    credited.cycle = now;
  }

  /** The running process's instruction count, without waiting for `credit`. */
  instructionsOf(process: Process): number {
    return (
      process.instructions + this.kernel.hardware.cpu.instructions - this.credited.instructions
    );
  }

  private load(process: Process): void {
    const { cpu } = this.kernel.hardware;
    if (this.loaded) {
      this.loaded.registers.set(cpu.registers);
      this.loaded.pc = cpu.pc;
    }
    cpu.registers.set(process.registers);
    cpu.pc = process.pc;
    cpu.code = process.program.code;
    this.kernel.asids.activate(process.space);
    this.loaded = process;
  }

  /** Sets the timer for the running process. One that is alone runs with no timer at all. */
  private startTurn(): void {
    const { hardware, config, processes } = this.kernel;
    if (!this.current || this.alarm || processes.living.size < 2) return;
    const alarm = hardware.timer.set(
      hardware.clock.now + config.quantum * this.current.priority,
      () => {
        if (this.alarm !== alarm) return;
        this.alarm = undefined;
        this.endTurn();
      },
    );
    this.alarm = alarm;
  }
}
