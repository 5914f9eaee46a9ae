import { Reg } from '../../../isa/registers.js';
import type { Lifecycle } from '../../processes/lifecycle.js';
import { HIGHEST_PRIORITY } from '../../records/process.js';
import type { Scheduler } from '../../services/scheduler.js';
import { FAILED, type Family } from '../call.js';

interface Parts {
  readonly scheduler: Scheduler;
  readonly lifecycle: Lifecycle;
}

type Names = 'fork' | 'wait' | 'yield' | 'getpid' | 'set_priority';

export function processCalls({ lifecycle, scheduler }: Parts): Family<Names> {
  return {
    fork: ({ process }) => lifecycle.fork(process)?.pid ?? FAILED,

    *wait({ process, registers }) {
      const child = yield* lifecycle.wait(process);
      if (child?.termination) registers[Reg.v1] = child.termination.exitCode;
      return child?.pid ?? FAILED;
    },

    yield: () => scheduler.giveWay(),
    getpid: ({ process }) => process.pid,

    set_priority({ process, a0: priority }) {
      if (priority < 1 || priority > HIGHEST_PRIORITY) return FAILED;
      process.priority = priority;
      return 0;
    },
  };
}
