import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { build, example, MODES, runSource, touching } from '../guest.js';

const cases = JSON.parse(
  readFileSync(new URL('../cases/replacement.json', import.meta.url), 'utf8'),
);

describe.each(MODES)('reference strings through the %s MMU', (mmu) => {
  function measure(image, frames, policy) {
    const { faults, paging } = run(image, { settings: { frames, policy, mmu, pinText: true } });
    return [faults.major + faults.zeroFill, paging.writeBacks];
  }

  it.each(cases.textbook)('$refs in $frames frames', ({ refs, frames, faults }) => {
    const image = touching(refs);
    for (const policy in faults)
      expect(measure(image, frames, policy), policy).toEqual([faults[policy], 0]);
  });

  it.each(cases.curves)('$refs in $frames frames', ({ refs, faults }) => {
    const image = touching(refs);
    for (const policy in faults) {
      expect(
        faults[policy].map((_, index) => measure(image, index + 1, policy)[0]),
        policy,
      ).toEqual(faults[policy]);
    }
  });

  it.each(cases.withWrites)(
    'with writes, case %# in $frames frames',
    ({ refs, frames, faultsAndWriteBacks }) => {
      const image = touching(refs);
      for (const policy in faultsAndWriteBacks) {
        expect(measure(image, frames, policy), policy).toEqual(faultsAndWriteBacks[policy]);
      }
    },
  );
});

describe('policies in the running kernel', () => {
  const hotCold = example('hot-cold.s', { REFERENCES: 1500 });
  const majors = (policy) => run(hotCold, { settings: { frames: 24, policy } }).faults.major;

  it('never beats min, with code paged too', () => {
    const best = majors('min');
    for (const policy of [
      'fifo',
      'random',
      'lru',
      'mru',
      'lfu',
      'clock',
      'two-hand',
      'enhanced-clock',
      'nth-chance',
      'nru',
      'aging',
    ]) {
      expect(majors(policy), policy).toBeGreaterThan(best);
    }
  });

  it.each(['nru', 'aging'])(
    'gives %s its timer, without which it cannot tell hot from cold',
    (policy) => {
      const withTick = (tick) =>
        run(hotCold, { settings: { frames: 24, policy, 'paging.tick': tick } }).faults.major;
      expect(withTick('100ms')).toBeLessThan(withTick('1000s') * 0.9);
    },
  );

  it.each(['fifo', 'lru', 'mru', 'lfu', 'min'])(
    '%s looks at one frame for each victim, not all',
    (policy) => {
      const { paging } = run(hotCold, { settings: { frames: 50, policy, pinText: true } });
      expect(paging.evictions).toBeGreaterThan(50);
      expect(paging.framesScanned).toBe(paging.evictions);
    },
  );

  it('writes every victim when there is no dirty bit', () => {
    for (const mmu of MODES) {
      const settings = { frames: 2, pinText: true, mmu, 'tracking.dirtyBit': false };
      const { paging, faults } = run(touching('A B C A:w D'), { settings });
      expect([paging.evictions, paging.writeBacks, faults.dirtyBit]).toEqual([3, 3, 0]);
    }
  });

  it('misses a use through a TLB entry that was left in place', () => {
    // The hand clears A, B and C and evicts A. B is used again, so clock should take C next.
    const refs = touching('A B C D B E B');
    for (const mmu of MODES) {
      const faultsWith = (dropTlbEntry) =>
        run(refs, {
          settings: {
            frames: 3,
            pinText: true,
            mmu,
            tlb: { replacement: 'fifo' },
            tracking: { dropTlbEntry },
          },
          check: true,
        }).faults.zeroFill;
      expect([faultsWith(true), faultsWith(false)]).toEqual([5, 6]);
    }
  });
});

describe('min', () => {
  const settings = { frames: 2, pinText: true, policy: 'opt' };

  it('gives both runs the input, and prints once', () => {
    const printed = [];
    const report = runSource('main: sys (5); show ($v0)', settings, {
      input: '7\n',
      onOutput: (bytes) => printed.push(...bytes),
    });
    expect([report.processes[0].output, Buffer.from(printed).toString()]).toEqual(['7 ', '7 ']);
    expect(report.policy.yardstick).toBe(true);
  });

  it('refuses a second process', () => {
    expect(() => run(build('main: nop'), { settings, copies: 2 })).toThrow(
      /needs a single process, and this run has 2/,
    );
    expect(() => runSource('main: sys (SYS_FORK)', settings)).toThrow(
      /needs a single process, and the program forks/,
    );
  });

  it('refuses a program whose path depends on its faults', () => {
    // The first run knows nothing and evicts A for C; the second keeps A.
    const source = `main: lw $t0, 0x10010000; lw $t0, 0x10011000; lw $t0, 0x10012000; lw $t0, 0x10010000
      li $a0, COUNTER_ZERO_FILLS; sys (SYS_COUNTER); sll $v0, $v0, 12; lw $t0, 0x10010000($v0)
      lw $t0, 0x10014000`;
    expect(() => runSource(source, settings)).toThrow(/second run departed from the first/);
  });
});
