/** What may be written in each slot of a form, and the argument that it becomes. */
import { Reg } from '../../isa/registers.js';
import { Mistake } from '../diagnostics.js';
import {
  controlRegisterNumber,
  flagNumber,
  floatRegisterNumber,
  registerNumber,
} from '../parse/literals.js';
import { isFraction } from '../parse/reals.js';
import { wordOf, type Operand, type Word } from '../parse/syntax.js';
import type { Item } from '../read/item.js';
import type { Evaluator } from '../resolve/evaluate.js';
import { unknownRegister } from '../resolve/symbols.js';
import { WRITTEN_AT } from './emitter.js';
import type { Argument, Slot } from './forms.js';

type Of<Kind> = Operand & { readonly kind: Kind };

interface SlotKind<Accepted extends Operand = Operand> {
  readonly noun: string;
  accepts(operand: Operand): boolean;
  read(operand: Accepted, item: Item, values: Evaluator): Argument;
}

const textOf = (operand: Operand): string => wordOf(operand)?.text ?? '';

/** The parser takes a coprocessor's registers for names, and this tells them apart. */
function isValue(operand: Operand): operand is Of<'value'> {
  const text = textOf(operand);
  return operand.kind === 'value' && (floatRegisterNumber(text) ?? flagNumber(text)) === undefined;
}

export function isNameOrInteger(operand: Operand, { line }: Item): operand is Of<'value'> {
  const text = line.text.slice(operand.start, operand.end);
  return isValue(operand) && !isFraction(text) && controlRegisterNumber(text) === undefined;
}

function written(register: number): number {
  return register === Reg.at ? WRITTEN_AT : register;
}

function namedRegister(word: Word): number {
  const number = registerNumber(word.text);
  if (number === undefined) throw unknownRegister(word);
  return written(number);
}

function smallNumber(operand: Of<'value'>, item: Item, values: Evaluator, most: number): number {
  const { number } = values.operand(operand.value, item);
  if (number >= 0 && number <= most) return number;
  throw new Mistake(operand, `expected a number from 0 to ${most}, not ${number}`);
}

const register: SlotKind<Of<'register'>> = {
  noun: 'a register',
  accepts: ({ kind }) => kind === 'register',
  read: ({ number }) => written(number),
};

const value: SlotKind<Of<'value'>> = {
  noun: 'a number',
  accepts: isValue,
  read: (operand, item, values) => values.operand(operand.value, item),
};

const label: SlotKind<Of<'value'>> = {
  noun: 'a label',
  accepts: isValue,
  read: (operand, item, values) => values.target(operand.value, item),
};

const real: SlotKind<Of<'value'>> = {
  noun: 'a number, such as 1.5',
  accepts: isValue,
  read: (operand, item, values) => values.real(operand.value, item),
};

const address: SlotKind<Of<'value' | 'indexed'>> = {
  noun: 'an address, such as 4($sp) or a label',
  accepts: (operand) => operand.kind === 'indexed' || isValue(operand),
  read(operand, item, values) {
    const offset = operand.kind === 'value' ? operand.value : operand.offset;
    return {
      offset: offset
        ? values.operand(offset, item)
        : { number: 0, kind: 'constant', span: operand },
      base: operand.kind === 'value' ? Reg.zero : namedRegister(operand.base),
    };
  },
};

const base: SlotKind<Of<'indexed'>> = {
  noun: 'a register in parentheses',
  accepts: (operand) => operand.kind === 'indexed' && !operand.offset,
  read: (operand) => namedRegister(operand.base),
};

const single: SlotKind = {
  noun: 'a floating-point register',
  accepts: (operand) => floatRegisterNumber(textOf(operand)) !== undefined,
  read: (operand) => floatRegisterNumber(textOf(operand)) ?? 0,
};

const double: SlotKind = {
  ...single,
  // SPIM and MARS object only if it runs.
  read(operand, item, { diagnostics }) {
    const number = floatRegisterNumber(textOf(operand)) ?? 0;
    const advice = `a double takes an even register and the next, such as $f${number - 1}`;
    if (number % 2 === 1)
      diagnostics.warn(item.line, operand, `${advice}; this kills the process if it runs`);
    return number;
  },
};

const flag: SlotKind<Of<'value'>> = {
  noun: 'a condition flag from 0 to 7',
  accepts: (operand) => isValue(operand) || flagNumber(textOf(operand)) !== undefined,
  read: (operand, item, values) =>
    flagNumber(textOf(operand)) ?? smallNumber(operand, item, values, 7),
};

const control: SlotKind<Of<'register' | 'value'>> = {
  noun: "a coprocessor's register, such as $14 or $epc",
  accepts: ({ kind }) => kind === 'register' || kind === 'value',
  read(operand, item, values) {
    if (operand.kind === 'register') return operand.number;
    const text = textOf(operand);
    return (
      controlRegisterNumber(text) ??
      floatRegisterNumber(text) ??
      smallNumber(operand, item, values, 31)
    );
  },
};

// prettier-ignore
export const SLOTS: Readonly<Record<Slot, SlotKind>> = {
  rd: register, rs: register, rt: register, value, label, address, '(rs)': base,
  fd: single, fr: single, fs: single, ft: single, dd: double, dr: double, ds: double, dt: double,
  flag, control, real,
};
