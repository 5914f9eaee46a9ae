/** The Linux o32 calls that a freestanding C program needs. `$a3` says whether `$v0` is an error. */
import { Reg } from '../../isa/registers.js';
import type { KernelTask } from '../ground/task.js';
import { type Call, FAILED, type Handler } from './call.js';
import { read, write } from './file-calls.js';
import { setHeapEnd } from './memory-calls.js';
import { exitWith } from './process-calls.js';

const EBADF = 9;

function withErrorFlag(handler: (call: Call) => KernelTask<number>): Handler {
  return function* (call) {
    const result = yield* handler(call);
    call.registers[Reg.a3] = result === FAILED ? 1 : 0;
    return result === FAILED ? EBADF : result;
  };
}

export const LINUX_CALLS = {
  linux_exit: ({ a0 }) => exitWith(a0 & 0xff),
  linux_exit_group: ({ a0 }) => exitWith(a0 & 0xff),
  linux_read: withErrorFlag(read),
  linux_write: withErrorFlag(write),
  // It never fails: it returns the end of the heap, moved or not.
  linux_brk: withErrorFlag(function* (call) {
    yield* setHeapEnd(call, call.a0);
    return call.process.space.heapEnd;
  }),
} satisfies Record<string, Handler>;
