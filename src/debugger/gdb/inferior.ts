/** One process of a run, moved as GDB expects. The others run unseen. */
import { segmentAt } from '../../isa/image.js';
import type { Process } from '../../kernel/records/process.js';
import { PagewalkError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import type { Breakpoint } from '../breakpoints.js';
import type { Debugger } from '../debugger.js';
import type { Stop } from '../stops.js';
import type { Sight } from '../final-states.js';
import { type Question, REVIEW_SPAN } from '../hindsight.js';
import { pcOf, peekByte } from '../inspect/memory.js';
import type { Motion } from '../run.js';
import { registerDigits } from './registers.js';

const SWITCH: Breakpoint = { kind: 'event', name: 'switch' };
const EXIT: Breakpoint = { kind: 'event', name: 'exit' };

/** GDB reads the stack in pieces of this many bytes. */
const LONGEST_GLIMPSE = 64;

export type Direction = 'forward' | 'back';

export interface Range {
  readonly address: number;
  readonly length: number;
}

/** `end` is that of the process or of the run. `caught` is by a breakpoint of the debugger's own. */
export type Halt =
  | { readonly why: 'step' | 'breakpoint' | 'start' | 'end' }
  | { readonly why: 'watch'; readonly address: number }
  | { readonly why: 'caught'; readonly stop: Stop };

/** How one motion of the debugger ended. `met` is the breakpoint of ours that stopped it, if one did. */
interface Leg {
  readonly stop: Stop;
  readonly met?: Breakpoint;
}

export function wordsOf({ address, length }: Range): number[] {
  const first = address - (address % 4);
  return Array.from({ length: Math.ceil((address + length - first) / 4) }, (_, i) => first + 4 * i);
}

function bytesOf({ kernel, process }: Sight, { address, length }: Range): number[] {
  const bytes: number[] = [];
  for (let at = address; at < Math.min(address + length, 2 ** 32); at++) {
    const byte = peekByte(kernel, process, at);
    if (byte === undefined) break;
    bytes.push(byte);
  }
  return bytes;
}

export class Inferior {
  /** GDB's own. The debugger has them only while it moves, so `monitor delete` leaves them alone. */
  readonly breakpoints = new Set<number>();
  readonly watches = new Map<string, Range>();
  /** The position of the process's first instruction. */
  private birth = 0;

  /** The registers are there if the process is about to start an instruction. */
  private readonly glimpse: Question<{ registers?: string[]; inDelaySlot: boolean }> = {
    key: 'gdb',
    span: REVIEW_SPAN,
    ask: () => ({
      registers: this.isArriving ? registerDigits(this.present) : undefined,
      inDelaySlot: this.inDelaySlot,
    }),
  };

  constructor(
    readonly debug: Debugger,
    readonly pid: number,
  ) {}

  get process(): Process {
    return this.debug.run.kernel.processes.byPid(this.pid);
  }

  get hasEnded(): boolean {
    return this.debug.run.ended || this.process.exiting;
  }

  /** Goes to the process's first instruction. Throws if the run never has such a process. */
  *begin(): Motion<void> {
    const { debug, pid } = this;
    yield* debug.restart();
    while (!this.isArriving && !debug.run.ended) {
      const isOurs = debug.run.kernel.scheduler.current?.pid === pid;
      yield* this.leg('forward', isOurs ? 'instruction' : 'breakpoint', [SWITCH]);
    }
    const { length } = debug.run.kernel.processes.all;
    if (pid > length)
      throw new PagewalkError(
        'usage',
        `there is no process ${pid}; the run ended after starting ${plural(length, 'process', 'processes')}`,
      );
    this.birth = debug.run.position;
  }

  /** The process, or what it was just before it gave back its memory. */
  *sight(): Motion<Sight> {
    yield* this.debug.settle();
    return yield* this.debug.finalStates.find(this.debug.run, this.pid);
  }

  *registers(): Motion<readonly string[]> {
    const glimpse = this.debug.isGlancing && (yield* this.debug.look(this.glimpse));
    return (glimpse && glimpse.registers) || registerDigits(yield* this.sight());
  }

  /** As many of the bytes as exist. */
  *read(range: Range): Motion<readonly number[]> {
    if (!this.debug.isGlancing) return bytesOf(yield* this.sight(), range);
    const { address, length } = range;
    // The program's own code is the same at every moment.
    const segment = segmentAt(this.process.program.image, address);
    const offset = address - (segment?.address ?? 0);
    if (segment?.executable && !segment.writable && offset + length <= segment.bytes.length)
      return [...segment.bytes.subarray(offset, offset + length)];
    if (length > LONGEST_GLIMPSE) return bytesOf(yield* this.sight(), range);
    const ask = (): number[] => (this.isArriving ? bytesOf(this.present, range) : []);
    return yield* this.debug.look({ key: `gdb ${address},${length}`, span: REVIEW_SPAN, ask });
  }

  /** Lets `work` use the debugger. What it asks is not asked again of moments before our birth. */
  *lend(work: Motion<void>): Motion<void> {
    yield* this.debug.settle();
    try {
      yield* work;
    } finally {
      this.debug.forgetAllBut(this.glimpse);
    }
  }

  /** Takes one step, in which a branch goes with its delay slot, or else goes on to a breakpoint. */
  *move(direction: Direction, isStep: boolean): Motion<Halt> {
    const { debug } = this;
    const isBack = direction === 'back';
    if (isBack && isStep && this.watches.size === 0 && (yield* this.glanceBack()))
      return { why: 'step' };
    const changed = this.noteWatched(yield* this.sight());
    const watches = [...this.watches.values()]
      .flatMap(wordsOf)
      .map((address): Breakpoint => ({ kind: 'watch', pid: this.pid, address }));
    const { image } = this.process.program;
    const code: Breakpoint = { kind: 'code', image, addresses: [...this.breakpoints] };
    // A search backwards finds a change just after it, and never at the moment that it starts from.
    let mayHaveChanged = isBack && watches.length > 0;
    let inOthersTurn = false;
    let address: number | undefined;
    for (;;) {
      const isNear: boolean = !inOthersTurn && (isStep || mayHaveChanged || address !== undefined);
      const from = debug.run.position;
      const goals = [...watches, ...(isBack ? [] : [EXIT])];
      if (inOthersTurn) goals.push(SWITCH);
      else if (!isNear && this.breakpoints.size > 0) goals.push(code);
      const { stop, met }: Leg = yield* this.leg(
        direction,
        isNear ? 'instruction' : 'breakpoint',
        goals,
      );

      if (stop.reason === 'start' || debug.position < this.birth) return yield* this.toBirth();
      if (stop.reason === 'breakpoint' && !met) return { why: 'caught', stop };
      if (!isBack && this.hasEnded) return { why: 'end' };
      address ??= changed();
      if (this.isArriving && !this.inDelaySlot) {
        if (address !== undefined) return { why: 'watch', address };
        if (isStep) return { why: 'step' };
        if (this.breakpoints.has(pcOf(debug.run.kernel, this.process)))
          return { why: 'breakpoint' };
      }
      if (mayHaveChanged && !isStep && address === undefined) yield* debug.seek(from);
      mayHaveChanged = isBack && met?.kind === 'watch';
      inOthersTurn = !inOthersTurn && !mayHaveChanged && !!debug.run.arriving && !this.isArriving;
    }
  }

  /** After a move was abandoned. GDB would take a delay slot for an ordinary instruction. */
  *leaveDelaySlot(): Motion<void> {
    yield* this.debug.settle();
    if (this.debug.run.running?.pid === this.pid && this.inDelaySlot)
      yield* this.debug.forward('moment');
  }

  private *toBirth(): Motion<Halt> {
    yield* this.debug.seek(this.birth);
    return { why: 'start' };
  }

  /**
   * Steps back, mostly with no replay. False if that comes to the start, or to another's turn.
   *
   * Tuned: GDB takes a line back an instruction at a time, and reads the same few things at each.
   */
  private *glanceBack(): Motion<boolean> {
    const { debug, glimpse } = this;
    while (debug.position > this.birth) {
      yield* debug.step('instruction', -1, glimpse);
      const { registers, inDelaySlot } = yield* debug.look(glimpse);
      if (!registers || !inDelaySlot) return !!registers;
    }
    return false;
  }

  private get present(): Sight {
    return { kernel: this.debug.run.kernel, process: this.process, isFinal: false };
  }

  private get isArriving(): boolean {
    return this.debug.run.arriving?.pid === this.pid;
  }

  private get inDelaySlot(): boolean {
    return this.debug.run.kernel.hardware.cpu.inDelaySlot;
  }

  /** Returns a function that gives the address of a watched range which has changed since `then`. */
  private noteWatched(then: Sight): () => number | undefined {
    const ranges = [...this.watches.values()];
    const contents = ({ address, length }: Range, { kernel, process } = then): string =>
      Array.from({ length }, (_, i) => peekByte(kernel, process, address + i) ?? 0).join();
    const before = ranges.map((range) => contents(range));
    return () => {
      const now = this.present;
      if (now.process.exiting) return undefined;
      return ranges.find((range, i) => contents(range, now) !== before[i])?.address;
    };
  }

  /** One motion of the debugger, with more breakpoints. */
  private *leg(
    direction: Direction,
    distance: 'instruction' | 'breakpoint',
    more: readonly Breakpoint[],
  ): Motion<Leg> {
    const { debug } = this;
    // The debugger's own numbers start at 1.
    more.forEach((breakpoint, index) => debug.breakpoints.set(-1 - index, breakpoint));
    try {
      const stop = yield* debug[direction](distance);
      return { stop, met: stop.reason === 'breakpoint' ? more[-1 - stop.id] : undefined };
    } finally {
      more.forEach((_, index) => debug.breakpoints.delete(-1 - index));
    }
  }
}
