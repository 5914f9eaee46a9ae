/** The answer to each packet of GDB's remote protocol, apart from any connection. */
import type { Image } from '../../isa/image.js';
import { Reg } from '../../isa/registers.js';
import type { ReadOnlyStore } from '../../kernel/ground/host.js';
import { KILL_CODES, type KillReason } from '../../kernel/ground/task.js';
import { PagewalkError } from '../../support/errors.js';
import type { Debugger } from '../debugger.js';
import type { Sight } from '../final-states.js';
import { peekWord, registersOf } from '../inspect/memory.js';
import { describeEnd } from '../narrate.js';
import type { Motion } from '../run.js';
import { Shell } from '../terminal/shell.js';
import { RemoteFiles } from './files.js';
import { type Direction, type Halt, Inferior, wordsOf } from './inferior.js';
import { escaped, hexByte, hexOfText, LONGEST_PACKET, textOfHex } from './packets.js';
import { targetDescription } from './registers.js';

const MOST_BREAKPOINTS = 1000;
const MOST_WATCHED_WORDS = 256;
/** The characters of one packet of console output, each of which may take six digits. */
const OUTPUT_PIECES = /[^]{1,2000}/gu;
const ERROR = 'E01';
const READ_ONLY = 'E.pagewalk replays the run to go back, so GDB may not change it';

const FEATURES = [
  `PacketSize=${LONGEST_PACKET.toString(16)}`,
  ...['QStartNoAckMode', 'ReverseStep', 'ReverseContinue', 'multiprocess'].map((f) => `${f}+`),
  ...['features', 'exec-file', 'auxv'].map((object) => `qXfer:${object}:read+`),
].join(';');

/** GDB's own numbers. It stops for `none` even in the middle of a line's steps. */
const Signal = { none: 0, interrupt: 2, trap: 5, abort: 6, kill: 9, lastCommon: 15, limit: 24 };
const KILL_SIGNALS: Readonly<Record<Exclude<KillReason, 'signal'>, number>> = {
  'illegal-instruction': 4,
  trap: Signal.trap,
  overflow: 8,
  'floating-point': 8,
  'division-by-zero': 8,
  'out-of-memory': Signal.kill,
  'bus-error': 10,
  'bad-address': 11,
};

export interface StubOptions {
  readonly pid: number;
  /** The ELF file of a program, from which GDB takes its symbols. */
  executableOf(image: Image): Uint8Array;
  readonly sysroot?: ReadOnlyStore;
  send(body: string): void;
}

/** Nothing if the packet takes no reply. */
type Reply = string | undefined;
type Rule = readonly [RegExp, (...fields: string[]) => Reply | Motion<Reply>];

const number = (digits: string): number => parseInt(digits, 16);
/** GDB may extend the sign of a kernel address to 64 bits. */
const address = (digits: string): number => number(digits.slice(-8));

/** Whether GDB waits for a packet's answer for as long as it takes, and so may ask to stop it. */
export function isInterruptible(packet: string): boolean {
  return /^(?:b?[cs]$|[CS]|qRcmd,)/.test(packet);
}

export class Stub {
  /** How GDB has left, once it has. */
  parting: 'killed' | 'detached' | 'exited' | undefined = undefined;
  private readonly inferior: Inferior;
  private readonly shell: Shell;
  private readonly thread: string;
  private readonly documents = new Map<string, Uint8Array>();
  private files?: RemoteFiles;
  private lastStop: string;
  /** Whether GDB has been shown the process as it died. */
  private deathShown = false;
  /**
   * On MIPS a watchpoint traps before its store, so GDB answers one with a step. Ours stop after
   * the change, and that step must go nowhere.
   */
  private isStepTaken = false;

