import { STACK_POINTER, USER_END } from '../../isa/layout.js';
import { Reg } from '../../isa/registers.js';
import { formatCount } from '../../support/format.js';
import type { Kernel } from '../kernel.js';
import { AddressSpace } from '../memory/address-space.js';
import { NO_TABLE_MEMORY, PageTable } from '../memory/page-table.js';
import { preload } from '../memory/prefetch.js';
import { releaseStore, unmapRange } from '../memory/unmap.js';
import { type KernelTask, sleep, type Termination } from '../ground/task.js';
import { Process } from './process.js';
import type { Program } from './program.js';

/** `$ra` starts as this kernel address, so that returning from `main` traps and means exit. */
export const EXIT_ADDRESS = USER_END;
/** How many processes one run may ever create. */
const LAST_PID = 32_767;

/** The process table: how processes are born, end and are collected. */
export class Processes {
  /** Every process of the run, by pid less 1. */
  readonly all: Process[] = [];
  readonly living = new Set<Process>();
  /** The living, and the ended that a parent has yet to collect. */
  private slotsInUse = 0;

  constructor(private readonly kernel: Kernel) {}

  byPid(pid: number): Process {
    return this.all[pid - 1];
  }

  /** Starts a program. Nothing is read yet: its pages arrive on demand. */
  spawn(program: Program, priority: number): Process {
    const { kernel } = this;
    const { pageSize } = kernel.config;
    const process = this.create(program, priority, undefined);
    const { space, registers } = process;
    for (const region of program.regions()) space.addRegion(region);
    for (const page of program.pinnedPages) {
      const region = space.regionAt(page * pageSize);
      if (region) kernel.bits.map(space.touch(page * pageSize, region), region);
    }
    registers[Reg.gp] = program.image.globalPointer;
    // The C calling convention wants a multiple of 8, with 16 bytes above it for the callee.
    registers[Reg.sp] =
      'compiled' in program.image && program.image.compiled ? STACK_POINTER & ~15 : STACK_POINTER;
    registers[Reg.ra] = EXIT_ADDRESS;
    process.pc = process.trapPc = program.image.entry | 0;
    if (kernel.config.preload > 0) process.task = preload(kernel, process);
    return process;
  }

  /** The limit that a fork by `parent` would pass, if there is one. */
  forkObstacle(parent: Process): string | undefined {
    const { config, tableMemory } = this.kernel;
    if (this.slotsInUse >= config.processLimit)
      return `the limit is ${config.processLimit} processes at once (limits.processes)`;
    if (this.all.length >= LAST_PID)
      return `the limit is ${formatCount(LAST_PID)} processes in a run`;
    return tableMemory.available < parent.space.table.tables.length ? NO_TABLE_MEMORY : undefined;
  }

  /** A copy of the running process that shares all its pages. It needs no `forkObstacle`. */
  fork(parent: Process): Process {
    const { hardware } = this.kernel;
    const child = this.create(parent.program, parent.priority, parent);
    child.registers.set(hardware.cpu.registers);
    child.registers[Reg.v0] = 0;
    child.pc = hardware.cpu.pc;
    child.trapPc = parent.trapPc;
    for (const [descriptor, open] of parent.descriptors) {
      child.descriptors.set(descriptor, open);
      open.file.pages.users++;
    }
    for (const [id, generator] of parent.generators) child.generators.set(id, generator.copy());
    this.shareMemory(parent.space, child.space);
    return child;
  }

  /** Sleeps until a child has ended, and collects it. Undefined if there are no children. */
  *wait(parent: Process): KernelTask<Process | undefined> {
    while (parent.children.length > 0) {
      const index = parent.children.findIndex(({ state }) => state === 'ended');
      if (index >= 0) {
        this.slotsInUse--;
        return parent.children.splice(index, 1)[0];
      }
      yield* sleep(parent, parent.childEnded);
    }
    return undefined;
  }

  /** Marks a process to die. It does so itself, when it next runs. */
  kill(process: Process, termination: Termination): void {
    process.termination ??= termination;
    this.kernel.loadControl?.resume(process);
    this.kernel.scheduler.wakeOne(process);
  }

  /** A process's last task. Its transfers still in flight free their own pages when they end. */
  *exit(process: Process, termination: Termination): KernelTask {
    const { kernel } = this;
    process.termination = termination;
    process.exiting = true;
    kernel.loadControl?.resume(process);
    kernel.workingSets?.measureLast(process);
    kernel.holds.release(process);
    yield* unmapRange(kernel, process.space, 0, USER_END);
    for (const { file } of process.descriptors.values()) yield* releaseStore(kernel, file.pages);
    process.descriptors.clear();
    kernel.asids.release(process.space);
    process.space.table.free();
    this.leaveFamily(process);
    yield { type: 'exit', exitCode: termination.exitCode, killed: termination.kill !== undefined };
    process.endCycle = kernel.hardware.clock.now;
    this.living.delete(process);
    kernel.scheduler.leave('ended');
    kernel.coreMap.wakeWaiters();
    kernel.loadControl?.admit();
  }

  private create(program: Program, priority: number, parent: Process | undefined): Process {
    const { kernel } = this;
    const { mmu, clock } = kernel.hardware;
    const pid = this.all.length + 1;
    const space = new AddressSpace(
      pid,
      program,
      new PageTable(kernel.tableMemory, mmu.pageShift),
      mmu,
    );
    const process = new Process(pid, program, space, priority);
    kernel.shares.setOf(process);
    process.startCycle = clock.now;
    process.parent = parent;
    parent?.children.push(process);
    this.all.push(process);
    this.living.add(process);
    this.slotsInUse++;
    kernel.scheduler.makeReady(process);
    kernel.log.emit({ type: 'start', pid, name: program.image.name, parent: parent?.pid ?? 0 });
    return process;
  }

  /** Copies no page. Mapping a private page a second time is what makes it copy-on-write. */
  private shareMemory(parent: AddressSpace, child: AddressSpace): void {
    const { bits, stats, config } = this.kernel;
    child.heapEnd = parent.heapEnd;
    for (const region of parent.regions) child.addRegion({ ...region });
    for (const original of parent.mappings.values()) {
      const copy = child.attach(original.address, original.page);
      const region = parent.regionAt(original.address);
      if (original.mapped && region) {
        if (!region.shared) bits.map(original, region);
        bits.map(copy, region);
      } else {
        bits.recordSlot(copy);
      }
    }
    stats.charge('systemCalls', parent.mappings.size * config.costs.editEntry);
  }

  private leaveFamily(process: Process): void {
    for (const child of process.children.splice(0)) {
      if (child.state === 'ended') this.slotsInUse--;
    }
    const { parent } = process;
    if (parent?.children.includes(process)) this.kernel.scheduler.wake(parent.childEnded);
    else this.slotsInUse--;
  }
}
