/** The ways in which an instruction may be written, and what each becomes. */
import type { Real } from '../parse/reals.js';
import type { Address, Emitter, Value } from './emitter.js';

interface Arguments {
  rd: number;
  rs: number;
  rt: number;
  value: Value;
  label: Value;
  address: Address;
  /** The base of `rt(rs)`, which parses as two operands. */
  '(rs)': number;
  /** Floating-point registers: any, and then even ones. */
  fd: number;
  fr: number;
  fs: number;
  ft: number;
  dd: number;
  dr: number;
  ds: number;
  dt: number;
  flag: number;
  /** A coprocessor's own register. */
  control: number;
  real: Real;
}

export type Slot = keyof Arguments;
export type Argument = Arguments[Slot];

export interface Form {
  readonly mnemonic: string;
  readonly slots: readonly Slot[];
  readonly expand: (out: Emitter, ...operands: Argument[]) => void;
}

export function form<const Slots extends readonly Slot[]>(
  mnemonic: string,
  slots: Slots,
  expand: (out: Emitter, ...operands: { [I in keyof Slots]: Arguments[Slots[I]] }) => void,
): Form {
  return { mnemonic, slots, expand: expand as unknown as Form['expand'] };
}

export type ThreeRegisters = (out: Emitter, rd: number, rs: number, rt: number) => void;
export type WithValue = (out: Emitter, rd: number, rs: number, value: Value) => void;

/** `op rd, rs, value`, and `op rd, value` for when `rs` is `rd`. */
export function valueForms(mnemonic: string, expand: WithValue): Form[] {
  return [
    form(mnemonic, ['rd', 'rs', 'value'], expand),
    form(mnemonic, ['rd', 'value'], (out, rd, value) => expand(out, rd, rd, value)),
  ];
}

/** Puts the value in a register, and goes on as if that had been written. */
export function throughRegister(expand: ThreeRegisters): WithValue {
  return (out, rd, rs, value) => expand(out, rd, rs, out.inRegister(value));
}

/** The four forms of an operation on two inputs. */
export function binaryForms(
  mnemonic: string,
  expand: ThreeRegisters,
  withValue: WithValue = throughRegister(expand),
): Form[] {
  return [
    form(mnemonic, ['rd', 'rs', 'rt'], expand),
    form(mnemonic, ['rd', 'rt'], (out, rd, rt) => expand(out, rd, rd, rt)),
    ...valueForms(mnemonic, withValue),
  ];
}

/** A real instruction whose operands are all registers, written as it is. */
export function plainForm(mnemonic: string, ...slots: ('rd' | 'rs' | 'rt')[]): Form {
  return form(mnemonic, slots, (out, ...registers) => out.emit(mnemonic, registers));
}
