/** Translated code runs a handler's plain misses itself. Every count must be the interpreter's. */
import { expect, it, vi } from 'vitest';
import { build, SCALE } from '../guest.js';
import { Dice } from '../machine/random-code.js';
import { bundled, changed, mutated, outcome } from './helpers.js';

const engines = vi.hoisted(() => ({ translatedRuns: 0 }));

vi.mock('../../src/machine/translator/translator.js', async (original) => {
  const module = await original();
  class Translator extends module.Translator {
    constructor(machine, refills) {
      const count = (runs, ...rest) => (
        (engines.translatedRuns += runs),
        refills.count(runs, ...rest)
      );
      super(
        machine,
        { ...refills, count },
        { hot: 3, warm: 1, batch: 0, region: 300, total: 10_000 },
      );
    }
  }
  return { ...module, Translator };
});

/** Loads and stores all over 24 pages, by a parent and its child. With delay slots, some are in one. */
function scattering(dice, pageSize) {
  const delaySlots = dice.oneIn(2);
  const touches = Array.from({ length: 6 }, (_, index) => {
    const access = `${dice.pick('lw', 'lw', 'sw')} $t1, ${4 * dice.below(64)}($t0)`;
    return `mul $s1, $s1, 1103515245; addiu $s1, $s1, 12345; srl $t0, $s1, 16; remu $t0, $t0, 24
      mul $t0, $t0, ${pageSize}; addu $t0, $t0, $s0; .word 0 : ${dice.pick(1, 7, 16, 250, 250)}
      ${delaySlots && dice.oneIn(2) ? `b on${index};` : ''} ${access}; on${index}: addu $s3, $s3, $t1`;
  });
  const source = `main: li $a0, ${25 * pageSize}; sys (SYS_SBRK); move $s0, $v0; li $s2, 60
    ${dice.oneIn(3) ? 'sys (SYS_FORK)' : ''}
    again: ${touches.join('\n')}
    addiu $s2, $s2, -1; bnez $s2, again; nop; show ($s3); sys (SYS_EXIT)`;
  return build(source, { delaySlots });
}

const BY_JR = [[/eret/g, 'mfc0 $k0, EPC\n jr $k0\n rfe']];

it(
  'agree on sound and broken handlers, in caches of every shape',
  { timeout: 120_000 * SCALE },
  () => {
    for (let seed = 0; seed < 25 * SCALE; seed++) {
      const dice = new Dice(seed);
      const pageSize = dice.pick(1024, 4096, 4096, 16384);
      const level = () => ({
        size: dice.pick(0, 512, 1024, 1024, 65536),
        ways: dice.pick(1, 2, 4),
      });
      const settings = {
        pageSize,
        frames: dice.pick(20, 64, 64),
        seed,
        preset: dice.pick('ssd', 'ssd', 'ssd', 'flat'),
        cache: { l1i: level(), l1d: level(), l2: { size: dice.pick(0, 4096), ways: 4 } },
        tlb: { entries: dice.pick(8, 16), replacement: dice.pick('random', 'fifo') },
        'scheduler.quantum': '20us',
        'limits.instructions': 100_000,
      };
      const handler = dice.pick(
        () => bundled(dice.pick('full.s', 'no-mod.s', 'starter.s'), dice.oneIn(2)),
        () => changed(BY_JR, { pageSize, delaySlots: dice.oneIn(2) }).handler,
        () => mutated(dice, pageSize),
        () => mutated(dice, pageSize),
      )();
      const image = scattering(dice, pageSize);
      expect(outcome(image, { settings, handler }), `seed ${seed}`).toEqual(
        outcome(image, { settings, handler, engine: 'interpreter' }),
      );
    }
    expect(engines.translatedRuns).toBeGreaterThan(1000);
  },
);