  private readonly rules: readonly Rule[] = [
    [/^qSupported\b/, () => FEATURES],
    [/^(?:QStartNoAckMode$|qSymbol:|[HT].)/, () => 'OK'],
    [/^\?$/, () => this.lastStop],
    [/^qC$/, () => `QC${this.thread}`],
    [/^qfThreadInfo$/, () => `m${this.thread}`],
    [/^qsThreadInfo$/, () => 'l'],
    [/^qAttached\b/, () => '0'],
    [/^qXfer:([\w-]+):read:[^:]*:(HEX),(HEX)$/, (...fields) => this.document(fields)],
    [/^vFile:(\w+):([\da-f,]*)$/, (name, fields) => this.files?.answer(name, fields.split(','))],
    [/^qRcmd,((?:[\da-f]{2})*)$/, (digits) => this.monitor(textOfHex(digits))],
    [/^g$/, () => this.registers()],
    [/^p(HEX)$/, (which) => this.registers(number(which))],
    [/^m(HEX),(HEX)$/, (start, length) => this.memory(address(start), number(length))],
    [/^[GPMX]/, () => READ_ONLY],
    [/^([Zz])([01]),(HEX),HEX$/, (z, _, at) => this.breakpoint(z === 'Z', address(at))],
    [/^([Zz])2,(HEX),(HEX)$/, (z, at, size) => this.watch(z === 'Z', address(at), number(size))],
    [/^(?:c|CHEX)$/, () => this.resume('forward', false)],
    [/^(?:s|SHEX)$/, () => this.resume('forward', true)],
    [/^b([cs])$/, (how) => this.resume('back', how === 's')],
    [/^k$/, () => void (this.parting = 'killed')],
    [/^vKill;/, () => this.part('killed', 'OK')],
    [/^D(?:;HEX)?$/, () => this.part('detached', 'OK')],
    [/^(?:[mpcsCS]|[Zz][012]|qRcmd)/, () => ERROR],
  ];
  private readonly patterns = this.rules.map(
    ([{ source }]) => new RegExp(source.replaceAll('HEX', '[\\da-fA-F]{1,16}')),
  );

  constructor(
    private readonly debug: Debugger,
    private readonly options: StubOptions,
  ) {
    this.inferior = new Inferior(debug, options.pid);
    this.shell = new Shell(debug, (text) => this.print(text), options.pid);
    this.thread = `p${options.pid.toString(16)}.${options.pid.toString(16)}`;
    this.lastStop = this.stopped(Signal.trap);
  }

  /** Goes to the first instruction. It must end before the first packet is answered. */
  *begin(): Motion<void> {
    yield* this.inferior.begin();
    const sight = yield* this.inferior.sight();
    const { image } = sight.process.program;
    const path = `/${image.name}`;
    this.files = new RemoteFiles(path, this.options.executableOf(image), this.options.sysroot);
    this.documents
      .set('features', new TextEncoder().encode(targetDescription(image)))
      .set('exec-file', new TextEncoder().encode(path))
      .set('auxv', image.linux ? auxiliaryVector(sight) : new Uint8Array());
  }

  /** An empty reply says that the packet is not one that we know. */
  *answer(packet: string): Motion<Reply> {
    const index = this.patterns.findIndex((pattern) => pattern.test(packet));
    if (index < 0) return '';
    const reply = this.rules[index][1](...(this.patterns[index].exec(packet)?.slice(1) ?? []));
    return typeof reply === 'object' ? yield* reply : reply;
  }

  /** The reply to a packet whose answer was abandoned. */
  *interrupted(packet: string, why = ''): Motion<Reply> {
    this.print(why);
    if (packet.startsWith('qRcmd')) return 'OK';
    yield* this.inferior.leaveDelaySlot();
    return this.stopped(Signal.interrupt);
  }

  /** Runs every process to its end, past any breakpoint. */
  *finish(): Motion<void> {
    yield* this.debug.seek(Infinity);
  }

  private part(how: Stub['parting'], reply: string): string {
    this.parting = how;
    return reply;
  }

  private print(text: string): void {
    for (const piece of text.match(OUTPUT_PIECES) ?? []) this.options.send(`O${hexOfText(piece)}`);
  }

  private document([name, from, length]: readonly string[]): string {
    const whole = this.documents.get(name);
    if (!whole) return '';
    const end = number(from) + Math.min(number(length), LONGEST_PACKET / 2 - 1);
    return `${end < whole.length ? 'm' : 'l'}${escaped(whole.subarray(number(from), end))}`;
  }

  private *monitor(line: string): Motion<Reply> {
    try {
      yield* this.inferior.lend(this.shell.execute(line.trim() || 'help'));
    } catch (thrown) {
      if (!(thrown instanceof PagewalkError)) throw thrown;
      this.shell.say(thrown.message);
    }
    return 'OK';
  }

