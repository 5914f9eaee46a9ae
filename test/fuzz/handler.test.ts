/** A broken handler may end the run with a lesson. It may not crash it, hang it or change its output unseen. */
import { expect, it } from 'vitest';
import { PagewalkError, run } from '../../src/index.js';
import { example, SCALE, withoutHost } from '../guest.js';
import { bundled } from '../handler/helpers.js';
import { Dice } from '../machine/random-code.js';

const PROGRAMS = [example('bits.s'), example('fork.s'), example('hot-cold.s', { REFERENCES: 300 })];

/** Some words of a bundled handler's code are dropped, copied from others, or altered. */
function mutated(dice, pageSize) {
  const handler = bundled(dice.pick('full.s', 'full.s', 'no-mod.s'), dice.oneIn(3));
  const image = structuredClone(handler.images[pageSize]);
  const pieces = image.kernelSegments.map(({ bytes }) => new Int32Array(bytes.buffer));
  for (let left = dice.pick(1, 1, 1, 2, 5); left > 0; left--) {
    const [words, others] = [dice.pick(...pieces), dice.pick(...pieces)];
    const at = dice.below(words.length);
    const flipped = words[at] ^ (1 << dice.below(32));
    words[at] = dice.pick(0, flipped, flipped, others[dice.below(others.length)], dice.int32());
  }
  return { ...handler, images: { [pageSize]: image } };
}

function outcome(image, options) {
  try {
    return withoutHost(run(image, options));
  } catch (error) {
    if (!(error instanceof PagewalkError) || error.kind !== 'data') throw error;
    return error.message;
  }
}

it(
  'ends every run of a mutated handler with its line or the right output',
  { timeout: 120_000 * SCALE },
  () => {
    const seen = { slips: 0, sound: 0 };
    for (let seed = 0; seed < 120 * SCALE; seed++) {
      const dice = new Dice(seed);
      const image = dice.pick(...PROGRAMS);
      const pageSize = dice.pick(1024, 4096, 4096, 16384);
      const settings = { pageSize, frames: dice.pick(4, 8, 256), 'tlb.entries': dice.pick(4, 64) };
      const options = { settings, handler: mutated(dice, pageSize) };
      const checked = outcome(image, { ...options, check: true });
      if (typeof checked === 'string') {
        expect(checked, `seed ${seed}`).toMatch(/^[\w-]+\.s:\d+: /);
        seen.slips++;
      } else {
        const printed = ({ processes }) => processes.map(({ output }) => output);
        expect(printed(checked), `seed ${seed}`).toEqual(printed(run(image, { settings })));
        seen.sound++;
      }
      // Unchecked, a lost write may send the program astray.
      const limited = { ...options, settings: { ...settings, 'limits.instructions': 50_000 } };
      expect(outcome(image, limited), `seed ${seed}`).toEqual(
        outcome(image, { ...limited, engine: 'interpreter' }),
      );
    }
    expect(Math.min(seen.slips, seen.sound)).toBeGreaterThan(10);
  },
);
