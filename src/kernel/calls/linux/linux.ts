/** Linux's calls: their convention, and the joining of their families. */
import { ERRNO, LINUX_CALLS, type LinuxCallName, linuxCallName } from '../../../isa/linux-calls.js';
import { Reg } from '../../../isa/registers.js';
import { type KernelTask, Termination } from '../../ground/task.js';
import type { Process } from '../../records/process.js';
import type { KernelConfig } from '../../ground/config.js';
import type { Hardware } from '../../ground/hardware.js';
import type { Host } from '../../ground/host.js';
import type { Meter } from '../../ground/meter.js';
import type { Statistics } from '../../ground/statistics.js';
import type { Faults } from '../../pager/fault.js';
import type { FileIo } from '../../pager/file-io.js';
import type { Regions } from '../../pager/regions.js';
import type { Unmapping } from '../../pager/unmap.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { Lifecycle } from '../../processes/lifecycle.js';
import type { ProcessTable } from '../../records/process-table.js';
import type { Console } from '../../services/console.js';
import type { PageBits } from '../../services/page-bits.js';
import type { PageCache } from '../../services/page-cache.js';
import type { Scheduler } from '../../services/scheduler.js';
import type { Turns } from '../../services/turns.js';
import type { Call } from '../call.js';
import { fail, Failure, type LinuxFamily, readStruct } from './abi.js';
import { clockCalls, Clocks } from './clocks.js';
import { controlCalls } from './control.js';
import { DescriptorTable } from './descriptor-table.js';
import { createDevices } from './devices.js';
import { FileTree } from './file-tree.js';
import { futexCalls } from './futexes.js';
import { memoryCalls } from './memory.js';
import { nameCalls } from './names.js';
import { Paths } from './paths.js';
import { pipeCalls } from './pipes.js';
import { processCalls } from './processes.js';
import { RecordLocks } from './record-locks.js';
import { remapCalls } from './remap.js';
import { signalCalls } from './signal-calls.js';
import { Interruption, Signals } from './signals.js';
import { type Invocation, start } from './start.js';
import { statusCalls } from './status.js';
import { systemCalls } from './system.js';
import { transferCalls } from './transfers.js';

/** The fifth argument and those after it are on the stack, above room for the first four. */
const IN_REGISTERS = 4;

interface Parts {
  readonly config: KernelConfig;
  readonly hardware: Pick<Hardware, 'clock' | 'cpu' | 'timer'>;
  readonly host: Host;
  readonly meter: Meter;
  readonly stats: Statistics;
  readonly processes: ProcessTable;
  readonly bits: PageBits;
  readonly console: Console;
  readonly files: PageCache;
  readonly scheduler: Scheduler;
  readonly turns: Turns;
  readonly faults: Faults;
  readonly fileIo: FileIo;
  readonly regions: Regions;
  readonly unmapping: Unmapping;
  readonly userMemory: UserMemory;
  readonly lifecycle: Lifecycle;
}

function isAnswered(name: string | undefined): name is LinuxCallName {
  return name !== undefined && Object.hasOwn(LINUX_CALLS, name);
}

export class Linux {
  /** Gives a process that has just been spawned its arguments. */
  readonly start: (process: Process, invocation: Invocation) => void;
  readonly signals: Signals;
  private readonly handlers: LinuxFamily<LinuxCallName>;

  constructor(private readonly parts: Parts) {
    const devices = createDevices(parts);
    const table = new DescriptorTable(parts, [devices.stdin, devices.stdout, devices.stderr]);
    this.signals = new Signals(parts);
    const lower = {
      ...parts,
      devices,
      table,
      clocks: new Clocks(parts),
      signals: this.signals,
      tree: new FileTree(parts),
    };
    const all = { ...lower, paths: new Paths(lower), recordLocks: new RecordLocks(lower) };
    this.start = (process, invocation) => start(all, process, invocation);
    this.handlers = {
      ...clockCalls(all),
      ...controlCalls(all),
      ...futexCalls(all),
      ...memoryCalls(all),
      ...nameCalls(all),
      ...pipeCalls(all),
      ...processCalls(all),
      ...remapCalls(all),
      ...signalCalls(all),
      ...statusCalls(all),
      ...systemCalls(all),
      ...transferCalls(all),
    };
  }

  /** Makes the call in `$v0`. Afterwards `$a3` says whether `$v0` is an `errno`. */
  *handle(call: Call): KernelTask<number | void> {
    const { process, registers } = call;
    try {
      const result = (yield* this.answer(call)) ?? 0;
      registers[Reg.a3] = 0;
      return result;
    } catch (thrown) {
      if (thrown instanceof Interruption && thrown.restarts) {
        this.parts.hardware.cpu.pc = process.trapPc | 0;
        return;
      }
      const badPointer = thrown instanceof Termination && thrown.kill?.reason === 'bad-address';
      if (!(thrown instanceof Failure) && (!badPointer || process.termination)) throw thrown;
      registers[Reg.a3] = 1;
      return ERRNO[thrown instanceof Failure ? thrown.errno : 'EFAULT'];
    }
  }

  private *answer({ process, registers, a0, a1, a2, a3 }: Call): KernelTask<number | void> {
    const { console, userMemory } = this.parts;
    const number = registers[Reg.v0];
    const name = linuxCallName(number);
    if (!isAnswered(name)) {
      const call = name ? `${name} (${number})` : number;
      console.warnOnce(
        `linux ${number}`,
        `Linux system call ${call} is not supported; it returned ENOSYS`,
      );
      fail('ENOSYS');
    }
    const onStack = LINUX_CALLS[name].length - IN_REGISTERS;
    const rest =
      onStack > 0
        ? yield* readStruct(userMemory, process, registers[Reg.sp] + 4 * IN_REGISTERS, onStack)
        : [];
    const outcome = this.handlers[name](process, a0, a1, a2, a3, ...rest);
    return typeof outcome === 'object' ? yield* outcome : outcome;
  }
}
