/** What a signal's handler finds on its stack: Linux's `siginfo_t`, then its `ucontext_t`. */
import { type Cpu, F0, FLOAT_CONTROL, HI, LO } from '../../../machine/cpu.js';
import { WRITABLE } from '../../../machine/float/control.js';

/** A set of signals, with bit 0 for signal 1. */
export type SignalSet = bigint;

export const SET_WORDS = 4;

/** Offsets in words. Each register has two, as if it had 64 bits. */
const INFO = 6;
const CONTEXT = INFO + 32;
const MACHINE = CONTEXT + 6;
const At = {
  pc: MACHINE + 2,
  registers: MACHINE + 4,
  floats: MACHINE + 68,
  floatControl: MACHINE + 133,
  usedFloats: MACHINE + 135,
  hi: MACHINE + 138,
  lo: MACHINE + 140,
  blocked: MACHINE + 148,
} as const;

export const FRAME_WORDS = At.blocked + SET_WORDS;
/** The offsets, in bytes, of what a handler's arguments point at. */
export const Offset = { info: 4 * INFO, context: 4 * CONTEXT, machine: 4 * MACHINE } as const;

export interface SignalInfo {
  readonly signal: number;
  /** `si_code` */
  readonly code: number;
  /** `si_addr` for a fault, or else `si_pid` and what follows it. */
  readonly details: readonly number[];
}

export function setFrom(words: Int32Array): SignalSet {
  return words.reduceRight((set, word) => (set << 32n) | BigInt(word >>> 0), 0n);
}

export function wordsOf(set: SignalSet): number[] {
  return Array.from({ length: SET_WORDS }, (_, i) =>
    Number(BigInt.asIntN(32, set >> BigInt(32 * i))),
  );
}

/** Calls `visit` with each register's place in `Cpu.registers` and in a frame. */
function eachRegister(visit: (register: number, word: number) => void): void {
  for (let number = 1; number < 32; number++) visit(number, At.registers + 2 * number);
  for (let number = 0; number < 32; number++)
    visit(F0 + number, At.floats + 2 * (number & ~1) + (number & 1));
  visit(HI, At.hi);
  visit(LO, At.lo);
}

export function buildFrame(
  cpu: Cpu,
  { signal, code, details }: SignalInfo,
  blocked: SignalSet,
): Uint8Array {
  const frame = new Int32Array(FRAME_WORDS);
  frame.set([signal, code, 0, ...details], INFO);
  eachRegister((register, word) => (frame[word] = cpu.registers[register]));
  frame[At.pc] = cpu.pc;
  frame[At.floatControl] = cpu.registers[FLOAT_CONTROL];
  frame[At.usedFloats] = 1;
  frame.set(wordsOf(blocked), At.blocked);
  return new Uint8Array(frame.buffer);
}

/** Loads the CPU from a frame, which the handler may have changed. Returns the signals to block. */
export function restoreFrame(cpu: Cpu, frame: Int32Array): SignalSet {
  eachRegister((register, word) => (cpu.registers[register] = frame[word]));
  cpu.registers[FLOAT_CONTROL] = frame[At.floatControl] & WRITABLE;
  cpu.pc = frame[At.pc];
  return setFrom(frame.subarray(At.blocked));
}
