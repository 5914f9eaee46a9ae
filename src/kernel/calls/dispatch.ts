import { isLinuxCall } from '../../isa/linux-calls.js';
import { Reg } from '../../isa/registers.js';
import { SYSTEM_CALLS, type SystemCallName } from '../../isa/system-calls.js';
import type { Hardware } from '../ground/hardware.js';
import { Hook } from '../ground/hook.js';
import type { Meter } from '../ground/meter.js';
import { type KernelTask, Termination } from '../ground/task.js';
import type { ProgramHandlers } from '../processes/program-handlers.js';
import type { Process } from '../records/process.js';
import type { Family, Handler } from './call.js';

interface Parts {
  readonly hardware: Pick<Hardware, 'cpu'>;
  readonly meter: Meter;
  readonly programHandlers: ProgramHandlers;
}

function leftOut(number: number): string | undefined {
  if (number === 31 || number === 33) return 'MIDI is not supported';
  if (number >= 50 && number <= 59) return "dialogs are not supported; use the console's calls";
  return undefined;
}

/** The table of system calls. */
export class SystemCalls {
  /** A process has made a call, and then is about to return from it, with or without a result. */
  readonly onCall = new Hook<Process>();
  readonly onReturn = new Hook<Process, boolean>();
  private readonly byNumber = new Map<number, Handler>();

  constructor(
    private readonly parts: Parts,
    handlers: Family<Exclude<SystemCallName, `linux_${string}`>>,
    private readonly linux: Handler,
  ) {
    for (const [name, handler] of Object.entries(handlers))
      this.byNumber.set(SYSTEM_CALLS[name as SystemCallName], handler);
  }

  /** As in MARS, a program's own handler may supply a call that does not exist. */
  private readonly refuse: Handler = ({ process, registers }) => {
    const number = registers[Reg.v0];
    const feature = leftOut(number);
    if (feature) throw Termination.kill('illegal-instruction', `system call ${number}: ${feature}`);
    const cause = `unknown system call ${number}; put the call's number in $v0 before syscall`;
    this.parts.programHandlers.raiseInCall(process, cause, 'illegal-instruction');
  };

  /** Runs the call in `$v0`, from the trap to the return. */
  *handle(process: Process): KernelTask {
    const { hardware, meter } = this.parts;
    const { registers } = hardware.cpu;
    meter.charge('systemCalls', 'trapEntry');
    meter.charge('systemCalls', 'systemCall');
    const number = registers[Reg.v0];
    this.onCall.call(process);
    const handler = isLinuxCall(number) ? this.linux : (this.byNumber.get(number) ?? this.refuse);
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
    this.onReturn.call(process, typeof result === 'number');
  }
}
