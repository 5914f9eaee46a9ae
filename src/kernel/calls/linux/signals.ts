/** Sending signals, and running their handlers. */
import { SIGNALS, signalName } from '../../../isa/linux-calls.js';
import { Reg } from '../../../isa/registers.js';
import { LINK_ADDRESS, SPLIT_AT } from '../../../machine/cpu.js';
import type { Hardware } from '../../ground/hardware.js';
import { Hook } from '../../ground/hook.js';
import type { Meter } from '../../ground/meter.js';
import type { Statistics } from '../../ground/statistics.js';
import {
  type KernelTask,
  type KillReason,
  sleep,
  Termination,
  type WaitQueue,
} from '../../ground/task.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { Lifecycle } from '../../processes/lifecycle.js';
import type { ProcessTable } from '../../records/process-table.js';
import type { Process } from '../../records/process.js';
import type { Scheduler } from '../../services/scheduler.js';
import type { Turns } from '../../services/turns.js';
import { Failure, PerProcess, readStruct } from './abi.js';
import {
  buildFrame,
  FRAME_WORDS,
  Offset,
  restoreFrame,
  type SignalInfo,
  type SignalSet,
} from './signal-frame.js';

/** A handler returns to this kernel address. The jump traps, and the kernel restores the process. */
const RETURN_ADDRESS = 0xfffe0000;

export const Disposition = { default: 0, ignore: 1 } as const;
const Flag = {
  info: 8,
  onStack: 0x08000000,
  restart: 0x10000000,
  noDefer: 0x40000000,
  once: 1 << 31,
} as const;
/** Values of `si_code`. `usual` is each fault's first: not mapped, unaligned, an illegal opcode. */
const Code = {
  sent: 0,
  usual: 1,
  protected: 2,
  noSuchPage: 2,
  overflow: 2,
  exited: 1,
  killed: 2,
} as const;

const HARMLESS: readonly number[] = [
  SIGNALS.SIGCHLD,
  SIGNALS.SIGCONT,
  SIGNALS.SIGURG,
  SIGNALS.SIGWINCH,
];

const SIGNAL_FOR: Readonly<Partial<Record<KillReason, number>>> = {
  'bad-address': SIGNALS.SIGSEGV,
  'bus-error': SIGNALS.SIGBUS,
  'illegal-instruction': SIGNALS.SIGILL,
  trap: SIGNALS.SIGTRAP,
  overflow: SIGNALS.SIGFPE,
  'division-by-zero': SIGNALS.SIGFPE,
  'floating-point': SIGNALS.SIGFPE,
};

const DEADLOCK = Termination.signal(
  SIGNALS.SIGKILL,
  'deadlock: every process waits for a pipe, a lock, a child or a signal, and none can provide it',
);

export interface Action {
  /** A function, or a `Disposition`. */
  readonly handler: number;
  readonly flags: number;
  readonly blocks: SignalSet;
}

export interface SignalState {
  readonly actions: Map<number, Action>;
  readonly pending: Map<number, SignalInfo>;
  blocked: SignalSet;
  /** During `sigsuspend`: what will be blocked after the handler. */
  blockedBefore: SignalSet | undefined;
  /** The memory that `sigaltstack` has set aside. */
  stack: { readonly start: number; readonly size: number };
  /** When a sleep that a signal may end will end without one. */
  sleepsUntil: number | undefined;
  /** When its `alarm` is due. */
  alarmAt: number;
}

/** A signal has ended a sleep. The call is made again after the handler if that asked for it. */
export class Interruption extends Failure {
  constructor(readonly restarts: boolean) {
    super('EINTR');
  }
}

interface Parts {
  readonly hardware: Pick<Hardware, 'clock' | 'cpu' | 'timer'>;
  readonly meter: Meter;
  readonly stats: Statistics;
  readonly processes: ProcessTable;
  readonly scheduler: Scheduler;
  readonly turns: Turns;
  readonly userMemory: UserMemory;
  readonly lifecycle: Lifecycle;
}

export function bit(signal: number): SignalSet {
  return 1n << BigInt(signal - 1);
}

/** The signal that a process died of, as its parent hears it. */
export function signalOf({ kill, exitCode }: Termination): number | undefined {
  return kill && (SIGNAL_FOR[kill.reason] ?? exitCode - 128);
}

export function isOnSignalStack({ stack }: SignalState, pointer: number): boolean {
  return pointer > stack.start && pointer <= stack.start + stack.size;
}

