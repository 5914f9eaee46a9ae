/** The size and the bytes of `.word`, `.float`, their kin and the strings. */
import { Mistake, type Diagnostics } from '../diagnostics.js';
import { DATA_WIDTHS, REALS } from '../parse/directives.js';
import type { Evaluator } from '../resolve/evaluate.js';
import type { Item } from '../read/item.js';
import { asMarsReads, stringBytes } from '../parse/literals.js';
import { realWords } from '../parse/reals.js';
import type { Expression, Operand, Operation } from '../parse/syntax.js';

/** One operand: a string's bytes, or `count` values of `width` bytes. */
type Run =
  | { readonly bytes: readonly number[] }
  | { readonly value: Expression; readonly width: number; readonly count: number };

function runOf(operand: Operand, item: Item<Operation>, values: Evaluator): Run {
  const name = item.statement.name.text.toLowerCase();
  const width = DATA_WIDTHS.get(name);
  if (operand.kind === 'string' && (width ?? 1) === 1) {
    const bytes = stringBytes(values.dialect === 'mars' ? asMarsReads(operand.text) : operand.text);
    return { bytes: name.endsWith('z') ? [...bytes, 0] : bytes };
  }
  if (width === undefined) throw new Mistake(operand, `${name} takes strings in double quotes`);
  if (operand.kind !== 'value') throw new Mistake(operand, `${name} takes numbers and labels`);
  const count = operand.repeat ? values.now(operand.repeat, item) : 1;
  if (count < 0) throw new Mistake(operand, `a value cannot be repeated ${count} times`);
  return { value: operand.value, width, count };
}

function sizeOf(run: Run): number {
  return 'bytes' in run ? run.bytes.length : run.width * run.count;
}

export function dataSize(item: Item<Operation>, values: Evaluator): number {
  const sizes = item.statement.operands.map((operand) => sizeOf(runOf(operand, item, values)));
  return sizes.reduce((sum, size) => sum + size, 0);
}

/** Fills `target`, which has the directive's size. */
export function writeData(
  item: Item<Operation>,
  target: Uint8Array,
  values: Evaluator,
  diagnostics: Diagnostics,
): void {
  let offset = 0;
  for (const operand of item.statement.operands) {
    const run = runOf(operand, item, values);
    const part = target.subarray(offset, (offset += sizeOf(run)));
    if ('bytes' in run) {
      part.set(run.bytes);
      continue;
    }
    diagnostics.attempt(item.line, () => {
      if (REALS.has(item.statement.name.text.toLowerCase())) {
        const words = realWords(values.real(run.value, item), run.width);
        for (let i = 0; i < part.length; i++)
          part[i] = words[(i % run.width) >> 2] >> (8 * (i & 3));
        return;
      }
      const { number } = values.operand(run.value, item);
      const bits = 8 * run.width;
      if (number < -(2 ** (bits - 1)) || number >= 2 ** bits) {
        const message = `${number} does not fit; only its low ${bits} bits are stored`;
        diagnostics.warn(item.line, operand, message);
      }
      for (let i = 0; i < part.length; i++) part[i] = number >> (8 * (i % run.width));
    });
  }
}
