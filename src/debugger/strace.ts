/** `--strace`: a line for each system call and signal, with the faults taken in it and before it. */
import {
  ERRNO,
  isLinuxCall,
  LINUX_CALLS,
  type LinuxCallName,
  linuxCallName,
  signalName,
} from '../isa/linux-calls.js';
import { Reg } from '../isa/registers.js';
import { SYSTEM_CALLS } from '../isa/system-calls.js';
import { type ByFaultKind, FAULT_KINDS, noFaults } from '../kernel/ground/statistics.js';
import type { Process } from '../kernel/records/process.js';
import { FAULT_LABELS, timeOf } from '../report/run/labels.js';
import { printable } from '../report/tabular.js';
import { formatCount, hex } from '../support/format.js';
import type { System } from '../system/system.js';
import { peekByte, peekWord } from './inspect/memory.js';

const LONGEST_PATH = 200;
const LONGEST_BUFFER = 32;
const CURRENT_FOLDER = -100;
const RETURN_ADDRESSES = ['brk', 'mmap2', 'mremap', 'sbrk', 'mmap'];

type Flags = Readonly<Record<string, number>>;

// prettier-ignore
const FLAGS: Readonly<Record<string, Flags>> = {
  p: { PROT_NONE: 0, PROT_READ: 1, PROT_WRITE: 2, PROT_EXEC: 4 },
  m: { MAP_SHARED: 1, MAP_PRIVATE: 2, MAP_FIXED: 0x10, MAP_NORESERVE: 0x400, MAP_ANONYMOUS: 0x800, MAP_DENYWRITE: 0x2000, MAP_POPULATE: 0x10000 },
  f: { O_RDONLY: 0, O_WRONLY: 1, O_RDWR: 2, O_APPEND: 8, O_CREAT: 0x100, O_TRUNC: 0x200, O_EXCL: 0x400, O_LARGEFILE: 0x2000, O_DIRECTORY: 0x10000, O_CLOEXEC: 0x80000 },
};

/** The arguments of the calls that are not Linux's, in the letters of `LINUX_CALLS`. Others have none in `$a0` to `$a3`. */
// prettier-ignore
const OWN_CALLS: Readonly<Partial<Record<keyof typeof SYSTEM_CALLS, string>>> = {
  print_int: 'd', print_string: 's', read_string: 'xd', sbrk: 'd', print_char: 'd', open: 'sd', read: 'dxd',
  write: 'dbd', close: 'd', exit2: 'd', sleep: 'd', print_hex: 'x', print_binary: 'x', print_unsigned: 'x',
  set_seed: 'dd', random_int: 'd', random_range: 'dd', random_float: 'd', random_double: 'd', mmap: 'dddd',
  munmap: 'xd', msync: 'xd', mprotect: 'xdd', madvise: 'xdd', mlock: 'xd', munlock: 'xd', page_state: 'x',
  counter: 'd', mark: 's', set_priority: 'd',
};

function nameOf(table: Flags, value: number): string | undefined {
  return Object.keys(table).find((name) => table[name] === value);
}

function showAddress(value: number): string {
  return value === 0 ? '0' : hex(value, 1);
}

function showFlags(table: Flags, value: number): string {
  const set = Object.keys(table).filter((name) => table[name] & value);
  const rest = set.reduce((left, name) => left & ~table[name], value);
  // A name for 0 stands for the two lowest bits being clear.
  const none = value & 3 ? undefined : nameOf(table, 0);
  return [none, ...set, rest && hex(rest, 1)].filter(Boolean).join('|') || '0';
}

interface Traced {
  /** Its counts when its last line was printed, or its call began. */
  faults: ByFaultKind;
  call?: {
    readonly name: string;
    readonly text: string;
    readonly linux: boolean;
    readonly started: number;
  };
}

class Tracer {
  private readonly traced = new WeakMap<Process, Traced>();

  constructor(
    private readonly system: System,
    private readonly say: (text: string) => void,
  ) {}

  enter(process: Process): void {
    const { registers } = this.system.machine.cpu;
    const number = registers[Reg.v0];
    const linux = isLinuxCall(number);
    const name =
      (linux ? linuxCallName(number) : nameOf(SYSTEM_CALLS, number)) ?? `syscall_${number}`;
    const letters: string | undefined = linux
      ? LINUX_CALLS[name as LinuxCallName]
      : (OWN_CALLS[name as keyof typeof OWN_CALLS] ?? '');
    const words = [...(letters ?? '')].map((_, index) =>
      index < 4
        ? registers[Reg.a0 + index]
        : (peekWord(this.system.kernel, process, registers[Reg.sp] + 4 * index) ?? 0),
    );
    const text = `${name}(${letters === undefined ? '...' : this.showArguments(process, letters, words)})`;
    this.note(process);
    this.of(process).call = { name, text, linux, started: this.system.cycles };
  }

