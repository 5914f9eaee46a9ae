/** The call under a C library's semaphores and mutexes, which processes can put in shared memory. */
import { WaitQueue } from '../../ground/task.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { Scheduler } from '../../services/scheduler.js';
import type { Console } from '../../services/console.js';
import { fail, type LinuxFamily, readStruct } from './abi.js';
import type { Signals } from './signals.js';

const COMMAND = 0x7f;
const WAITS = [0, 9];
const WAKES = [1, 10];

interface Parts {
  readonly console: Console;
  readonly scheduler: Scheduler;
  readonly userMemory: UserMemory;
  readonly signals: Signals;
}

export function futexCalls({
  console,
  scheduler,
  signals,
  userMemory,
}: Parts): LinuxFamily<'futex'> {
  // One queue serves every word. A caller must expect to wake for nothing, and looks at its word again.
  const waiters = new WaitQueue();

  return {
    *futex(process, address, operation, value, timeout) {
      if (WAKES.includes(operation & COMMAND)) return scheduler.wake(waiters);
      if (!WAITS.includes(operation & COMMAND) || timeout !== 0) {
        console.warnAt(
          process,
          'futex',
          'futex can only wake, and wait with no time limit; it returned ENOSYS',
        );
        fail('ENOSYS');
      }
      if ((yield* readStruct(userMemory, process, address, 1))[0] !== value) fail('EAGAIN');
      yield* signals.sleep(process, waiters);
    },
  };
}
