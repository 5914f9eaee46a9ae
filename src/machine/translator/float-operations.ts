/**
 * Coprocessor 1 as WebAssembly. The host's instruction is right whenever it has nothing new to
 * report: the mode is the usual one, the result is normal, and it is exact or `inexact` is already
 * set. Anything else is worked out by `Fpu`, without leaving the translated code.
 */
import { COMPARISONS } from '../../isa/instructions.js';
import { F0, FLOAT_CONTROL } from '../cpu.js';
import {
  CAUSE,
  FCSR,
  MODES_OF_2008,
  flagPosition,
  STICKY_INEXACT,
  UNUSUAL_MODES,
  WRITABLE,
} from '../float/control.js';
import { conversionRounding, floatCost, Holds } from '../float/fpu.js';
import { DOUBLE, type Precision, SINGLE } from '../float/ieee.js';
import {
  assign,
  branch,
  branchLikely,
  type Computation,
  compute,
  type Fields,
  type Meaning,
  type Meanings,
  type Operator,
} from './meaning.js';
import { ARENA, Callee, Local, read } from './variables.js';
import {
  block,
  call,
  type Code,
  f64,
  get,
  i32,
  i64,
  jump,
  load,
  select,
  set,
  store,
  type Value,
  when,
} from './wasm.js';

/** Reads and writes `Cpu.registers` at any width. */
const fetch = (how: typeof load.word, register: number): Code => how(ARENA, 4 * register);
const put = (how: typeof store.word, register: number, value: Value): Code =>
  how(ARENA, 4 * register, value);

const control = fetch(load.word, FLOAT_CONTROL);
const [left, right, result] = [Local.left, Local.right, Local.result].map(get);
const ZERO = f64.constant(0);
const ONE = f64.constant(1);

/** Singles are worked on as doubles, which hold their sums and products closely enough. */
interface Format {
  readonly precision: Precision;
  readonly words: 1 | 2;
  readonly read: (number: number) => Code;
  readonly write: (number: number, value: Code) => Code;
  readonly round: (value: Code) => Code;
}

const S: Format = {
  precision: SINGLE,
  words: 1,
  read: (number) => f64.fromF32(fetch(load.single, F0 + number)),
  write: (number, value) => put(store.single, F0 + number, f64.toF32(value)),
  round: (value) => f64.fromF32(f64.toF32(value)),
};

const D: Format = {
  precision: DOUBLE,
  words: 2,
  read: (number) => fetch(load.double, F0 + number),
  write: (number, value) => put(store.double, F0 + number, value),
  round: (value) => value,
};

/** Loads and stores that keep every bit, even of a NaN. */
const bits = ({ words }: Format): 'word' | 'pair' => (words === 1 ? 'word' : 'pair');

const unless = (condition: Code): Code => when(i32.eqz(condition), jump('with care'));

/** `usual` jumps to 'with care' where it might be wrong. */
function calculation({ word }: Fields, ...usual: Code): Computation {
  return {
    kind: 'compute',
    code: (giveUp) =>
      block(
        'done',
        block('with care', usual, jump('done')),
        when(call(Callee.hostFloat, word), giveUp),
      ),
    cost: ({ floatCycles }) => floatCost(word, floatCycles),
  };
}

/** Goes on only in the usual mode, and only if `inexact` need not be set. */
function quietly(isExact: Code): Code {
  const mode = i32.and(control, UNUSUAL_MODES | STICKY_INEXACT);
  return when(i32.ne(mode, STICKY_INEXACT), unless(i32.and(i32.eqz(mode), isExact)));
}

/** Whether two doubles have so few digits that their product loses none. */
function multiplyExactly(a: Code, b: Code): Code {
  const spare = (x: Code): Code => i32.wrap(i64.ctz(i64.or(i64.bitsOf(x), i64.constant(2 ** 52))));
  return i32.ge(i32.add(spare(a), spare(b)), DOUBLE.digits);
}

const isZero = (x: Code): Code => f64.eq(x, ZERO);

/** An operation on `left` and `right`. The two tests may be false in doubt. */
interface Step {
  readonly value: Code;
  readonly isExact: Code;
  /** Whether the result is zero, and did not just underflow to that. */
  readonly isTrueZero: Code;
}

