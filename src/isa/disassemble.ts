import { hex } from '../support/format.js';
import { codeField, FIELDS } from './encode.js';
import { symbolAt, type Image } from './image.js';
import { decode, INSTRUCTIONS, type Operand } from './instructions.js';
import { REGISTER_NAMES } from './registers.js';

const BY_OP = new Map(INSTRUCTIONS.map((row) => [row.op, row]));

function operandText(operand: Operand, word: number, address: number, image?: Image): string {
  const field = (word >>> FIELDS[operand].shift) & FIELDS[operand].mask;
  const signed = (word << 16) >> 16;
  const target = (to: number): string => (image && symbolAt(image, to >>> 0)) ?? hex(to);
  switch (operand) {
    case 'rs':
    case 'rt':
    case 'rd':
      return `$${REGISTER_NAMES[field]}`;
    case 'shift':
      return String(field);
    case 'signed':
      return String(signed);
    case 'unsigned':
      return field < 10 ? String(field) : hex(field, 1);
    case 'memory':
      return `${signed}(${operandText('rs', word, address)})`;
    case 'branch':
      return target(address + 4 + signed * 4);
    case 'jump':
      return target(((address + 4) & 0xf0000000) | (field << 2));
  }
}

/** The instruction `word` at `address`, as source. With an image, targets are named by label. */
export function disassemble(word: number, address: number, image?: Image): string {
  if (word === 0) return 'nop';
  const instruction = BY_OP.get(decode(word));
  if (!instruction) return `.word ${hex(word)}`;
  const operands = instruction.operands.map((kind) => operandText(kind, word, address, image));
  const field = codeField(instruction.op);
  const code = field ? (word >>> field.shift) & field.mask : 0;
  if (code !== 0) operands.push(String(code));
  return `${instruction.mnemonic} ${operands.join(', ')}`.trimEnd();
}