  leave(process: Process, hasResult: boolean): void {
    const { registers } = this.system.machine.cpu;
    const { name = '', linux } = this.of(process).call ?? {};
    const value = registers[Reg.v0];
    if (!hasResult) this.finish(process, linux ? ' = ? (to be made again)' : '');
    else if (linux && registers[Reg.a3]) this.finish(process, ` = -1 ${nameOf(ERRNO, value)}`);
    else if (value > 0 && RETURN_ADDRESSES.includes(name))
      this.finish(process, ` = ${hex(value, 1)}`);
    else this.finish(process, ` = ${value}`);
  }

  /** Prints the call that is under way, if there is one. */
  finish(process: Process, result: string): void {
    const traced = this.of(process);
    const { call } = traced;
    if (!call) return;
    traced.call = undefined;
    const faults = this.newFaults(process);
    const time = timeOf(this.system, this.system.cycles - call.started);
    this.print(process, `${call.text}${result}  <${time}${faults && `; ${faults}`}>`);
  }

  /** Prints the faults that the process's own instructions have taken since its last line, and then `line`. */
  note(process: Process, line?: string): void {
    const faults = this.newFaults(process);
    if (faults) this.print(process, `    ${faults}`);
    if (line) this.print(process, line);
  }

  private of(process: Process): Traced {
    const traced = this.traced.get(process) ?? { faults: noFaults() };
    this.traced.set(process, traced);
    return traced;
  }

  private newFaults(process: Process): string {
    const traced = this.of(process);
    const [before, now] = [traced.faults, (traced.faults = { ...process.faults })];
    const counts = FAULT_KINDS.filter((kind) => now[kind] > before[kind]).map(
      (kind) => `${formatCount(now[kind] - before[kind])} ${FAULT_LABELS[kind]}`,
    );
    return counts.length > 0 ? `faults: ${counts.join(', ')}` : '';
  }

  private print({ pid }: Process, line: string): void {
    const who = this.system.kernel.processes.all.length > 1 ? `[${pid}] ` : '';
    this.say(`${who}${printable(line)}\n`);
  }

  private showArguments(process: Process, letters: string, words: readonly number[]): string {
    const shown = words.map((word, index): string => {
      const letter = letters[index];
      if (letter === '-' || letters[index - 2] === '-') return '';
      if (letters[index - 1] === '-') return String(words[index + 1] * 2 ** 32 + (word >>> 0));
      if (letter === 's') return this.showText(process, word);
      if (letter === 'b') return this.showText(process, word, words[index + 1]);
      if (letter === 'a' && word === CURRENT_FOLDER) return 'AT_FDCWD';
      if (letter === 'g') return signalName(word);
      if (letter === 'o') return word === 0 ? '0' : `0${(word >>> 0).toString(8)}`;
      if (letter in FLAGS) return showFlags(FLAGS[letter], word);
      return letter === 'x' ? showAddress(word) : String(word);
    });
    return shown.filter(Boolean).join(', ');
  }

  /** A string, or with `length` the start of a buffer. Looking takes no fault. */
  private showText(process: Process, address: number, length?: number): string {
    const most = length === undefined ? LONGEST_PATH : LONGEST_BUFFER;
    const bytes: number[] = [];
    while (bytes.length < Math.min(most + 1, length ?? Infinity)) {
      const byte = peekByte(this.system.kernel, process, address + bytes.length);
      if (byte === undefined) return showAddress(address);
      if (byte === 0 && length === undefined) break;
      bytes.push(byte);
    }
    const text = JSON.stringify(new TextDecoder().decode(Uint8Array.from(bytes.slice(0, most))));
    return bytes.length > most ? `${text}...` : text;
  }
}

/** Returns a function to call when the run has ended, which shows the calls that never did. */
export function traceCalls(system: System, say: (text: string) => void): () => void {
  const { calls, lifecycle, linux, processes } = system.kernel;
  const tracer = new Tracer(system, say);
  calls.onCall.add((process) => tracer.enter(process));
  calls.onReturn.add((process, hasResult) => tracer.leave(process, hasResult));
  linux.signals.onDeliver.add((process, signal, address) =>
    tracer.note(
      process,
      `--- ${signalName(signal)}${address === undefined ? '' : ` at ${hex(address)}`} ---`,
    ),
  );
  lifecycle.onExit.add((process) => {
    const { kill, exitCode } = process.termination ?? {};
    tracer.finish(process, ' = ?');
    tracer.note(process, `+++ ${kill ? `killed: ${kill.cause}` : `exited with ${exitCode}`} +++`);
  });
  return () => {
    for (const process of processes.living) {
      tracer.finish(process, ' = ? (unfinished)');
      tracer.note(process);
    }
  };
}
