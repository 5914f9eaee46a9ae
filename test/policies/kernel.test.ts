/** The policies that came from papers, on a live machine. */
import { describe, expect, test } from 'vitest';
import { replay, run } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import cases from '../cases/policies.json';
import { MODES, touching } from '../guest.js';

describe.each(MODES)('under the %s MMU', (mmu) => {
  const measure = (image, frames, policy) =>
    run(image, {
      settings: { frames, policy, mmu, pinText: true, 'paging.tick': '1000s' },
      check: true,
    });
  const faultsOf = ({ faults }) => faults.major + faults.zeroFill;

  test.each(cases)('case %# has the expected faults', ({ refs, frames, faults }) => {
    const image = touching(refs);
    for (const policy of ['lifo', 'mfu', 'arc']) {
      expect(faultsOf(measure(image, frames, policy)), policy).toBe(faults[policy]);
    }
  });

  const random = new Random(16);
  const refs = Array.from({ length: 80 }, () => random.below(9) + (random.below(3) ? '' : ':w'));

  test.each([
    ['two-list', 'two-list'],
    ['multics', 'lru'],
    // The restarted instruction sets the use bit.
    ['clock:load=0', 'clock'],
    ['nru:dirty=1', 'nru:dirty=1'],
  ])('%s faults as %s does on a trace', (live, policy) => {
    const report = measure(touching(refs.join(' ')), 4, live);
    const [replayed] = replay(refs, { policy, frames: 4, tick: 1000 }).results;
    expect([faultsOf(report), report.paging.writeBacks]).toEqual([
      replayed.faults,
      replayed.writeBacks,
    ]);
  });

  test.each(['wsclock:tau=4', 'nth-chance:n=1:dirty=3'])(
    '%s cleans, and loses no write',
    (name) => {
      const { paging } = measure(touching(refs.join(' ')), 5, name);
      expect(paging.cleaned).toBeGreaterThan(0);
    },
  );
});

test('a machine refuses the policies that vary the size of memory', () => {
  const image = touching('A');
  expect(() => run(image, { settings: { policy: 'pff' } })).toThrow('for traces only');
  const policy = { name: 'mine', sizeVaries: true, create: () => ({ victim: () => 0 }) };
  expect(() => run(image, { policy })).toThrow('for traces only');
});