export class Signals {
  /** A handler is about to run, for this signal. A fault's has an address. */
  readonly onDeliver = new Hook<Process, number, number | undefined>();
  readonly states = new PerProcess<SignalState>(() => ({
    actions: new Map(),
    pending: new Map(),
    blocked: 0n,
    blockedBefore: undefined,
    stack: { start: 0, size: 0 },
    sleepsUntil: undefined,
    alarmAt: Infinity,
  }));

  /** How many processes are in a sleep that only another can end. */
  private dependent = 0;

  constructor(private readonly parts: Parts) {
    const { lifecycle, turns } = parts;
    lifecycle.rescue = (process, termination) => this.catchFault(process, termination);
    lifecycle.onForked.add((parent, child) => {
      const { actions, blocked, stack } = this.states.of(parent);
      Object.assign(this.states.of(child), { actions: new Map(actions), blocked, stack });
    });
    lifecycle.onEnded.add(({ parent, pid, termination }) => {
      if (!parent || !termination) return;
      const signal = signalOf(termination);
      const code = signal ? Code.killed : Code.exited;
      this.send(parent, SIGNALS.SIGCHLD, [pid, 0, signal ?? termination.exitCode], code);
    });
    turns.onIdle.add(() => this.dependent > 0 && this.endDeadlock());
  }

  actionOf(process: Process, signal: number): Action {
    const action = this.states.of(process).actions.get(signal);
    return action ?? { handler: Disposition.default, flags: 0, blocks: 0n };
  }

  send(process: Process, signal: number, details = [process.pid], code: number = Code.sent): void {
    if (process.termination || this.ignores(process, signal)) return;
    this.states.of(process).pending.set(signal, { signal, code, details });
    this.review(process);
  }

  block(process: Process, signals: SignalSet): void {
    this.states.of(process).blocked = signals & ~bit(SIGNALS.SIGKILL);
    this.review(process);
  }

  /** Sleeps on `queue`, but throws an `Interruption` instead if a handler is due. Call it in a loop. */
  *sleep(process: Process, queue: WaitQueue): KernelTask {
    const due = this.due(process);
    if (due)
      throw new Interruption((this.actionOf(process, due.signal).flags & Flag.restart) !== 0);
    yield* this.sleepUntil(process, Infinity, queue);
  }

  /** The same with a deadline, and its call is never made again. False if the deadline has passed. */
  *sleepUntil(process: Process, deadline: number, queue: WaitQueue): KernelTask<boolean> {
    const { hardware, scheduler, stats } = this.parts;
    const { clock, timer } = hardware;
    const started = clock.now;
    if (started >= deadline) return false;
    if (this.due(process)) throw new Interruption(false);
    const state = this.states.of(process);
    const timed = deadline < Infinity;
    const wake = (): void => void (process.sleepingOn === queue && scheduler.wakeOne(process));
    const alarm = timed ? timer.set(deadline, wake) : undefined;
    state.sleepsUntil = deadline;
    if (!timed) this.dependent++;
    try {
      yield* sleep(process, queue);
    } finally {
      state.sleepsUntil = undefined;
      if (alarm) timer.cancel(alarm);
      else this.dependent--;
      if (timed || state.alarmAt < Infinity)
        stats.sleepCycles += Math.min(clock.now, deadline) - started;
    }
    return true;
  }

  private ignores(process: Process, signal: number): boolean {
    const { handler } = this.actionOf(process, signal);
    return handler === Disposition.default
      ? HARMLESS.includes(signal)
      : handler === Disposition.ignore;
  }

  /** The first signal that waits and is not blocked. */
  private due(process: Process): SignalInfo | undefined {
    const { blocked, pending } = this.states.of(process);
    for (const signal of [...pending.keys()].sort((a, b) => a - b)) {
      if (this.ignores(process, signal)) pending.delete(signal);
      else if (!(blocked & bit(signal))) return pending.get(signal);
    }
    return undefined;
  }

  /** Acts on a signal that is due: kills the process, or has it run the handler when it next can. */
  private review(process: Process): void {
    const { scheduler } = this.parts;
    const signal = this.due(process)?.signal;
    if (signal === undefined) return;
    if (this.actionOf(process, signal).handler === Disposition.default) {
      const cause =
        signal === SIGNALS.SIGABRT ? 'abort: a failed assertion, or a damaged heap' : 'no handler';
      return scheduler.kill(
        process,
        Termination.signal(signal, `${signalName(signal)} (${cause})`),
      );
    }
    process.errands.push(this.deliverDue(process));
    if (this.states.of(process).sleepsUntil !== undefined) scheduler.wakeOne(process);
  }

