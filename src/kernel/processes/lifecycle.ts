import { STACK_POINTER, USER_END } from '../../isa/layout.js';
import { Reg } from '../../isa/registers.js';
import { formatCount } from '../../support/format.js';
import type { KernelConfig } from '../ground/config.js';
import type { EventLog } from '../ground/event-log.js';
import type { Hardware } from '../ground/hardware.js';
import { Hook } from '../ground/hook.js';
import type { Meter } from '../ground/meter.js';
import { type KernelTask, sleep, type Termination } from '../ground/task.js';
import type { Unmapping } from '../pager/unmap.js';
import { AddressSpace } from '../records/address-space.js';
import type { Holds } from '../records/holds.js';
import { NO_TABLE_MEMORY, PageTable, type TableMemory } from '../records/page-table.js';
import type { Mapping } from '../records/page.js';
import type { ProcessTable } from '../records/process-table.js';
import { Process } from '../records/process.js';
import type { Program } from '../records/program.js';
import type { Asids } from '../services/asids.js';
import type { Console } from '../services/console.js';
import type { FrameSupply } from '../services/frame-supply.js';
import type { PageBits } from '../services/page-bits.js';
import type { Scheduler } from '../services/scheduler.js';
import type { Shares } from '../services/shares.js';

/** How many processes one run may ever create. */
const LAST_PID = 32_767;

interface Parts {
  readonly config: Pick<KernelConfig, 'pageSize' | 'processLimit'>;
  readonly hardware: Pick<Hardware, 'clock' | 'cpu' | 'mmu'>;
  readonly log: EventLog;
  readonly meter: Meter;
  readonly holds: Holds;
  readonly processes: ProcessTable;
  readonly tableMemory: TableMemory;
  readonly asids: Asids;
  readonly bits: PageBits;
  readonly console: Console;
  readonly scheduler: Scheduler;
  readonly shares: Shares;
  readonly supply: FrameSupply;
  readonly unmapping: Unmapping;
}

/** How processes are born, end and are collected. */
export class Lifecycle {
  /** A program has been given its first process. */
  readonly onSpawn = new Hook<Process>();
  /** A process asks to fork. */
  readonly onFork = new Hook<Process>();
  /** A child's address space has been given one more group of its parent's mappings, such as this. */
  readonly onShared = new Hook<AddressSpace, AddressSpace, Mapping>();
  /** A parent has been given a child, which has yet to run. */
  readonly onForked = new Hook<Process, Process>();
  /** A process is about to give back what it owns, and then has done so. */
  readonly onExit = new Hook<Process>();
  readonly onEnded = new Hook<Process>();

  /** May give a process that has earned an end a task that saves it. */
  rescue: (process: Process, termination: Termination) => KernelTask | undefined = () => undefined;

  constructor(private readonly parts: Parts) {}

  /** Starts a program. Nothing is read yet: its pages arrive on demand. */
  spawn(program: Program, priority: number): Process {
    const { bits, config } = this.parts;
    const process = this.create(program, priority, undefined);
    const { space, registers } = process;
    for (const region of program.regions()) space.addRegion(region);
    for (const page of program.pinnedPages) {
      const region = space.regionAt(page * config.pageSize);
      if (region) bits.map(space.touch(page * config.pageSize, region), region);
    }
    registers[Reg.gp] = program.image.globalPointer;
    // The C calling convention wants a multiple of 8, with 16 bytes above it for the callee.
    registers[Reg.sp] = program.image.compiled ? STACK_POINTER & ~15 : STACK_POINTER;
    registers[Reg.ra] = program.exitAddress;
    process.pc = process.trapPc = program.image.entry | 0;
    this.onSpawn.call(process);
    return process;
  }

  /** A copy of the running process that shares all its pages. Undefined, with a warning, past a limit. */
  fork(parent: Process): Process | undefined {
    const { console, hardware } = this.parts;
    this.onFork.call(parent);
    const obstacle = this.forkObstacle(parent);
    if (obstacle) return void console.warnOnce('fork', `fork failed: ${obstacle}`);
    const child = this.create(parent.program, parent.priority, parent);
    child.registers.set(hardware.cpu.registers);
    child.registers[Reg.v0] = 0;
    child.pc = hardware.cpu.pc;
    child.trapPc = parent.trapPc;
    child.handler = parent.handler?.copy();
    for (const [descriptor, open] of parent.descriptors) {
      child.descriptors.set(descriptor, open);
      open.file.pages.users++;
    }
    for (const [id, generator] of parent.generators) child.generators.set(id, generator.copy());
    this.shareMemory(parent.space, child.space);
    this.onForked.call(parent, child);
    return child;
  }

