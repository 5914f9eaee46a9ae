import { INSTRUCTIONS } from '../../src/isa/instructions.js';
import { Random } from '../../src/support/random.js';

/** `each` lines for every real instruction, with seeded operands that include the extremes. */
export function realInstructions(each) {
  const random = new Random(1);
  const count = INSTRUCTIONS.length * each;
  const between = (least, most) =>
    [least, most][random.below(6)] ?? least + random.below(most - least);
  const label = () => `l${random.below(count)}`;
  const lines = INSTRUCTIONS.flatMap(({ mnemonic, operands }) =>
    Array.from({ length: each }, () => {
      // GNU as refuses a jalr or a linking branch that would overwrite its own source.
      const rs = between(0, /al/.test(mnemonic) ? 30 : 31);
      const texts = {
        rs: `$${rs}`,
        rt: `$${between(0, 31)}`,
        rd: `$${(rs + between(1, 31)) % 32}`,
        shift: between(0, 31),
        signed: between(-32768, 32767),
        unsigned: between(0, 65535),
        memory: `${between(-32768, 32767)}($${rs})`,
        branch: label(),
        jump: label(),
      };
      const written = operands.map((operand) => texts[operand]);
      // To GNU as, only this spelling is the bare instruction.
      if (/^divu?$/.test(mnemonic)) written.unshift('$0');
      if (/^(t..u?|break|syscall)$/.test(mnemonic) && random.below(2))
        written.push(between(0, 1023));
      return `${mnemonic} ${written.join(', ')}`;
    }),
  );
  return lines.map((line, index) => `l${index}: ${line}`);
}
