import fc from 'fast-check';
import { build } from '../guest.js';

const AREAS = ['$s0', '$s1', '$s2', '$s3'];
const SPAN = 24;

export const step = fc.record({
  op: fc.constantFrom('lw', 'sw', 'sb', 'lbu'),
  area: fc.nat(AREAS.length - 1),
  offset: fc.nat(SPAN - 1).map((place) => place * 1300),
  value: fc.integer(),
  // Padding spreads the code over several pages.
  padding: fc.constantFrom(0, 0, 0, 1, 250),
});

/** A program over initialised data, zeroed data, heap and stack, and what a plain array says it prints. */
export function programOf(steps, delaySlots) {
  const areas = AREAS.map(
    (_, index) => new DataView(new Uint8Array(SPAN * 1300).fill(index === 0 ? 7 : 0).buffer),
  );
  let sum = 0;
  for (let pass = 0; pass < 2; pass++) {
    for (const { op, area, offset, value } of steps) {
      const memory = areas[area];
      if (op === 'sw') memory.setInt32(offset, value ^ sum, true);
      else if (op === 'sb') memory.setUint8(offset, value ^ sum);
      else
        sum =
          (sum * 2 + (op === 'lw' ? memory.getInt32(offset, true) : memory.getUint8(offset))) | 0;
    }
  }
  const lines = steps.map(({ op, area, offset, value, padding }, index) => {
    // With delay slots, each access is in one.
    const access = `${delaySlots ? `b next${index}; ` : ''}${op} $t0, ${offset}(${AREAS[area]}); next${index}:`;
    const work =
      op[0] === 's'
        ? `li $t0, ${value}; xor $t0, $t0, $s4; ${access}`
        : `${access} addu $s4, $s4, $s4; addu $s4, $s4, $t0`;
    return `${padding ? `.word 0 : ${padding}\n` : ''}${work}`;
  });
  const source = `.data; known: .byte 7 : ${SPAN * 1300}; blank: .space ${SPAN * 1300}
    .text
    main: la $s0, known; la $s1, blank; li $a0, ${SPAN * 1300}; sys (SYS_SBRK); move $s2, $v0
      subu $s3, $sp, 40000; li $s5, 2
    again: ${lines.join('\n')}
      addiu $s5, $s5, -1; bnez $s5, again; nop; show ($s4)`;
  return { image: build(source, { delaySlots }), sum };
}
