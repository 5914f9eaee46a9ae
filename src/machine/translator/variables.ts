/** The local variables of a region's function. Numbers 1 to 36 are the registers of `Cpu`. */
import { Reg } from '../../isa/registers.js';
import { REGISTER_COUNT } from '../cpu.js';
import { type Code, get, I32, I64, i64, set, type Value } from './wasm.js';

export const Local = {
  /** The one parameter: the block to start at. `Loops` also steers by it. */
  at: 0,
  /** The number of the cache line being looked for. */
  line: REGISTER_COUNT,
  /** The addresses of a load or a store. */
  virtual: REGISTER_COUNT + 1,
  physical: REGISTER_COUNT + 2,
  /** The physical address of the page that is running. */
  codeFrame: REGISTER_COUNT + 3,
  /** As `Cpu.branchTarget` and `Cpu.linkSaved`. */
  target: REGISTER_COUNT + 4,
  saved: REGISTER_COUNT + 5,
  exit: REGISTER_COUNT + 6,
  // The rest have 64 bits.
  product: REGISTER_COUNT + 7,
  /** Instructions, loads and stores, `COUNT_BITS` each, so that one addition counts them all. */
  counts: REGISTER_COUNT + 8,
  /** Cycles of accesses and arithmetic together, and of arithmetic alone. */
  spent: REGISTER_COUNT + 9,
  arithmetic: REGISTER_COUNT + 10,
} as const;

export const COUNT_BITS = 20;

export const LOCAL_TYPES = Array.from({ length: Local.arithmetic }, (_, index) =>
  index + 1 < Local.product ? I32 : I64,
);

export function increase(local: number, amount: Code): Code {
  return set(local, i64.add(get(local), amount));
}

export function read(register: number): Value {
  return register === Reg.zero ? 0 : get(register);
}

export function write(register: number, value: Value): Code {
  return register === Reg.zero ? [] : set(register, value);
}
