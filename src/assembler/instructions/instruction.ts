/** Turns an instruction as it was written into real ones. */
import { Reg } from '../../isa/registers.js';
import { Mistake } from '../diagnostics.js';
import { Emitter, WRITTEN_AT, type Value } from './emitter.js';
import { ARITHMETIC_FORMS } from './arithmetic.js';
import { CONTROL_FORMS } from './control.js';
import { MEMORY_FORMS } from './memory.js';
import type { Argument, Form, Slot } from './forms.js';
import { registerNumber } from '../parse/literals.js';
import type { Operand, Operation, Word } from '../parse/syntax.js';
import type { Evaluator } from '../resolve/evaluate.js';
import type { Item } from '../read/item.js';
import { unknownRegister } from '../resolve/symbols.js';

/** Every form, by its mnemonic. */
export const FORMS = new Map<string, Form[]>();
for (const form of [...ARITHMETIC_FORMS, ...MEMORY_FORMS, ...CONTROL_FORMS]) {
  FORMS.set(form.mnemonic, [...(FORMS.get(form.mnemonic) ?? []), form]);
}

/** `li$v0, 4` as `li $v0, 4`. In SPIM a `$` ends a name. */
export function withRegisterApart(operation: Operation): Operation {
  const { text, start, end } = operation.name;
  const cut = text.indexOf('$');
  const number =
    cut > 0 && FORMS.has(text.slice(0, cut).toLowerCase())
      ? registerNumber(text.slice(cut))
      : undefined;
  if (number === undefined) return operation;
  const name = { text: text.slice(0, cut), start, end: start + cut };
  const register: Operand = { kind: 'register', number, start: name.end, end };
  return { ...operation, name, operands: [register, ...operation.operands] };
}

const SLOT_NOUNS: Readonly<Record<Slot, string>> = {
  rd: 'a register',
  rs: 'a register',
  rt: 'a register',
  value: 'a number',
  label: 'a label',
  address: 'an address, such as 4($sp) or a label',
};

function accepts(slot: Slot, { kind }: Operand): boolean {
  if (slot === 'address') return kind === 'value' || kind === 'indexed';
  return kind === (slot === 'value' || slot === 'label' ? 'value' : 'register');
}

/** How many operands, from the first, suit `form`. */
function agreement({ slots }: Form, operands: readonly Operand[]): number {
  const first = operands.findIndex((operand, i) => !slots[i] || !accepts(slots[i], operand));
  return first < 0 ? operands.length : first;
}

/** Blames the operand at which the nearest forms part from what was written. */
function mismatch(forms: readonly Form[], { name, operands }: Operation): Mistake {
  const ofLength = forms.filter(({ slots }) => slots.length === operands.length);
  const likely = ofLength.length > 0 ? ofLength : forms;
  const position = Math.max(...likely.map((form) => agreement(form, operands)));
  const nearest = likely.filter((form) => agreement(form, operands) === position);
  const expected = new Set(nearest.flatMap(({ slots }) => SLOT_NOUNS[slots[position]] ?? []));
  const usage = nearest.map(({ mnemonic, slots }) => `${mnemonic} ${slots.join(', ')}`.trim());
  const advice = `write ${usage.slice(0, 2).join(' or ')}`;
  const operand = operands[position];
  if (!operand) return new Mistake(name, `too few operands; ${advice}`);
  if (expected.size === 0) return new Mistake(operand, `too many operands; ${advice}`);
  return new Mistake(operand, `expected ${[...expected].join(' or ')}; ${advice}`);
}

function written(register: number): number {
  return register === Reg.at ? WRITTEN_AT : register;
}

function baseRegister(base: Word): number {
  const number = registerNumber(base.text);
  if (number === undefined) throw unknownRegister(base);
  return written(number);
}

function argument(slot: Slot, operand: Operand, item: Item, values: Evaluator): Argument {
  if (operand.kind === 'register') return written(operand.number);
  if (operand.kind === 'value') {
    if (slot === 'label') return values.target(operand.value, item);
    const value = values.operand(operand.value, item);
    return slot === 'address' ? { offset: value, base: Reg.zero } : value;
  }
  const none: Value = { number: 0, kind: 'constant', span: operand };
  if (operand.kind === 'string') return none;
  const offset = operand.offset ? values.operand(operand.offset, item) : none;
  return { offset, base: baseRegister(operand.base) };
}

/** The real instructions for `item`. Their number is the same before labels are placed as after. */
export function expand(item: Item<Operation>, values: Evaluator): Emitter {
  const { name, operands } = item.statement;
  const forms = FORMS.get(name.text.toLowerCase()) ?? [];
  const form = forms.find(
    (f) => f.slots.length === operands.length && agreement(f, operands) === operands.length,
  );
  if (!form) {
    // A misspelt register looks like a label, and is the better thing to report.
    for (const operand of operands)
      if (operand.kind === 'value') values.operand(operand.value, item);
    throw mismatch(forms, item.statement);
  }
  const out = new Emitter(item.address ?? 0, values.placed);
  form.expand(out, ...operands.map((operand, i) => argument(form.slots[i], operand, item, values)));
  return out;
}
