/** The local variables of a region's function. The first are the integer registers of `Cpu`. */
import { Reg } from '../../isa/registers.js';
import { THREAD_POINTER } from '../cpu.js';
import { type Code, F64, get, I32, I64, i64, set, type Value } from './wasm.js';

/** Registers from here on stay in memory, where a pair can be read as singles or as a double. */
export const HELD_REGISTERS = THREAD_POINTER + 1;

export const Local = {
  /** The one parameter: the block to start at. `Loops` also steers by it. */
  at: 0,
  /** The number of the cache line being looked for. */
  line: HELD_REGISTERS,
  /** The addresses of a load or a store. */
  virtual: HELD_REGISTERS + 1,
  physical: HELD_REGISTERS + 2,
  /** The physical address of the page that is running. */
  codeFrame: HELD_REGISTERS + 3,
  /** As `Cpu.branchTarget` and `Cpu.linkSaved`. */
  target: HELD_REGISTERS + 4,
  saved: HELD_REGISTERS + 5,
  exit: HELD_REGISTERS + 6,
  /** Where `Cpu.registers` is in memory. */
  registers: HELD_REGISTERS + 7,
  // These have 64 bits.
  product: HELD_REGISTERS + 8,
  /** Instructions, loads and stores, `COUNT_BITS` each, so that one addition counts them all. */
  counts: HELD_REGISTERS + 9,
  /** Cycles of accesses and arithmetic together, and of arithmetic alone. */
  spent: HELD_REGISTERS + 10,
  arithmetic: HELD_REGISTERS + 11,
  // And these are doubles: the operands and the result of a floating-point operation.
  left: HELD_REGISTERS + 12,
  right: HELD_REGISTERS + 13,
  result: HELD_REGISTERS + 14,
} as const;

export const COUNT_BITS = 20;

export const LOCAL_TYPES = Array.from({ length: Local.result }, (_, index) =>
  index + 1 < Local.product ? I32 : index + 1 < Local.left ? I64 : F64,
);

/** The functions that a region may call: two of `Runtime`'s, and then those of `slowPaths`. */
export const Callee = {
  hostReach: 0,
  hostFloat: 1,
  reach: 2,
  searchCode: 3,
  searchData: 4,
} as const;

export function increase(local: number, amount: Code): Code {
  return set(local, i64.add(get(local), amount));
}

export function read(register: number): Value {
  return register === Reg.zero ? 0 : get(register);
}

export function write(register: number, value: Value): Code {
  return register === Reg.zero ? [] : set(register, value);
}
