/** Paging changes a program's time, and nothing else. */
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { assemble, run } from '../../src/index.js';
import { MODES, SCALE, shown } from '../guest.js';
import { programOf, step } from './random-programs.js';
import { machines, UNTIMED_POLICIES } from './random-settings.js';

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
    fc.assert(property, { seed: 1, numRuns: 30 * SCALE });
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