const ADD: Step = {
  value: f64.add(left, right),
  isExact: i32.and(f64.eq(f64.sub(result, left), right), f64.eq(f64.sub(result, right), left)),
  isTrueZero: isZero(result),
};
const MULTIPLY: Step = {
  value: f64.mul(left, right),
  isExact: i32.or(multiplyExactly(left, right), isZero(result)),
  isTrueZero: i32.and(isZero(result), i32.or(isZero(left), isZero(right))),
};
const DIVIDE: Step = {
  value: f64.div(left, right),
  isExact: i32.and(multiplyExactly(result, right), f64.eq(f64.mul(result, right), left)),
  isTrueZero: i32.and(isZero(result), isZero(left)),
};
const ROOT: Step = {
  value: f64.sqrt(left),
  isExact: i32.and(multiplyExactly(result, result), f64.eq(f64.mul(result, result), left)),
  isTrueZero: isZero(left),
};
const CONVERT: Step = { value: left, isExact: f64.eq(left, left), isTrueZero: isZero(left) };

/** Leaves the step's value in `result`, not yet rounded to `format`. */
function perform(step: Step, format: Format, a: Code, b: Code = ZERO): Code {
  const { smallestNormal, largest } = format.precision;
  const size = f64.abs(result);
  const isNormal = i32.and(
    f64.gt(size, f64.constant(smallestNormal)),
    f64.lt(size, f64.constant(largest)),
  );
  return [
    set(Local.right, b),
    set(Local.left, a),
    set(Local.result, step.value),
    when(i32.eqz(isNormal), unless(step.isTrueZero)),
    quietly(i32.and(step.isExact, f64.eq(format.round(result), result))),
  ];
}

/** By rounding mode. */
const TO_WHOLE = [f64.nearest, f64.trunc, f64.ceil, f64.floor];

function toInteger(f: Fields, format: Format, mode: number): Computation {
  return calculation(
    f,
    set(Local.left, format.read(f.rd)),
    set(Local.result, TO_WHOLE[mode](left)),
    unless(f64.lt(f64.abs(result), f64.constant(2 ** 31))),
    quietly(f64.eq(result, left)),
    put(store.word, F0 + f.shift, f64.toI32(result)),
  );
}

function compare(f: Fields, format: Format, code: number): Computation {
  const position = flagPosition(f.shift >> 2);
  const relation = code & Holds.less ? (code & Holds.equal ? f64.le : f64.lt) : f64.eq;
  const holds = code & (Holds.less | Holds.equal) ? relation(left, right) : 0;
  return calculation(
    f,
    set(Local.left, format.read(f.rd)),
    set(Local.right, format.read(f.rt)),
    unless(i32.and(f64.eq(left, left), f64.eq(right, right))),
    put(
      store.word,
      FLOAT_CONTROL,
      i32.or(i32.and(control, ~(1 << position)), i32.shl(holds, position)),
    ),
  );
}

/** As `Fpu.flagAgrees`. */
function flagAgrees({ rt }: Fields): Code {
  const flag = i32.and(control, 1 << flagPosition(rt >> 2));
  return rt & 1 ? flag : i32.eqz(flag);
}