  /** Sleeps until a child has ended, and collects it. Undefined if there are no children. */
  *wait(parent: Process): KernelTask<Process | undefined> {
    while (parent.children.length > 0) {
      const child = parent.children.find(({ state }) => state === 'ended');
      if (child) return this.collect(parent, child);
      yield* sleep(parent, parent.childEnded);
    }
    return undefined;
  }

  /** Frees the place of a child that has ended. */
  collect(parent: Process, child: Process): Process {
    this.parts.processes.slotsInUse--;
    return parent.children.splice(parent.children.indexOf(child), 1)[0];
  }

  /** A process's last task. Its transfers still in flight free their own pages when they end. */
  *exit(process: Process, termination: Termination): KernelTask {
    const { asids, hardware, holds, processes, scheduler, supply, unmapping } = this.parts;
    process.termination = termination;
    process.exiting = true;
    scheduler.onDoom.call(process);
    this.onExit.call(process);
    holds.release(process);
    yield* unmapping.removeRange(process.space, 0, USER_END);
    for (const { file } of process.descriptors.values()) yield* unmapping.release(file.pages);
    process.descriptors.clear();
    asids.release(process.space);
    process.space.table.free();
    this.leaveFamily(process);
    yield { type: 'exit', exitCode: termination.exitCode, killed: termination.kill !== undefined };
    process.endCycle = hardware.clock.now;
    processes.living.delete(process);
    scheduler.leave('ended');
    supply.wakeWaiters();
    this.onEnded.call(process);
  }

  /** The limit that a fork by `parent` would pass, if there is one. */
  private forkObstacle(parent: Process): string | undefined {
    const { config, processes, tableMemory } = this.parts;
    if (processes.slotsInUse >= config.processLimit)
      return `the limit is ${config.processLimit} processes at once (limits.processes)`;
    if (processes.nextPid > LAST_PID)
      return `the limit is ${formatCount(LAST_PID)} processes in a run`;
    return tableMemory.available < parent.space.table.tables.length ? NO_TABLE_MEMORY : undefined;
  }

  private create(program: Program, priority: number, parent: Process | undefined): Process {
    const { hardware, log, processes, scheduler, shares, tableMemory } = this.parts;
    const { mmu, clock } = hardware;
    const pid = processes.nextPid;
    const space = new AddressSpace(pid, program, new PageTable(tableMemory, mmu.pageShift), mmu);
    const process = new Process(pid, program, space, priority);
    shares.setOf(process);
    process.startCycle = clock.now;
    process.parent = parent;
    parent?.children.push(process);
    processes.add(process);
    scheduler.makeReady(process);
    log.emit({ type: 'start', name: program.image.name, parent: parent?.pid ?? 0 }, pid);
    return process;
  }

  /** Copies no page. Mapping a private page a second time is what makes it copy-on-write. */
  private shareMemory(parent: AddressSpace, child: AddressSpace): void {
    const { bits, meter } = this.parts;
    child.heapEnd = parent.heapEnd;
    for (const region of parent.regions) child.addRegion({ ...region });
    for (const group of parent.mappings.inGroups()) {
      for (const original of group) {
        const copy = child.attach(original.address, original.page);
        if (original.mapped) {
          const region = parent.regionOf(original);
          if (!region.shared) bits.map(original, region);
          bits.map(copy, region);
        } else {
          bits.recordSlot(copy);
        }
      }
      this.onShared.call(parent, child, group[0]);
    }
    meter.charge('systemCalls', 'editEntry', parent.mappings.size);
  }

  private leaveFamily(process: Process): void {
    const { processes, scheduler } = this.parts;
    for (const child of process.children.splice(0)) {
      if (child.state === 'ended') processes.slotsInUse--;
    }
    const { parent } = process;
    if (parent?.children.includes(process)) scheduler.wake(parent.childEnded);
    else processes.slotsInUse--;
  }
}
