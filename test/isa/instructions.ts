import { variableBits } from '../../src/isa/decode.js';
import { INSTRUCTIONS } from '../../src/isa/instructions.js';
import { Random } from '../../src/support/random.js';

/** `each` lines for every real instruction, with seeded operands that include the extremes. */
export function realInstructions(each, rows = INSTRUCTIONS) {
  const random = new Random(1);
  const count = rows.length * each;
  const between = (least, most) =>
    [least, most][random.below(6)] ?? least + random.below(most - least + 1);
  const lines = rows.flatMap(({ mnemonic, operands }) =>
    Array.from({ length: each }, () => {
      // GNU as refuses a jalr or a linking branch that would overwrite its own source.
      const rs = between(0, /al/.test(mnemonic) ? 30 : 31);
      const shift = between(0, 31);
      const text = (operand) => {
        if (/^f[rstd]$/.test(operand)) return `$f${between(0, 31)}`;
        if (/^d[rstd]$/.test(operand)) return `$f${2 * between(0, 15)}`;
        if (/Flag$/.test(operand)) return `$fcc${between(0, 7)}`;
        if (/hint$/i.test(operand)) return between(0, 31);
        if (/ted$/.test(operand)) return between(1, 32 - shift);
        if (/branch|jump/.test(operand)) return `l${random.below(count)}`;
        return {
          rs: `$${rs}`,
          rt: `$${between(0, 31)}`,
          rd: `$${(rs + between(1, 31)) % 32}`,
          control: `$${between(0, 31)}`,
          shift,
          signed: between(-32768, 32767),
          unsigned: between(0, 65535),
          memory: `${between(-32768, 32767)}($${rs})`,
          indexed: `$${between(0, 31)}($${rs})`,
        }[operand];
      };
      const written = operands.map(text);
      // To GNU as, only this spelling is the bare instruction.
      if (/^divu?$/.test(mnemonic)) written.unshift('$0');
      if (/^(t(eq|ne|ge|lt)u?|break|syscall)$/.test(mnemonic) && random.below(2))
        written.push(between(0, 1023));
      return `${mnemonic} ${written.join(', ')}`;
    }),
  );
  return lines.map((line, index) => `l${index}: ${line}`);
}

/** Each instruction with each bit flipped in turn, then every opcode, format and function. */
export function encodingSpace() {
  const random = new Random(2);
  const near = INSTRUCTIONS.flatMap((row) =>
    Array.from(
      { length: 32 },
      (_, bit) => (row.bits | (random.int32() & variableBits(row))) ^ (1 << bit),
    ),
  );
  const grid = [0x00, 0x01, 0x10, 0x11, 0x13, 0x1c, 0x1f].flatMap((opcode) =>
    Array.from(
      { length: 2048 },
      (_, n) => (opcode << 26) | ((n >> 6) << (opcode === 1 ? 16 : 21)) | (n & 63),
    ),
  );
  const anywhere = Array.from({ length: 2048 }, (_, n) => (n << 26) | (random.int32() >>> 6));
  return [...near, ...grid, ...anywhere].map((word) => word >>> 0);
}
