import type { ScheduledEvent } from '../../machine/event-queue.js';
import { invariant } from '../../support/errors.js';
import type { Process, ProcessState } from '../records/process.js';
import type { KernelConfig } from '../ground/config.js';
import type { Hardware } from '../ground/hardware.js';
import type { EventLog } from '../ground/event-log.js';
import type { Meter } from '../ground/meter.js';
import type { Statistics } from '../ground/statistics.js';
import type { ProcessTable } from '../records/process-table.js';
import type { Asids } from './asids.js';
import type { Turns } from './turns.js';
import { Hook } from '../ground/hook.js';
import {
  type KernelTask,
  sleep,
  type Sleeper,
  type Termination,
  WaitQueue,
} from '../ground/task.js';

interface Parts {
  readonly config: Pick<KernelConfig, 'quantum'>;
  readonly hardware: Pick<Hardware, 'clock' | 'cpu' | 'disk' | 'mmu' | 'timer'>;
  readonly log: EventLog;
  readonly meter: Meter;
  readonly stats: Statistics;
  readonly processes: ProcessTable;
  readonly asids: Asids;
  readonly turns: Turns;
}

/** Round robin. A turn lasts one quantum for each point of priority, or until the process sleeps. */
export class Scheduler {
  current: Process | undefined = undefined;
  /** The process whose registers and address space the CPU has. It outlasts `current`. */
  loaded: Process | undefined = undefined;
  readonly ready: Process[] = [];
  /** A process is to end, by its own wish or another's. */
  readonly onDoom = new Hook<Process>();
  private turnOver = false;
  private alarm: ScheduledEvent | undefined = undefined;
  /** The machine's counts when they were last credited to a process. */
  private readonly credited = {
    instructions: 0,
    dataAccesses: 0,
    tlbMisses: 0,
    cycle: 0,
    kernel: 0,
  };

  constructor(private readonly parts: Parts) {}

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
    process.stopwatch.lap('kernel', this.parts.hardware.clock.now);
    process.fruitlessTraps = 0;
    queue.sleepers.push(process);
    this.parts.log.emit({ type: 'stop', why: 'sleep' });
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
  wakeOne(process: Sleeper): void {
    const queue = process.sleepingOn;
    if (!queue) return;
    queue.sleepers.splice(queue.sleepers.indexOf(process), 1);
    this.rouse(process, queue);
  }

  private rouse(process: Sleeper, queue: WaitQueue): void {
    process.stopwatch.lap(queue.wait, this.parts.hardware.clock.now);
    process.sleepingOn = undefined;
    this.makeReady(this.parts.processes.byPid(process.pid));
  }

  *sleepFor(process: Process, cycles: number): KernelTask {
    const { hardware, stats } = this.parts;
    const alarm = new WaitQueue();
    stats.sleepCycles += cycles;
    hardware.timer.set(hardware.clock.now + cycles, () => this.wake(alarm));
    yield* sleep(process, alarm);
  }

  /** Marks a process to die. It does so itself, when it next runs. */
  kill(process: Process, termination: Termination): void {
    process.termination ??= termination;
    this.onDoom.call(process);
    this.wakeOne(process);
  }

  /** Gives up the rest of the turn, on the way back to user mode. */
  giveWay(): void {
    const { hardware, turns } = this.parts;
    // With nobody ready, what it waits for may be the work of a process that is kept off the CPU.
    if (this.ready.length === 0 && !hardware.disk.busy) turns.admission?.admitAny();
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
    this.parts.log.emit({ type: 'stop', why: 'preempt' });
    this.leave('ready');
    this.makeReady(process);
    return true;
  }

  /** Takes the CPU from the running process. */
  leave(state: ProcessState): void {
    this.credit();
    this.running().state = state;
    this.current = undefined;
    this.parts.log.pid = 0;
    if (this.alarm) this.parts.hardware.timer.cancel(this.alarm);
    this.alarm = undefined;
    this.turnOver = false;
  }

  /** Gives the CPU to the next ready process. False if there is none. */
  dispatch(): boolean {
    const process = this.ready.shift();
    if (!process) return false;
    this.credit();
    this.current = process;
    this.parts.log.pid = process.pid;
    process.state = 'running';
    const switched = this.loaded !== undefined && this.loaded !== process;
    if (switched) {
      this.parts.stats.contextSwitches++;
      this.parts.meter.charge('scheduling', 'contextSwitch');
    }
    if (this.loaded !== process) this.load(process);
    process.stopwatch.lap('cpu', this.parts.hardware.clock.now);
    this.startTurn();
    this.parts.log.emit({ type: 'run', switched });
    return true;
  }

  /** Brings the running process's own counts up to date. Calling it more often changes nothing. */
  credit(): void {
    const { cpu, mmu, clock } = this.parts.hardware;
    const { credited, current } = this;
    const dataAccesses = cpu.loads + cpu.stores;
    const { now } = clock;
    if (current) {
      const retired = cpu.instructions - credited.instructions;
      current.instructions += retired;
      current.references += retired + dataAccesses - credited.dataAccesses;
      current.tlbMisses += mmu.misses - credited.tlbMisses;
      current.cpuCycles += now - credited.cycle;
      current.kernelCycles += clock.kernel - credited.kernel;
    }
    credited.instructions = cpu.instructions;
    credited.dataAccesses = dataAccesses;
    credited.tlbMisses = mmu.misses;
    credited.cycle = now;
    credited.kernel = clock.kernel;
  }

  /** A process's instruction count, without waiting for `credit`. */
  instructionsOf(process: Process): number {
    if (process !== this.current) return process.instructions;
    return process.instructions + this.parts.hardware.cpu.instructions - this.credited.instructions;
  }

  private load(process: Process): void {
    const { cpu } = this.parts.hardware;
    if (this.loaded) {
      this.loaded.registers.set(cpu.registers);
      this.loaded.pc = cpu.pc;
    }
    cpu.registers.set(process.registers);
    cpu.pc = process.pc;
    cpu.code = process.program.code;
    cpu.handler = process.handler;
    this.parts.asids.activate(process.space);
    this.loaded = process;
  }

  /** Sets the timer for the running process. One that is alone runs with no timer at all. */
  private startTurn(): void {
    const { hardware, config, processes } = this.parts;
    if (!this.current || this.alarm || processes.living.size < 2) return;
    const alarm = hardware.timer.set(
      hardware.clock.now + config.quantum * this.current.priority,
      () => {
        if (this.alarm !== alarm) return;
        this.alarm = undefined;
        this.turnOver = true;
      },
    );
    this.alarm = alarm;
  }
}
