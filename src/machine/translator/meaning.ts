/** The shapes that an instruction's meaning takes, for `Generator` to write out. */
import { Reg } from '../../isa/registers.js';
import type { MachineConfig } from '../config.js';
import type { CodeSegment } from '../cpu.js';
import { write } from './variables.js';
import type { Code, Value } from './wasm.js';

export interface Computation {
  readonly kind: 'compute';
  /** When it would raise an exception. */
  readonly fails?: Code;
  /** As a function, it is given the way to leave the instruction to the interpreter. */
  readonly code: Code | ((giveUp: Code) => Code);
  /** The cycles that it adds. */
  readonly cost?: (config: MachineConfig) => number;
}

export interface MemoryAccess {
  readonly kind: 'load' | 'store';
  readonly address: Code;
  /** The bits of the address that must be zero. */
  readonly alignment: number;
  /** Its offset from `$sp`, if that is its base. */
  readonly onStack?: number;
  /** Moves the data at `Local.physical`. */
  readonly move: (memory: Pick<ArrayBufferView, 'byteOffset'>) => Code;
}

export interface Transfer {
  readonly kind: 'transfer';
  /** A jump has none. */
  readonly condition?: Code;
  /** A fixed address, or the register that holds one. */
  readonly target: number | { readonly register: number };
  readonly link: number;
  /** Whether its delay slot runs only when it is taken. */
  readonly isLikely?: boolean;
}

export type Operation = Computation | MemoryAccess | Transfer;

/** `s` and `t` are the values of `rs` and `rt`. */
export interface Fields {
  readonly word: number;
  readonly code: CodeSegment;
  readonly s: Value;
  readonly t: Value;
  readonly rs: number;
  readonly rt: number;
  readonly rd: number;
  readonly shift: number;
  readonly signed: number;
  readonly unsigned: number;
  readonly branch: number;
  readonly jump: number;
}

export type Operator = (a: Value, b?: Value) => Code;
/** Undefined leaves the instruction to the interpreter. */
export type Meaning = (fields: Fields) => Operation | undefined;
/** By mnemonic. */
export type Meanings = Readonly<Partial<Record<string, Meaning>>>;

export const compute = (...code: Code): Computation => ({ kind: 'compute', code });
export const assign = (register: number, value: Value): Computation =>
  compute(write(register, value));

export function branch(
  { branch: target }: Fields,
  condition: Code,
  link: number = Reg.zero,
): Transfer {
  return { kind: 'transfer', condition, target, link };
}

export function branchLikely(fields: Fields, condition: Code, link?: number): Transfer {
  return { ...branch(fields, condition, link), isLikely: fields.code.delaySlots };
}