  private *deliverDue(process: Process): KernelTask {
    const info = this.due(process);
    if (!info) return;
    if (this.actionOf(process, info.signal).handler === Disposition.default)
      return this.review(process);
    this.states.of(process).pending.delete(info.signal);
    yield* this.deliver(process, info);
  }

  /** The task that saves a process from the end that its last instruction has earned, if it has one. */
  private catchFault(process: Process, termination: Termination): KernelTask | undefined {
    const { registers, pc } = this.parts.hardware.cpu;
    const { kill } = termination;
    if (!kill || process.termination) return undefined;
    if (kill.address === RETURN_ADDRESS && pc >>> 0 === RETURN_ADDRESS)
      return this.fatally(process, this.resume(process, registers[Reg.sp]));
    const signal = SIGNAL_FOR[kill.reason];
    if (signal === undefined || this.states.of(process).blocked & bit(signal)) return undefined;
    if (this.actionOf(process, signal).handler >>> 0 <= Disposition.ignore) return undefined;
    const address = kill.address ?? process.trapPc;
    let code: number =
      kill.cause.includes('overflow') && signal === SIGNALS.SIGFPE ? Code.overflow : Code.usual;
    if (signal === SIGNALS.SIGSEGV && process.space.regionAt(address)) code = Code.protected;
    if (signal === SIGNALS.SIGBUS && !kill.cause.startsWith('unaligned')) code = Code.noSuchPage;
    return this.deliver(process, { signal, code, details: [address] }, termination);
  }

  /** Saves the CPU on the stack, and points it at the handler. `unheard` is the end if there is no room. */
  private *deliver(process: Process, info: SignalInfo, unheard?: Termination): KernelTask {
    const { hardware, meter, userMemory } = this.parts;
    const { cpu } = hardware;
    const { registers } = cpu;
    const state = this.states.of(process);
    const { handler, flags, blocks } = this.actionOf(process, info.signal);
    const switches =
      flags & Flag.onStack && state.stack.size > 0 && !isOnSignalStack(state, registers[Reg.sp]);
    const top = switches ? state.stack.start + state.stack.size : registers[Reg.sp];
    const frame = (top - 4 * FRAME_WORDS) & ~7;
    const bytes = buildFrame(cpu, info, state.blockedBefore ?? state.blocked);
    state.blockedBefore = undefined;
    this.onDeliver.call(process, info.signal, unheard && info.details[0]);
    meter.charge('systemCalls', 'systemCall');
    yield* this.fatally(process, userMemory.write(process, frame, bytes), unheard);

    registers[Reg.a0] = info.signal;
    registers[Reg.a1] = flags & Flag.info ? frame + Offset.info : 0;
    registers[Reg.a2] = frame + (flags & Flag.info ? Offset.context : Offset.machine);
    registers[Reg.sp] = frame;
    registers[Reg.ra] = RETURN_ADDRESS;
    registers[SPLIT_AT] = registers[LINK_ADDRESS] = 0;
    cpu.pc = registers[Reg.t9] = handler;
    if (flags & Flag.once) state.actions.delete(info.signal);
    this.block(process, state.blocked | blocks | (flags & Flag.noDefer ? 0n : bit(info.signal)));
    meter.charge('systemCalls', 'trapReturn');
  }

  /** After a handler: goes on where the frame says. After a fault, that restarts the instruction. */
  private *resume(process: Process, frame: number): KernelTask {
    const { hardware, meter, userMemory } = this.parts;
    meter.charge('systemCalls', 'systemCall');
    const words = yield* readStruct(userMemory, process, frame, FRAME_WORDS);
    this.block(process, restoreFrame(hardware.cpu, words));
    meter.charge('systemCalls', 'trapReturn');
  }

  /** Does `work` on a frame. If that is at a bad address, no handler can help. */
  private *fatally(process: Process, work: KernelTask, instead?: Termination): KernelTask {
    try {
      yield* work;
    } catch (thrown) {
      if (!(thrown instanceof Termination)) throw thrown;
      throw (process.termination ??= (thrown.kill?.reason === 'bad-address' && instead) || thrown);
    }
  }

  private endDeadlock(): void {
    const living = [...this.parts.processes.living];
    const isStuck = (process: Process): boolean => {
      const { sleepsUntil, alarmAt } = this.states.of(process);
      const waits = sleepsUntil === Infinity || process.sleepingOn === process.childEnded;
      return waits && process.state === 'sleeping' && alarmAt === Infinity;
    };
    if (living.every(isStuck))
      for (const process of living) this.parts.scheduler.kill(process, DEADLOCK);
  }
}
