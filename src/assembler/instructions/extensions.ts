/** Release 2, branch-likely and both coprocessors. Most are written just as their row has them. */
import {
  FLOATING_POINT,
  INTEGER_EXTENSIONS,
  PRIVILEGED,
  type Instruction,
} from '../../isa/instructions.js';
import type { Operand } from '../../isa/operands.js';
import { Reg } from '../../isa/registers.js';
import { Mistake } from '../diagnostics.js';
import { realWords } from '../parse/reals.js';
import type { Address, Emitter, Value } from './emitter.js';
import { form, type Argument, type Form, type Slot } from './forms.js';

const { zero, ra } = Reg;

const SLOTS: Readonly<Partial<Record<Operand, Slot | Slot[]>>> = {
  rs: 'rs',
  rt: 'rt',
  rd: 'rd',
  fr: 'fr',
  fs: 'fs',
  ft: 'ft',
  fd: 'fd',
  dr: 'dr',
  ds: 'ds',
  dt: 'dt',
  dd: 'dd',
  control: 'control',
  testedFlag: 'flag',
  setFlag: 'flag',
  memory: 'address',
  indexed: ['rt', '(rs)'],
  branch: 'label',
};

/** Emits a real instruction from the arguments that its operands' slots take. */
function emitRow(
  out: Emitter,
  { mnemonic, operands }: Instruction,
  given: readonly Argument[],
): void {
  const fields: number[] = [];
  for (const [index, operand] of operands.entries()) {
    const argument = given[index];
    if (operand === 'branch') return out.branch(mnemonic, fields, argument as Value);
    if (operand === 'memory') return out.memory(mnemonic, fields[0], argument as Address);
    if (operand === 'indexed') fields.push(...(given.slice(index) as number[]));
    else if (typeof argument === 'number') fields.push(argument);
    else if (operand === 'extracted' || operand === 'inserted')
      fields.push(out.bounded(argument as Value, 'the number of bits', 1, 32 - fields[2]));
    else
      fields.push(
        out.bounded(argument as Value, operand === 'shift' ? 'a bit position' : 'a hint', 0, 31),
      );
  }
  out.emit(mnemonic, fields);
}

/** Condition flag 0 may be left out, and so may a first source that is also the destination. */
function formsOf(row: Instruction, mnemonic = row.mnemonic): Form[] {
  const slots = row.operands.flatMap((operand) => SLOTS[operand] ?? 'value');
  const without = (index: number, standIn: (given: Argument[]) => Argument): Form => ({
    mnemonic,
    slots: slots.toSpliced(index, 1),
    expand: (out, ...given) => emitRow(out, row, given.toSpliced(index, 0, standIn(given))),
  });
  const whole: Form = { mnemonic, slots, expand: (out, ...given) => emitRow(out, row, given) };
  if (slots.includes('flag')) return [without(slots.indexOf('flag'), () => 0), whole];
  const isShortened = /^((add|sub|mul|div|abs|neg)\.[sd]|rotrv?|se[bh]|wsbh)$/.test(mnemonic);
  return isShortened ? [whole, without(1, ([destination]) => destination)] : [whole];
}

const ROWS = [...INTEGER_EXTENSIONS, ...PRIVILEGED, ...FLOATING_POINT];

const OTHER_NAMES: Readonly<Partial<Record<string, string>>> = {
  lwc1: 'l.s',
  ldc1: 'l.d',
  swc1: 's.s',
  sdc1: 's.d',
  rotrv: 'rotr',
};

/** `mfc1.d` and `mtc1.d`: a double, in two general registers. */
function movePair(mnemonic: string): Form {
  return form(`${mnemonic}.d`, ['rt', 'ds'], (out, rt, ds) => {
    if (rt === ra) throw new Mistake(out.name, 'this needs two registers, and $ra is the last');
    out.emit(mnemonic, [rt, ds]);
    out.emit(mnemonic, [(rt & 31) + 1, ds + 1]);
  });
}

function loadReal(mnemonic: string, register: 'fd' | 'dd', width: number): Form {
  return form(mnemonic, [register, 'real'], (out, first, real) => {
    realWords(real, width).forEach((number, index) => {
      const bits: Value = { number, kind: 'constant', span: real.span };
      out.emit('mtc1', [out.inRegister(bits), first + index]);
    });
  });
}

export const EXTENSION_FORMS: readonly Form[] = [
  ...ROWS.filter(({ mnemonic }) => mnemonic !== 'synci').flatMap((row) => {
    const other = OTHER_NAMES[row.mnemonic];
    return [...formsOf(row), ...(other ? formsOf(row, other) : [])];
  }),
  form('synci', ['address'], (out, address) => out.emit('synci', out.nearby(address, 0))),
  form('jalr.hb', ['rs'], (out, rs) => out.emit('jalr.hb', [ra, rs])),
  form('ehb', [], (out) => out.emit('sll', [zero, zero], 3)),
  ...['beq', 'bne'].map((name) =>
    form(`${name}zl`, ['rs', 'label'], (out, rs, label) =>
      out.branch(`${name}l`, [rs, zero], label),
    ),
  ),
  ...['mfc1', 'mtc1'].flatMap((name) => [
    // SPIM also knows $f12 as $12 here.
    form(name, ['rt', 'rd'], (out, rt, rd) => out.emit(name, [rt, rd & 31])),
    movePair(name),
  ]),
  loadReal('li.s', 'fd', 4),
  loadReal('li.d', 'dd', 8),
];
