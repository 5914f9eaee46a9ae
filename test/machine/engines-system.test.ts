/** The engines side by side under the kernel: every field of the report, and every event. */
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { System } from '../../src/index.js';
import { EXAMPLES } from '../../src/system/examples.js';
import { example, memoryFiles, MODES, SCALE, withoutHost } from '../guest.js';
import { pagers } from '../kernel/random-settings.js';
import { Dice, eagerLimits, imageOf, randomCaches, randomCode } from './random-code.js';

const chosen = vi.hoisted(() => ({ limits: undefined }));

vi.mock('../../src/machine/translator/translator.js', async (original) => {
  const module = await original();
  class Translator extends module.Translator {
    constructor(machine) {
      super(machine, chosen.limits);
    }
  }
  return { ...module, Translator };
});

function outcome(image, options, { listens, stride = () => Infinity }) {
  const system = new System(image, { input: '', files: memoryFiles(), ...options });
  const events = createHash('sha1');
  if (listens) system.onEvent((event) => events.update(JSON.stringify(event)));
  while (system.run(stride()) !== 'finished');
  const report = system.report();
  expect(report.host.engine).toBe(options.engine);
  const registers = [...system.machine.cpu.registers];
  return { report: withoutHost(report), events: events.digest('hex'), registers };
}

/** Only the translator is run in strides, so this also shows that stopping changes nothing. */
function expectSame(image, options, { listens, stride }) {
  const expected = outcome(image, { ...options, engine: 'interpreter' }, { listens });
  expect(outcome(image, { ...options, engine: 'translator' }, { listens, stride })).toEqual(
    expected,
  );
  return expected.report;
}

it('agree on random programs, settings and processes', { timeout: 60_000 * SCALE }, () => {
  const property = fc.property(pagers, fc.nat(), (pager, seed) => {
    const dice = new Dice(seed);
    const program = () => {
      const delaySlots = dice.oneIn(2);
      const length = dice.pick(30, 200, 800);
      return imageOf(randomCode(dice, { length, delaySlots, wild: dice.oneIn(10) }), delaySlots);
    };
    // These policies see every access, so they always run on the interpreter.
    const policy = /^(lru|mru|lfu)$/.test(pager.policy) ? 'clock' : pager.policy;
    const settings = {
      ...pager,
      policy,
      frames: dice.pick(pager.frames + 3, 80),
      cache: dice.oneIn(3) ? {} : randomCaches(dice),
      limits: { instructions: 10_000 + dice.below(20_000) },
    };
    const options = {
      settings,
      copies: dice.pick(1, 1, 2),
      spawn: dice.oneIn(3) ? [program()] : [],
    };
    const stride = dice.oneIn(2) ? undefined : () => 1 + dice.below(dice.pick(1, 100, 5000));
    chosen.limits = eagerLimits(dice);
    expectSame(program(), options, { listens: dice.oneIn(3), stride });
  });
  fc.assert(property, { seed: 7, numRuns: 30 * SCALE, endOnFailure: true });
});

it.each(EXAMPLES.map(({ name }) => name))('agree on %s', (name) => {
  const image = example(name);
  for (const [index, mmu] of MODES.entries()) {
    chosen.limits = mmu === 'emulated' ? undefined : { hot: 2, region: 250, total: 20_000 };
    const settings = {
      mmu,
      frames: [64, 24, 32][index],
      preset: 'ssd',
      'swap.size': '4MiB',
      'limits.instructions': (mmu === 'hardware' ? 30_000 : 200_000) * SCALE,
    };
    const report = expectSame(image, { settings }, { listens: mmu === 'hardware' });
    expect(report.instructions).toBeGreaterThan(0);
  }
});