/** The instructions that come in both precisions. `fs`, `ft` and `fd` are `rd`, `rt` and `shift`. */
function inFormat(format: Format): Record<string, Meaning> {
  const { read: value, round } = format;
  const giving = (f: Fields, steps: Code, answer = result): Computation =>
    calculation(f, steps, format.write(f.shift, answer));
  const move = (f: Fields): Code =>
    put(store[bits(format)], F0 + f.shift, fetch(load[bits(format)], F0 + f.rd));
  const changeSign = (f: Fields, operator: Operator, mask: number): Computation => {
    const high = F0 + f.shift + format.words - 1;
    return compute(move(f), put(store.word, high, operator(fetch(load.word, high), mask)));
  };
  const multiplyAndAdd: Meaning = (f) => {
    const term = value((f.word >>> 21) & 31);
    const steps = [
      perform(MULTIPLY, format, value(f.rd), value(f.rt)),
      perform(ADD, format, round(result), f.word & 8 ? f64.neg(term) : term),
    ];
    return giving(f, steps, f.word & 16 ? f64.neg(result) : result);
  };
  const convert = (f: Fields, from: Code): Computation => giving(f, perform(CONVERT, format, from));
  const name = format === S ? 's' : 'd';
  const meanings: Record<string, Meaning> = {
    add: (f) => giving(f, perform(ADD, format, value(f.rd), value(f.rt))),
    sub: (f) => giving(f, perform(ADD, format, value(f.rd), f64.neg(value(f.rt)))),
    mul: (f) => giving(f, perform(MULTIPLY, format, value(f.rd), value(f.rt))),
    div: (f) => giving(f, perform(DIVIDE, format, value(f.rd), value(f.rt))),
    sqrt: (f) => giving(f, perform(ROOT, format, value(f.rd))),
    recip: (f) => giving(f, perform(DIVIDE, format, ONE, value(f.rd))),
    rsqrt: (f) =>
      giving(f, [perform(ROOT, format, value(f.rd)), perform(DIVIDE, format, ONE, round(result))]),
    madd: multiplyAndAdd,
    msub: multiplyAndAdd,
    nmadd: multiplyAndAdd,
    nmsub: multiplyAndAdd,
    abs: (f) => changeSign(f, i32.and, 0x7fffffff),
    neg: (f) => changeSign(f, i32.xor, 0x80000000),
    mov: (f) => compute(move(f)),
    movf: (f) => compute(when(flagAgrees(f), move(f))),
    movt: (f) => compute(when(flagAgrees(f), move(f))),
    movz: (f) => compute(when(i32.eqz(f.t), move(f))),
    movn: (f) => compute(when(f.t, move(f))),
    'cvt.w': (f) => toInteger(f, format, conversionRounding(f.code)),
  };
  ['round', 'trunc', 'ceil', 'floor'].forEach((how, mode) => {
    meanings[`${how}.w`] = (f) => toInteger(f, format, mode);
  });
  COMPARISONS.forEach((condition, code) => {
    meanings[`c.${condition}`] = (f) => compare(f, format, code);
  });
  return {
    ...Object.fromEntries(Object.entries(meanings).map(([key, one]) => [`${key}.${name}`, one])),
    [`cvt.${name}.w`]: (f) => convert(f, f64.fromI32(fetch(load.word, F0 + f.rd))),
    [format === S ? 'cvt.s.d' : 'cvt.d.s']: (f) => convert(f, (format === S ? D : S).read(f.rd)),
  };
}

/** `indexedRegister` is the field that names the register, when the address is `rs` plus `rt`. */
function transferring(
  kind: 'load' | 'store',
  format: Format,
  indexedRegister?: 'rd' | 'shift',
): Meaning {
  const [from, to] = [load[bits(format)], store[bits(format)]];
  const physical = get(Local.physical);
  return (f) => {
    const register = F0 + f[indexedRegister ?? 'rt'];
    return {
      kind,
      address: i32.add(f.s, indexedRegister ? f.t : f.signed),
      alignment: 4 * format.words - 1,
      move: (memory) =>
        kind === 'load'
          ? put(to, register, from(memory, physical))
          : to(memory, physical, fetch(from, register)),
    };
  };
}

const moveOnFlag: Meaning = (f) => assign(f.rd, select(f.s, read(f.rd), flagAgrees(f)));

export const FLOAT_MEANINGS: Meanings = {
  ...inFormat(S),
  ...inFormat(D),
  mfc1: (f) => assign(f.rt, fetch(load.word, F0 + f.rd)),
  mfhc1: (f) => assign(f.rt, fetch(load.word, F0 + f.rd + 1)),
  mtc1: (f) => compute(put(store.word, F0 + f.rd, f.t)),
  mthc1: (f) => compute(put(store.word, F0 + f.rd + 1, f.t)),
  cfc1: (f) => (f.rd === FCSR ? assign(f.rt, control) : undefined),
  ctc1: (f) =>
    f.rd === FCSR
      ? {
          ...compute(put(store.word, FLOAT_CONTROL, i32.and(f.t, WRITABLE))),
          fails: i32.and(f.t, CAUSE | MODES_OF_2008),
        }
      : undefined,
  bc1f: (f) => branch(f, flagAgrees(f)),
  bc1t: (f) => branch(f, flagAgrees(f)),
  bc1fl: (f) => branchLikely(f, flagAgrees(f)),
  bc1tl: (f) => branchLikely(f, flagAgrees(f)),
  movf: moveOnFlag,
  movt: moveOnFlag,
  lwc1: transferring('load', S),
  ldc1: transferring('load', D),
  swc1: transferring('store', S),
  sdc1: transferring('store', D),
  lwxc1: transferring('load', S, 'shift'),
  ldxc1: transferring('load', D, 'shift'),
  swxc1: transferring('store', S, 'rd'),
  sdxc1: transferring('store', D, 'rd'),
};
