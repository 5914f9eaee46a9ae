/** Branches, jumps and traps. A branch always ends its expansion, so its delay slot is the user's. */
import { Reg } from '../../isa/registers.js';
import { fitsSigned, type Emitter, type Value } from './emitter.js';
import { either } from './arithmetic.js';
import { form, plainForm, type Form } from './forms.js';

const { zero, at, ra } = Reg;

type Compare<Right> = (out: Emitter, rs: number, right: Right, label: Value) => void;

function comparison(
  mnemonic: string,
  expand: Compare<number>,
  withValue: Compare<Value> = (out, rs, value, label) =>
    expand(out, rs, out.inRegister(value), label),
): Form[] {
  return [
    form(mnemonic, ['rs', 'rt', 'label'], expand),
    form(mnemonic, ['rs', 'value', 'label'], withValue),
  ];
}

function equality(mnemonic: string): Form[] {
  return [
    ...comparison(mnemonic, (out, rs, rt, label) => out.branch(mnemonic, [rs, rt], label)),
    form(`${mnemonic}z`, ['rs', 'label'], (out, rs, label) =>
      out.branch(mnemonic, [rs, zero], label),
    ),
  ];
}

/** Two branches that set `$at` to whether one side is less, and test it with `branch`. */
function orderings(suffix: '' | 'u', forward: string, backward: string, branch: string): Form[] {
  const less: Compare<number> = (out, rs, rt, label) => {
    out.emit(`slt${suffix}`, [at, rs, rt]);
    out.branch(branch, [at, zero], label);
  };
  return [
    ...comparison(forward + suffix, less, (out, rs, value, label) => {
      either(`slt${suffix}`, `slti${suffix}`)(out, at, rs, value);
      out.branch(branch, [at, zero], label);
    }),
    ...comparison(backward + suffix, (out, rs, rt, label) => less(out, rt, rs, label)),
  ];
}

function trap(register: string, immediate: string): Form[] {
  const withValue = (out: Emitter, rs: number, value: Value): void => {
    if (fitsSigned(value)) out.emit(immediate, [rs], value.number);
    else out.emit(register, [rs, out.inRegister(value)]);
  };
  return [
    plainForm(register, 'rs', 'rt'),
    form(register, ['rs', 'rt', 'value'], (out, rs, rt, code) =>
      out.emit(register, [rs, rt], out.bounded(code, 'a trap code', 0, 1023)),
    ),
    form(register, ['rs', 'value'], withValue),
    form(immediate, ['rs', 'value'], withValue),
  ];
}

function withCode(mnemonic: string, largest: number): Form[] {
  return [
    plainForm(mnemonic),
    form(mnemonic, ['value'], (out, code) =>
      out.emit(mnemonic, [], out.bounded(code, 'a code', 0, largest)),
    ),
  ];
}

export const CONTROL_FORMS: readonly Form[] = [
  ...['beq', 'bne'].flatMap(equality),
  ...(['', 'u'] as const).flatMap((suffix) => [
    ...orderings(suffix, 'blt', 'bgt', 'bne'),
    ...orderings(suffix, 'bge', 'ble', 'beq'),
  ]),
  ...['bltz', 'blez', 'bgtz', 'bgez', 'bltzal', 'bgezal'].map((name) =>
    form(name, ['rs', 'label'], (out, rs, label) => out.branch(name, [rs], label)),
  ),
  form('b', ['label'], (out, label) => out.branch('beq', [zero, zero], label)),
  form('bal', ['label'], (out, label) => out.branch('bgezal', [zero], label)),

  // SPIM chooses between a jump and its register form by the operand, whichever is written.
  ...['j', 'jr'].flatMap((name) => [
    form(name, ['label'], (out, label) => out.jump('j', label)),
    form(name, ['rs'], (out, rs) => out.emit('jr', [rs])),
  ]),
  ...['jal', 'jalr'].flatMap((name) => [
    form(name, ['label'], (out, label) => out.jump('jal', label)),
    form(name, ['rs'], (out, rs) => out.emit('jalr', [ra, rs])),
    form(name, ['rd', 'rs'], (out, rd, rs) => out.emit('jalr', [rd, rs])),
  ]),

  ...['teq', 'tne', 'tge', 'tlt'].flatMap((name) => trap(name, `${name}i`)),
  ...trap('tgeu', 'tgeiu'),
  ...trap('tltu', 'tltiu'),
  ...withCode('syscall', 0xfffff),
  ...withCode('break', 1023),
  form('break', ['value', 'value'], (out, ...codes) =>
    out.emit('break', [], ...codes.map((code) => out.bounded(code, 'a code', 0, 1023))),
  ),
  ...withCode('sync', 31),
  form('nop', [], (out) => out.emit('sll', [zero, zero], 0)),
  form('ssnop', [], (out) => out.emit('sll', [zero, zero], 1)),
];
