import { Reg } from '../../../isa/registers.js';
import { THREAD_POINTER } from '../../../machine/cpu.js';
import type { Hardware } from '../../ground/hardware.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { Lifecycle } from '../../processes/lifecycle.js';
import type { Process } from '../../records/process.js';
import type { Console } from '../../services/console.js';
import type { Scheduler } from '../../services/scheduler.js';
import { exitWith } from '../call.js';
import { fail, type LinuxFamily, struct } from './abi.js';
import type { Clocks } from './clocks.js';
import { signalOf, type Signals } from './signals.js';

/** `clone`'s flag for writing the child's pid in the child's own memory. */
const SET_CHILD_ID = 0x01000000;
const NO_HANG = 1;

interface Parts {
  readonly hardware: Pick<Hardware, 'cpu'>;
  readonly console: Console;
  readonly scheduler: Scheduler;
  readonly userMemory: UserMemory;
  readonly lifecycle: Lifecycle;
  readonly clocks: Clocks;
  readonly signals: Signals;
}

type Names =
  | `exit${'' | '_group'}`
  | 'fork'
  | 'clone'
  | 'wait4'
  | `get${'p' | 't' | 'pp'}id`
  | 'set_tid_address'
  | 'set_thread_area'
  | 'sched_yield';

export function processCalls(parts: Parts): LinuxFamily<Names> {
  const { clocks, console, hardware, lifecycle, scheduler, signals, userMemory } = parts;

  function fork(parent: Process): Process {
    const child = lifecycle.fork(parent) ?? fail('EAGAIN');
    child.registers[Reg.a3] = 0;
    return child;
  }

  return {
    exit: (_, code) => exitWith(code & 0xff),
    exit_group: (_, code) => exitWith(code & 0xff),
    fork: (process) => fork(process).pid,

    /** Without a stack of its own, a child is a fork. So is `vfork`'s. */
    clone(process, flags, stack, _parentId, _threadPointer, childId) {
      if (stack !== 0 && stack !== hardware.cpu.registers[Reg.sp]) {
        console.warnAt(
          process,
          'clone',
          'threads, system() and posix_spawn() are not supported; clone returned ENOSYS',
        );
        fail('ENOSYS');
      }
      const child = fork(process);
      if (flags & SET_CHILD_ID)
        child.errands.push(userMemory.write(child, childId, struct(child.pid)));
      return child.pid;
    },

    *wait4(process, pid, statusAddress, options, usageAddress) {
      for (;;) {
        const wanted = process.children.filter((child) => pid <= 0 || child.pid === pid);
        if (wanted.length === 0) fail('ECHILD');
        const child = wanted.find(({ state }) => state === 'ended');
        if (child?.termination) {
          lifecycle.collect(process, child);
          const usage = clocks.encode(clocks.collect(process, child));
          const status = signalOf(child.termination) ?? (child.termination.exitCode & 0xff) << 8;
          if (statusAddress) yield* userMemory.write(process, statusAddress, struct(status));
          if (usageAddress) yield* userMemory.write(process, usageAddress, usage);
          return child.pid;
        }
        if (options & NO_HANG) return 0;
        yield* signals.sleep(process, process.childEnded);
      }
    },

    getpid: ({ pid }) => pid,
    gettid: ({ pid }) => pid,
    set_tid_address: ({ pid }) => pid,
    getppid: ({ parent }) => parent?.pid ?? 0,
    sched_yield: () => scheduler.giveWay(),

    /** Thread-local storage, which a C library uses even with one thread, for `errno`. */
    set_thread_area(_, address) {
      hardware.cpu.registers[THREAD_POINTER] = address;
    },
  };
}
