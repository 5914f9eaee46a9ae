import { SIGNALS } from '../../../isa/linux-calls.js';
import { Reg } from '../../../isa/registers.js';
import type { ScheduledEvent } from '../../../machine/event-queue.js';
import type { Hardware } from '../../ground/hardware.js';
import { type KernelTask, WaitQueue } from '../../ground/task.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { ProcessTable } from '../../records/process-table.js';
import type { Process } from '../../records/process.js';
import { fail, type LinuxFamily, readStruct, struct } from './abi.js';
import type { Clocks } from './clocks.js';
import { SET_WORDS, setFrom, type SignalSet, wordsOf } from './signal-frame.js';
import { isOnSignalStack, type Signals } from './signals.js';
import { USER } from './system.js';

const LAST_SIGNAL = 127;
/** The signals that would stop a process until it is told to go on. Nothing here can do that. */
const STOPPING: readonly number[] = [SIGNALS.SIGSTOP, SIGNALS.SIGTSTP];
const How = { block: 1, unblock: 2, set: 3 } as const;
const Stack = { inUse: 1, disabled: 2, smallest: 2048 } as const;

interface Parts {
  readonly hardware: Pick<Hardware, 'clock' | 'cpu' | 'timer'>;
  readonly processes: ProcessTable;
  readonly userMemory: UserMemory;
  readonly clocks: Clocks;
  readonly signals: Signals;
}

type Names =
  | `rt_sig${'action' | 'procmask' | 'suspend'}`
  | 'sigaltstack'
  | `${'' | 't' | 'tg'}kill`
  | 'pause'
  | 'alarm';

export function signalCalls(parts: Parts): LinuxFamily<Names> {
  const { clocks, hardware, processes, signals, userMemory } = parts;
  const alarms = new WeakMap<Process, ScheduledEvent>();

  function* readSet(process: Process, address: number): KernelTask<SignalSet> {
    return setFrom(yield* readStruct(userMemory, process, address, SET_WORDS));
  }

  function* pause(process: Process): KernelTask {
    for (;;) yield* signals.sleepUntil(process, Infinity, new WaitQueue());
  }

  /** A process group is a first process and its descendants. */
  function kill(sender: Process, pid: number, signal: number): void {
    if (signal < 0 || signal > LAST_SIGNAL || STOPPING.includes(signal)) fail('EINVAL');
    const leaderOf = (process: Process): Process =>
      process.parent ? leaderOf(process.parent) : process;
    const targets =
      pid === 0
        ? [...processes.living].filter((one) => leaderOf(one) === leaderOf(sender))
        : [processes.byPid(pid) ?? fail('ESRCH')];
    for (const target of targets) {
      if (target.state === 'ended' && !target.parent?.children.includes(target)) fail('ESRCH');
      if (signal !== 0) signals.send(target, signal, [sender.pid, USER]);
    }
  }

  return {
    kill,
    tkill: kill,
    tgkill: (process, _, pid, signal) => kill(process, pid, signal),
    pause,

    *rt_sigaction(process, signal, address, former) {
      const fixed = signal === SIGNALS.SIGKILL || signal === SIGNALS.SIGSTOP;
      if (signal < 1 || signal > LAST_SIGNAL || (fixed && address)) fail('EINVAL');
      const { flags, handler, blocks } = signals.actionOf(process, signal);
      if (address) {
        const fields = yield* readStruct(userMemory, process, address, 2 + SET_WORDS);
        const action = {
          flags: fields[0],
          handler: fields[1],
          blocks: setFrom(fields.subarray(2)),
        };
        signals.states.of(process).actions.set(signal, action);
      }
      if (former)
        yield* userMemory.write(process, former, struct(flags, handler, ...wordsOf(blocks)));
    },

    *rt_sigprocmask(process, how, address, former) {
      const { blocked } = signals.states.of(process);
      if (address) {
        const given = yield* readSet(process, address);
        if (how === How.block) signals.block(process, blocked | given);
        else if (how === How.unblock) signals.block(process, blocked & ~given);
        else signals.block(process, how === How.set ? given : fail('EINVAL'));
      }
      if (former) yield* userMemory.write(process, former, struct(...wordsOf(blocked)));
    },

    *rt_sigsuspend(process, address) {
      const meanwhile = yield* readSet(process, address);
      const state = signals.states.of(process);
      state.blockedBefore = state.blocked;
      signals.block(process, meanwhile);
      yield* pause(process);
    },

    *sigaltstack(process, address, former) {
      const state = signals.states.of(process);
      const { stack } = state;
      const inUse = isOnSignalStack(state, hardware.cpu.registers[Reg.sp]);
      if (address) {
        const [start, size, flags] = yield* readStruct(userMemory, process, address, 3);
        const disabled = flags & Stack.disabled;
        if (inUse) fail('EPERM');
        if (!disabled && size < Stack.smallest) fail('ENOMEM');
        state.stack = disabled ? { start: 0, size: 0 } : { start, size };
      }
      const flags = inUse ? Stack.inUse : stack.size > 0 ? 0 : Stack.disabled;
      if (former) yield* userMemory.write(process, former, struct(stack.start, stack.size, flags));
    },

    alarm(process, seconds) {
      const { clock, timer } = hardware;
      const state = signals.states.of(process);
      const earlier = alarms.get(process);
      const left = earlier
        ? Math.max(1, Math.round(clocks.secondsIn(state.alarmAt - clock.now)))
        : 0;
      if (earlier) timer.cancel(earlier);
      alarms.delete(process);
      state.alarmAt = seconds === 0 ? Infinity : clocks.after(seconds >>> 0);
      if (seconds === 0) return left;
      const alarm = timer.set(state.alarmAt, () => {
        if (alarms.get(process) !== alarm) return;
        alarms.delete(process);
        state.alarmAt = Infinity;
        signals.send(process, SIGNALS.SIGALRM);
      });
      alarms.set(process, alarm);
      return left;
    },
  };
}