  private *registers(which?: number): Motion<Reply> {
    const all = yield* this.inferior.registers();
    return which === undefined ? all.join('') : (all.at(which) ?? ERROR);
  }

  private *memory(start: number, length: number): Motion<Reply> {
    const range = { address: start, length: Math.min(length, LONGEST_PACKET / 2) };
    return (yield* this.inferior.read(range)).map(hexByte).join('') || ERROR;
  }

  private breakpoint(isWanted: boolean, at: number): string {
    const { breakpoints } = this.inferior;
    if (isWanted && breakpoints.size >= MOST_BREAKPOINTS) return ERROR;
    breakpoints[isWanted ? 'add' : 'delete'](at);
    return 'OK';
  }

  private watch(isWanted: boolean, at: number, length: number): string {
    const { watches } = this.inferior;
    const key = `${at},${length}`;
    watches.delete(key);
    if (!isWanted) return 'OK';
    const room = MOST_WATCHED_WORDS - [...watches.values()].flatMap(wordsOf).length;
    if (length < 1 || length > 4 * room) return ERROR;
    watches.set(key, { address: at, length });
    return 'OK';
  }

  private *resume(direction: Direction, isStep: boolean): Motion<Reply> {
    const { inferior, isStepTaken } = this;
    this.isStepTaken = false;
    if (isStepTaken && inferior.watches.size === 0) return this.stopped(Signal.trap);
    if (direction === 'back') this.deathShown = false;
    else yield* this.debug.settle();
    if (direction === 'forward' && inferior.hasEnded) return yield* this.ending();
    const halt = yield* inferior.move(direction, isStep);
    return halt.why === 'end' ? yield* this.ending() : this.halted(halt);
  }

  private halted(halt: Halt): string {
    if (halt.why === 'start') return this.stopped(Signal.trap, 'replaylog:begin;');
    this.isStepTaken = halt.why === 'watch';
    if (halt.why === 'watch')
      return this.stopped(Signal.trap, `watch:${halt.address.toString(16)};`);
    if (halt.why !== 'caught') return this.stopped(Signal.trap);
    this.shell.announce(halt.stop);
    return this.stopped(Signal.none);
  }

  /** A process that did not end by choice first stops, so that it can be looked at and taken back. */
  private *ending(): Motion<Reply> {
    const signal = this.fatalSignal();
    const { process } = this.inferior;
    if (signal !== undefined && !this.deathShown) {
      this.deathShown = true;
      const cause = process.termination?.kill?.cause;
      this.shell.say(cause ? `Killed: ${cause}` : describeEnd(this.debug.run));
      return this.stopped(signal);
    }
    yield* this.finish();
    const status = hexByte(signal ?? process.termination?.exitCode ?? 0);
    const which = `process:${this.options.pid.toString(16)}`;
    return this.part('exited', `${signal === undefined ? 'W' : 'X'}${status};${which}`);
  }

  private fatalSignal(): number | undefined {
    const { termination } = this.inferior.process;
    if (!termination) return this.debug.run.failure ? Signal.abort : Signal.limit;
    const reason = termination.kill?.reason;
    if (reason !== 'signal') return reason && KILL_SIGNALS[reason];
    const sent = termination.exitCode - KILL_CODES.signal;
    return sent <= Signal.lastCommon ? sent : Signal.kill;
  }

  private stopped(signal: number, detail = ''): string {
    return (this.lastStop = `T${hexByte(signal)}${detail}thread:${this.thread};`);
  }
}

/** From the stack that a Linux program starts with. GDB finds the dynamic linker by it. */
function auxiliaryVector({ kernel, process }: Sight): Uint8Array {
  let at = registersOf(kernel, process)[Reg.sp];
  const next = (): number => peekWord(kernel, process, (at += 4)) ?? 0;
  // The arguments and the environment each end with a zero.
  for (let lists = 2; lists > 0;) if (next() === 0) lists--;
  const words: number[] = [];
  do words.push(next(), next());
  while (words.at(-2) !== 0);
  return new Uint8Array(Int32Array.from(words).buffer);
}
