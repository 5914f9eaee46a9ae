/** Paging changes a program's time, and nothing else. */
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { assemble, run } from '../../src/index.js';
import { build, MODES, SCALE, shown } from '../guest.js';
import { machines, UNTIMED_POLICIES } from './random-settings.js';

const AREAS = ['$s0', '$s1', '$s2', '$s3'];
const SPAN = 24;

const step = fc.record({
  op: fc.constantFrom('lw', 'sw', 'sb', 'lbu'),
  area: fc.nat(AREAS.length - 1),
  offset: fc.nat(SPAN - 1).map((place) => place * 1300),
  value: fc.integer(),
  // Padding spreads the code over several pages.
  padding: fc.constantFrom(0, 0, 0, 1, 250),
});

/** A program over initialised data, zeroed data, heap and stack, and what a plain array says it prints. */
function programOf(steps, delaySlots) {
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

it(
  'random programs print the same in any machine, and fault alike on all three MMUs',
  () => {
    const property = fc.property(
      fc.array(step, { minLength: 20, maxLength: 60 }),
      fc.boolean(),
      machines,
      fc.constantFrom(...UNTIMED_POLICIES, 'min'),
      fc.boolean(),
      (steps, delaySlots, machine, policy, fewest) => {
        const { image, sum } = programOf(steps, delaySlots);
        expect(shown(run(image, { settings: { frames: 4096 } }))).toEqual([sum]);
        const frames = fewest ? (machine.pinText ? 1 : delaySlots ? 3 : 2) : machine.frames;
        const reports = MODES.map((mmu) =>
          run(image, { settings: { ...machine, frames, policy, mmu }, check: true }),
        );
        const [first, ...others] = reports.map((report) => {
          const { faults, paging, instructions, references, cycles } = report;
          expect(
            cycles.execute + cycles.memory + cycles.translation + cycles.kernel + cycles.idle,
          ).toBe(cycles.total);
          return [
            shown(report),
            faults.major,
            faults.zeroFill,
            paging.evictions,
            paging.writeBacks,
            instructions,
            references,
          ];
        });
        expect(first[0]).toEqual([sum]);
        expect(others).toEqual([first, first]);
        expect([reports[0].faults.useBit, reports[0].faults.dirtyBit]).toEqual([0, 0]);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 * SCALE });
  },
  180_000 * SCALE,
);

it.each([
  ['sieve', 2048, '283146'],
  ['matmul', 2048, '1058856560'],
  ['qsort', 2048, '-1369461092'],
  ['gups', 2048, '-106160288'],
  ['qsort', 16, '-1369461092'],
])('the workload %s in %d frames prints %s', (name, frames, output) => {
  const source = readFileSync(new URL(`../../bench/workloads/${name}.s`, import.meta.url), 'utf8');
  const report = run(assemble(source), { settings: { frames } });
  expect(report.processes[0].output).toBe(output);
  expect(report.paging.evictions > 0).toBe(frames === 16);
});
