/** Arithmetic, logic, shifts and comparisons. None of their expansions branches. */
import { Reg } from '../../isa/registers.js';
import { fitsSigned, fitsUnsigned, type Emitter, type Value } from './emitter.js';
import {
  binaryForms,
  form,
  plainForm,
  throughRegister,
  valueForms,
  type Form,
  type ThreeRegisters,
  type WithValue,
} from './forms.js';

const { zero, at } = Reg;

/** The codes that Linux and GCC give these traps. */
const OVERFLOW = 6;
const DIVIDE_BY_ZERO = 7;

function real(mnemonic: string): ThreeRegisters {
  return (out, rd, rs, rt) => out.emit(mnemonic, [rd, rs, rt]);
}

/** The `immediate` instruction when the value fits it, and else the `register` one. */
export function either(register: string, immediate: string, fits = fitsSigned): WithValue {
  return (out, rd, rs, value) => {
    if (fits(value)) out.emit(immediate, [rd, rs], value.number);
    else out.emit(register, [rd, rs, out.inRegister(value)]);
  };
}

function pair(register: string, immediate: string, fits = fitsSigned): Form[] {
  const withValue = either(register, immediate, fits);
  return [...binaryForms(register, real(register), withValue), ...valueForms(immediate, withValue)];
}

function subtraction(register: string, immediate: string, addition: string): Form[] {
  const withValue: WithValue = (out, rd, rs, value) => {
    const negated = { ...value, number: -value.number };
    if (value.kind === 'constant' && fitsSigned(negated)) {
      out.emit(addition, [rd, rs], negated.number);
    } else out.emit(register, [rd, rs, out.inRegister(value)]);
  };
  return [...binaryForms(register, real(register), withValue), ...valueForms(immediate, withValue)];
}

function shiftAmount(out: Emitter, value: Value): number {
  return out.bounded(value, 'a shift amount', 0, 31);
}

function shift(fixed: string): Form[] {
  const withValue: WithValue = (out, rd, rs, value) =>
    out.emit(fixed, [rd, rs], shiftAmount(out, value));
  const variable = `${fixed}v`;
  return [fixed, variable].flatMap((name) => binaryForms(name, real(variable), withValue));
}

function rotation(mnemonic: string, forward: string, back: string): Form[] {
  return binaryForms(
    mnemonic,
    (out, rd, rs, rt) => {
      out.emit('subu', [at, zero, rt]);
      out.emit(`${back}v`, [at, rs, at]);
      out.emit(`${forward}v`, [rd, rs, rt]);
      out.emit('or', [rd, rd, at]);
    },
    (out, rd, rs, value) => {
      const amount = shiftAmount(out, value);
      out.emit(back, [at, rs], 32 - amount);
      out.emit(forward, [rd, rs], amount);
      out.emit('or', [rd, rd, at]);
    },
  );
}

/** `sgt`, `sge` and `sle`, from `slt` or `sltu`. */
function orderings(suffix: '' | 'u'): Form[] {
  const less = `slt${suffix}`;
  const notLess: ThreeRegisters = (out, rd, rs, rt) => {
    out.emit(less, [rd, rs, rt]);
    out.emit('xori', [rd, rd], 1);
  };
  return [
    ...binaryForms(`sgt${suffix}`, (out, rd, rs, rt) => out.emit(less, [rd, rt, rs])),
    ...binaryForms(`sge${suffix}`, notLess),
    ...binaryForms(`sle${suffix}`, (out, rd, rs, rt) => notLess(out, rd, rt, rs)),
  ];
}

/** Division into a register traps on a zero divisor, unless the register is `$zero`. */
function division(mnemonic: string, divide: string, result: 'mflo' | 'mfhi'): Form[] {
  const expand = (out: Emitter, rd: number, rs: number, rt: number, check = true): void => {
    if (rd !== zero && check) out.emit('teq', [rt, zero], DIVIDE_BY_ZERO);
    out.emit(divide, [rs, rt]);
    if (rd !== zero) out.emit(result, [rd]);
  };
  return [
    form(mnemonic, ['rd', 'rs', 'rt'], expand),
    form(mnemonic, ['rd', 'rs', 'value'], (out, rd, rs, value) => {
      const rt = out.inRegister(value);
      expand(out, rd, rs, rt, rt === zero || value.kind !== 'constant');
    }),
  ];
}

