import { Reg } from '../../isa/registers.js';
import { SYSTEM_CALLS, type SystemCallName } from '../../isa/system-calls.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process/process.js';
import { type KernelTask, Termination } from '../ground/task.js';
import type { Handler } from './call.js';
import { CONSOLE_CALLS } from './console-calls.js';
import { FILE_CALLS } from './file-calls.js';
import { LINUX_CALLS } from './linux-calls.js';
import { MEASURING_CALLS } from './measuring-calls.js';
import { MEMORY_CALLS } from './memory-calls.js';
import { PROCESS_CALLS } from './process-calls.js';

const HANDLERS: Readonly<Record<SystemCallName, Handler>> = {
  ...CONSOLE_CALLS,
  ...FILE_CALLS,
  ...MEMORY_CALLS,
  ...PROCESS_CALLS,
  ...MEASURING_CALLS,
  ...LINUX_CALLS,
};

const BY_NUMBER = new Map<number, Handler>(
  Object.entries(HANDLERS).map(([name, handler]) => [
    SYSTEM_CALLS[name as SystemCallName],
    handler,
  ]),
);

function unsupported(number: number): string {
  const call = `system call ${number}`;
  if ([2, 3, 6, 7, 43, 44].includes(number)) return `${call}: floating point is not supported`;
  if (number === 31 || number === 33) return `${call}: MIDI is not supported`;
  if (number >= 50 && number <= 59)
    return `${call}: dialogs are not supported; use the console's calls`;
  if (number >= 4000 && number < 5000)
    return `Linux ${call} is not supported; only exit, read, write and brk are`;
  return `unknown ${call}; put the call's number in $v0 before syscall`;
}

/** Runs the call in `$v0`, from the trap to the return. */
export function* handleSystemCall(kernel: Kernel, process: Process): KernelTask {
  const { costs } = kernel.config;
  const { registers } = kernel.hardware.cpu;
  kernel.stats.charge('systemCalls', costs.trapEntry + costs.systemCall);
  const handler = BY_NUMBER.get(registers[Reg.v0]);
  if (!handler) throw Termination.kill('illegal-instruction', unsupported(registers[Reg.v0]));
  const outcome = handler({
    kernel,
    process,
    registers,
    a0: registers[Reg.a0],
    a1: registers[Reg.a1],
    a2: registers[Reg.a2],
    a3: registers[Reg.a3],
  });
  const result = typeof outcome === 'object' ? yield* outcome : outcome;
  if (typeof result === 'number') registers[Reg.v0] = result;
  kernel.stats.charge('systemCalls', costs.trapReturn);
}
