/** From a word to its row of the table. A word with any reserved bit set is no instruction. */
import { INSTRUCTIONS, type Instruction } from './instructions.js';
import { codeFields, FIELDS, fieldsOf, fieldValue, type Operand } from './operands.js';

/** The bits that may differ between two uses of an instruction. */
export function variableBits({ mnemonic, operands }: Instruction): number {
  const fields = [...fieldsOf(operands), ...codeFields(mnemonic)];
  // These two repeat their destination in rt, except as MARS encodes them.
  if (mnemonic === 'clz' || mnemonic === 'clo') fields.push(FIELDS.rt);
  return fields.reduce((bits, { shift, mask }) => bits | (mask << shift), 0);
}

/** The opcode, with the function where many instructions share an opcode. */
function keyOf(word: number): number {
  const opcode = word >>> 26;
  const isCrowded = opcode === 0 || word >>> 25 === 0x23;
  return isCrowded ? 64 * (opcode === 0 ? 1 : 2) + (word & 63) : opcode;
}

const CANDIDATES = Array.from({ length: 192 }, (): { fixed: number; row: Instruction }[] => []);
for (const row of INSTRUCTIONS)
  CANDIDATES[keyOf(row.bits)].push({ fixed: ~variableBits(row), row });

/** False for an `ext` or an `ins` whose bits do not all lie in the word. */
function fitsInWord({ mnemonic }: Instruction, word: number): boolean {
  if (mnemonic !== 'ext' && mnemonic !== 'ins') return true;
  const lowest = fieldValue(word, FIELDS.shift);
  const stored = fieldValue(word, FIELDS.rd);
  return mnemonic === 'ext' ? lowest + stored < 32 : lowest <= stored;
}

/** The instruction that `word` encodes, if any. */
export function instructionOf(word: number): Instruction | undefined {
  for (const { fixed, row } of CANDIDATES[keyOf(word)]) {
    if ((word & fixed) === row.bits) return fitsInWord(row, word) ? row : undefined;
  }
  return undefined;
}

/** Whether `word` belongs to coprocessor 0 or 2, neither of which a program may use. */
export function needsPrivilege(word: number): boolean {
  return [0x10, 0x12, 0x2f, 0x32, 0x36, 0x3a, 0x3e].includes(word >>> 26);
}

/** The load or store that `word` would make with these general registers, if it makes one. */
export function dataReference(
  word: number,
  registers: ArrayLike<number>,
): { address: number; access: 'load' | 'store' } | undefined {
  const { mnemonic = '', operands = [] } = instructionOf(word) ?? {};
  const last = operands.at(-1);
  if ((last !== 'memory' && last !== 'indexed') || /^(pref|synci)/.test(mnemonic)) return undefined;
  const offset = last === 'memory' ? (word << 16) >> 16 : registers[fieldValue(word, FIELDS.rt)];
  const address = (registers[fieldValue(word, FIELDS.rs)] + offset) >>> 0;
  return { address, access: mnemonic.startsWith('l') ? 'load' : 'store' };
}

/** Whether `word` is no instruction only because it has a double in an odd register. */
export function hasOddDouble(word: number): boolean {
  const lowBits = (operands: readonly Operand[]): number =>
    fieldsOf(operands).reduce((bits, { shift, mask }) => bits | ((~mask & 1) << shift), 0);
  return CANDIDATES[keyOf(word)].some(({ fixed, row }) => {
    const odd = lowBits(row.operands);
    return (word & odd) !== 0 && (word & fixed & ~odd) === row.bits;
  });
}
