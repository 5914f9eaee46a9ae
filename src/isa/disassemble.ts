import { hex } from '../support/format.js';
import { instructionOf } from './decode.js';
import { symbolAt, type Image } from './image.js';
import { codeFields, FIELDS, fieldValue, type Operand } from './operands.js';
import { REGISTER_NAMES } from './registers.js';

/** Empty for condition flag 0, which need not be written. */
function operandText(operand: Operand, word: number, address: number, image?: Image): string {
  const field = fieldValue(word, FIELDS[operand]);
  const signed = (word << 16) >> 16;
  const target = (to: number): string => (image && symbolAt(image, to >>> 0)) ?? hex(to);
  switch (operand) {
    case 'rs':
    case 'rt':
    case 'rd':
      return `$${REGISTER_NAMES[field]}`;
    case 'control':
      return `$${field}`;
    case 'shift':
    case 'hint':
    case 'indexedHint':
      return String(field);
    case 'extracted':
      return String(field + 1);
    case 'inserted':
      return String(field + 1 - fieldValue(word, FIELDS.shift));
    case 'signed':
      return String(signed);
    case 'unsigned':
      return field < 10 ? String(field) : hex(field, 1);
    case 'memory':
      return `${signed}(${operandText('rs', word, address)})`;
    case 'indexed':
      return `${operandText('rt', word, address)}(${operandText('rs', word, address)})`;
    case 'branch':
      return target(address + 4 + signed * 4);
    case 'jump':
      return target(((address + 4) & 0xf0000000) | (field << 2));
    case 'testedFlag':
    case 'setFlag':
      return field === 0 ? '' : `$fcc${field}`;
    default:
      return `$f${field}`;
  }
}

/** The instruction `word` at `address`, as source. With an image, targets are named by label. */
export function disassemble(word: number, address: number, image?: Image): string {
  if (word === 0) return 'nop';
  const instruction = instructionOf(word);
  if (!instruction) return `.word ${hex(word)}`;
  const operands = instruction.operands.map((kind) => operandText(kind, word, address, image));
  const codes = codeFields(instruction.mnemonic).map((field) => fieldValue(word, field));
  while (codes.at(-1) === 0) codes.pop();
  const written = [...operands.filter((text) => text !== ''), ...codes];
  return `${instruction.mnemonic} ${written.join(', ')}`.trimEnd();
}