/** `op rd, rs`, and `op rd` for when `rs` is `rd`. */
function unary(mnemonic: string, expand: (out: Emitter, rd: number, rs: number) => void): Form[] {
  return [
    form(mnemonic, ['rd', 'rs'], expand),
    form(mnemonic, ['rd'], (out, rd) => expand(out, rd, rd)),
  ];
}

export const ARITHMETIC_FORMS: readonly Form[] = [
  ...pair('add', 'addi'),
  ...pair('addu', 'addiu'),
  ...pair('slt', 'slti'),
  ...pair('sltu', 'sltiu'),
  ...pair('and', 'andi', fitsUnsigned),
  ...pair('or', 'ori', fitsUnsigned),
  ...pair('xor', 'xori', fitsUnsigned),
  ...subtraction('sub', 'subi', 'addi'),
  ...subtraction('subu', 'subiu', 'addiu'),
  ...binaryForms('nor', real('nor')),
  ...['sll', 'srl', 'sra'].flatMap(shift),
  ...rotation('rol', 'sll', 'srl'),
  ...rotation('ror', 'srl', 'sll'),

  form('lui', ['rd', 'value'], (out, rd, value) =>
    out.emit('lui', [rd], out.bounded(value, "lui's value", -0x8000, 0xffff)),
  ),
  form('li', ['rd', 'value'], (out, rd, value) => out.loadValue(rd, value)),
  form('move', ['rd', 'rs'], (out, rd, rs) => out.emit('addu', [rd, rs, zero])),
  ...['movz', 'movn'].flatMap((name) => [
    plainForm(name, 'rd', 'rs', 'rt'),
    form(name, ['rd', 'rs', 'value'], throughRegister(real(name))),
  ]),
  ...['clz', 'clo'].map((name) => plainForm(name, 'rd', 'rs')),
  ...unary('neg', (out, rd, rs) => out.emit('sub', [rd, zero, rs])),
  ...unary('negu', (out, rd, rs) => out.emit('subu', [rd, zero, rs])),
  ...unary('not', (out, rd, rs) => out.emit('nor', [rd, rs, zero])),
  ...unary('abs', (out, rd, rs) => {
    out.emit('sra', [at, rs], 31);
    out.emit('xor', [rd, rs, at]);
    out.emit('subu', [rd, rd, at]);
  }),

  ...orderings(''),
  ...orderings('u'),
  ...binaryForms('seq', (out, rd, rs, rt) => {
    out.emit('xor', [rd, rs, rt]);
    out.emit('sltiu', [rd, rd], 1);
  }),
  ...binaryForms('sne', (out, rd, rs, rt) => {
    out.emit('xor', [rd, rs, rt]);
    out.emit('sltu', [rd, zero, rd]);
  }),

  ...['mult', 'multu', 'div', 'divu', 'madd', 'maddu', 'msub', 'msubu'].map((name) =>
    plainForm(name, 'rs', 'rt'),
  ),
  ...['mfhi', 'mflo'].map((name) => plainForm(name, 'rd')),
  ...['mthi', 'mtlo'].map((name) => plainForm(name, 'rs')),
  ...binaryForms('mul', real('mul')),
  ...binaryForms('mulu', (out, rd, rs, rt) => {
    out.emit('multu', [rs, rt]);
    out.emit('mflo', [rd]);
  }),
  ...binaryForms('mulo', (out, rd, rs, rt) => {
    out.emit('mult', [rs, rt]);
    out.emit('mflo', [rd]);
    out.emit('sra', [rd, rd], 31);
    out.emit('mfhi', [at]);
    out.emit('tne', [rd, at], OVERFLOW);
    out.emit('mflo', [rd]);
  }),
  ...binaryForms('mulou', (out, rd, rs, rt) => {
    out.emit('multu', [rs, rt]);
    out.emit('mfhi', [at]);
    out.emit('tne', [at, zero], OVERFLOW);
    out.emit('mflo', [rd]);
  }),
  ...division('div', 'div', 'mflo'),
  ...division('divu', 'divu', 'mflo'),
  ...division('rem', 'div', 'mfhi'),
  ...division('remu', 'divu', 'mfhi'),
];
