import { Reg } from '../../isa/registers.js';
import { SYSTEM_CALLS, type SystemCallName } from '../../isa/system-calls.js';
import type { Hardware } from '../ground/hardware.js';
import type { Meter } from '../ground/meter.js';
import { type KernelTask, Termination } from '../ground/task.js';
import type { Process } from '../records/process.js';
import type { Family, Handler } from './call.js';

interface Parts {
  readonly hardware: Pick<Hardware, 'cpu'>;
  readonly meter: Meter;
}

function unsupported(number: number): string {
  const call = `system call ${number}`;
  if (number === 31 || number === 33) return `${call}: MIDI is not supported`;
  if (number >= 50 && number <= 59)
    return `${call}: dialogs are not supported; use the console's calls`;
  if (number >= 4000 && number < 5000)
    return `Linux ${call} is not supported; only exit, read, write and brk are`;
  return `unknown ${call}; put the call's number in $v0 before syscall`;
}

/** The table of system calls. */
export class SystemCalls {
  private readonly byNumber = new Map<number, Handler>();

  constructor(
    private readonly parts: Parts,
    handlers: Family<SystemCallName>,
  ) {
    for (const [name, handler] of Object.entries(handlers))
      this.byNumber.set(SYSTEM_CALLS[name as SystemCallName], handler);
  }

  /** Runs the call in `$v0`, from the trap to the return. */
  *handle(process: Process): KernelTask {
    const { hardware, meter } = this.parts;
    const { registers } = hardware.cpu;
    meter.charge('systemCalls', 'trapEntry');
    meter.charge('systemCalls', 'systemCall');
    const handler = this.byNumber.get(registers[Reg.v0]);
    if (!handler) throw Termination.kill('illegal-instruction', unsupported(registers[Reg.v0]));
    const outcome = handler({
      process,
      registers,
      a0: registers[Reg.a0],
      a1: registers[Reg.a1],
      a2: registers[Reg.a2],
      a3: registers[Reg.a3],
    });
    const result = typeof outcome === 'object' ? yield* outcome : outcome;
    if (typeof result === 'number') registers[Reg.v0] = result;
    meter.charge('systemCalls', 'trapReturn');
  }
}
