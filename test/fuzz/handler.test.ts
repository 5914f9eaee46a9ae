/** A broken handler may end the run with a lesson. It may not crash it, hang it or change its output unseen. */
import { expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { example, SCALE } from '../guest.js';
import { mutated, outcome } from '../handler/helpers.js';
import { Dice } from '../machine/random-code.js';

const PROGRAMS = [example('bits.s'), example('fork.s'), example('hot-cold.s', { REFERENCES: 300 })];

it(
  'ends every run of a mutated handler with its line or the right output',
  { timeout: 120_000 * SCALE },
  () => {
    const seen = { slips: 0, sound: 0 };
    for (let seed = 0; seed < 60 * SCALE; seed++) {
      const dice = new Dice(seed);
      const image = dice.pick(...PROGRAMS);
      const pageSize = dice.pick(1024, 4096, 4096, 16384);
      const settings = { pageSize, frames: dice.pick(4, 8, 256), 'tlb.entries': dice.pick(4, 64) };
      const options = { settings, handler: mutated(dice, pageSize) };
      const checked = outcome(image, { ...options, check: true });
      const watched = outcome(image, { ...options, check: true }, true);
      expect(watched, `seed ${seed}`).toEqual(checked);
      if (typeof checked === 'string') {
        expect(checked, `seed ${seed}`).toMatch(/^[\w-]+\.s:\d+: /);
        seen.slips++;
      } else {
        const printed = ({ processes }) => processes.map(({ output }) => output);
        expect(printed(checked), `seed ${seed}`).toEqual(printed(run(image, { settings })));
        seen.sound++;
      }
    }
    expect(Math.min(seen.slips, seen.sound)).toBeGreaterThan(5);
  },
);
