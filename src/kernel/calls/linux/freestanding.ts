/** The Linux o32 calls that a freestanding C program needs. `$a3` says whether `$v0` is an error. */
import { Reg } from '../../../isa/registers.js';
import type { KernelTask } from '../../ground/task.js';
import type { Regions } from '../../pager/regions.js';
import { type Call, exitWith, FAILED, type Family, type Handler } from '../call.js';
import { type DescriptorParts, read, write } from '../descriptors.js';

const EBADF = 9;

interface Parts extends DescriptorParts {
  readonly regions: Regions;
}

type Names = `linux_${'exit' | 'exit_group' | 'read' | 'write' | 'brk'}`;

function withErrorFlag(handler: (call: Call) => KernelTask<number>): Handler {
  return function* (call) {
    const result = yield* handler(call);
    call.registers[Reg.a3] = result === FAILED ? 1 : 0;
    return result === FAILED ? EBADF : result;
  };
}

export function freestandingCalls(parts: Parts): Family<Names> {
  return {
    linux_exit: ({ a0 }) => exitWith(a0 & 0xff),
    linux_exit_group: ({ a0 }) => exitWith(a0 & 0xff),
    linux_read: withErrorFlag((call) => read(parts, call)),
    linux_write: withErrorFlag((call) => write(parts, call)),
    // It never fails: it returns the end of the heap, moved or not.
    linux_brk: withErrorFlag(function* ({ process, a0: end }) {
      yield* parts.regions.setHeapEnd(process, end);
      return process.space.heapEnd;
    }),
  };
}
