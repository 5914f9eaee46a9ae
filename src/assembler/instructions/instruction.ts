/** Turns an instruction as it was written into real ones. */
import { Mistake } from '../diagnostics.js';
import { Emitter } from './emitter.js';
import { ARITHMETIC_FORMS } from './arithmetic.js';
import { CONTROL_FORMS } from './control.js';
import { EXTENSION_FORMS } from './extensions.js';
import { MEMORY_FORMS } from './memory.js';
import type { Form } from './forms.js';
import { floatRegisterNumber, registerNumber } from '../parse/literals.js';
import type { Operand, Operation } from '../parse/syntax.js';
import type { Evaluator } from '../resolve/evaluate.js';
import type { Item } from '../read/item.js';
import { isNameOrInteger, SLOTS } from './slots.js';

/** Every form, by its mnemonic. */
export const FORMS = new Map<string, Form[]>();
for (const form of [...ARITHMETIC_FORMS, ...MEMORY_FORMS, ...CONTROL_FORMS, ...EXTENSION_FORMS]) {
  FORMS.set(form.mnemonic, [...(FORMS.get(form.mnemonic) ?? []), form]);
}

/** `li$v0, 4` as `li $v0, 4`. In SPIM a `$` ends a name. */
export function withRegisterApart(operation: Operation): Operation {
  const { text, start, end } = operation.name;
  const cut = text.indexOf('$');
  if (cut <= 0 || !FORMS.has(text.slice(0, cut).toLowerCase())) return operation;
  const name = { text: text.slice(0, cut), start, end: start + cut };
  const word = { text: text.slice(cut), start: name.end, end };
  const number = registerNumber(word.text);
  if (number === undefined && floatRegisterNumber(word.text) === undefined) return operation;
  const register: Operand =
    number === undefined
      ? { kind: 'value', value: { kind: 'word', ...word }, start: word.start, end }
      : { kind: 'register', number, start: word.start, end };
  return { ...operation, name, operands: [register, ...operation.operands] };
}

/** How many operands, from the first, suit `form`. */
function agreement({ slots }: Form, operands: readonly Operand[]): number {
  const first = operands.findIndex((operand, i) => !slots[i] || !SLOTS[slots[i]].accepts(operand));
  return first < 0 ? operands.length : first;
}

/** Blames the operand at which the nearest forms part from what was written. */
function mismatch(forms: readonly Form[], { name, operands }: Operation): Mistake {
  const ofLength = forms.filter(({ slots }) => slots.length === operands.length);
  const likely = ofLength.length > 0 ? ofLength : forms;
  const position = Math.max(...likely.map((form) => agreement(form, operands)));
  const nearest = likely.filter((form) => agreement(form, operands) === position);
  const expected = new Set(
    nearest.flatMap(({ slots }) => (position < slots.length ? SLOTS[slots[position]].noun : [])),
  );
  const usage = nearest.map(({ mnemonic, slots }) => `${mnemonic} ${slots.join(', ')}`.trim());
  const advice = `write ${usage.slice(0, 2).join(' or ')}`;
  const operand = operands[position];
  if (!operand) return new Mistake(name, `too few operands; ${advice}`);
  if (expected.size === 0) return new Mistake(operand, `too many operands; ${advice}`);
  return new Mistake(operand, `expected ${[...expected].join(' or ')}; ${advice}`);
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
      if (isNameOrInteger(operand, item)) values.operand(operand.value, item);
    throw mismatch(forms, item.statement);
  }
  const out = new Emitter(name, item.address ?? 0, values.placed);
  form.expand(
    out,
    ...operands.map((operand, i) => SLOTS[form.slots[i]].read(operand, item, values)),
  );
  return out;
}
