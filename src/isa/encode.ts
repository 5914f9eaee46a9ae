import { invariant } from '../support/errors.js';
import { INSTRUCTIONS } from './instructions.js';
import { codeFields, FIELDS, fieldsOf } from './operands.js';

const BY_MNEMONIC = new Map(
  INSTRUCTIONS.map(({ mnemonic, bits, operands }) => [
    mnemonic,
    { bits, fields: [...fieldsOf(operands), ...codeFields(mnemonic)] },
  ]),
);

/**
 * The word of a real instruction. `values` are its operands in written order: an address is two,
 * offset then base, and a code may come last. Bits that do not fit a field are dropped.
 */
export function encode(mnemonic: string, values: readonly number[]): number {
  const instruction = BY_MNEMONIC.get(mnemonic);
  invariant(instruction, `${mnemonic} is a real instruction`);
  let word = instruction.bits;
  instruction.fields.forEach((field, index) => {
    let value = values[index] ?? 0;
    if (field === FIELDS.extracted) value -= 1;
    if (field === FIELDS.inserted) value += values[index - 1] - 1;
    // A double's odd register keeps its low bit, and so makes no instruction.
    word |= (value & (field.mask | 1)) << field.shift;
  });
  // MIPS32 asks for these two to name their destination twice.
  if (mnemonic === 'clz' || mnemonic === 'clo') word |= (values[0] & 31) << FIELDS.rt.shift;
  return word >>> 0;
}
