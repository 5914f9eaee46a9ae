/** The engines side by side under the kernel: every field of the report, and every event. */
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { RunProfile } from '../../src/analysis/profile/profile.js';
import { recordReferences } from '../../src/analysis/trace/record.js';
import { System } from '../../src/index.js';
import { EXAMPLES } from '../../src/system/examples.js';
import { example, memoryFiles, MODES, SCALE, withoutHost } from '../guest.js';
import { pagers } from '../kernel/random-settings.js';
import { Dice, eagerLimits, imageOf, randomCaches, randomCode } from './random-code.js';

const chosen = vi.hoisted(() => ({ limits: undefined }));

vi.mock('../../src/machine/translator/translator.js', async (original) => {
  const module = await original();
  class Translator extends module.Translator {
    constructor(machine, refills) {
      super(machine, refills, chosen.limits);
    }
  }
  return { ...module, Translator };
});

/** Each attaches something that sees every reference, and returns a way to ask what it saw. */
const WATCHERS = {
  trace(system) {
    const trace = createHash('sha1');
    const end = recordReferences(system, (text) => trace.update(text), { mostPlain: 100 });
    return () => (end(), trace.digest('hex'));
  },
  profile(system) {
    const profile = new RunProfile(system);
    return () => {
      profile.finish();
      const pages = profile.pages.pages().map((use) => ({ ...use, contents: undefined }));
      return [pages, [...profile.instructions.costs.values()], profile.faultTimes];
    };
  },
};

let translated = 0;

function outcome(image, options, { listens, watcher, stride = () => Infinity }) {
  const system = new System(image, { input: '', files: memoryFiles(), ...options });
  const events = createHash('sha1');
  if (listens) system.onEvent((event) => events.update(JSON.stringify(event)));
  const watched = WATCHERS[watcher]?.(system);
  while (system.run(stride()) !== 'finished');
  const report = system.report();
  translated = report.host.translatedInstructions;
  const registers = [...system.machine.cpu.registers];
  const policy = system.kernel.shares.sets().map((set) => set.policy.state?.().lists);
  const seen = [events.digest('hex'), watched?.()];
  system.release();
  return { report: withoutHost(report), seen, registers, policy };
}

/** Only the translator is run in strides, so this also shows that stopping changes nothing. */
function expectSame(image, options, how) {
  const expected = outcome(
    image,
    { ...options, engine: 'interpreter' },
    { ...how, stride: undefined },
  );
  expect(outcome(image, { ...options, engine: 'translator' }, how)).toEqual(expected);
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
    const settings = {
      ...pager,
      frames: dice.pick(pager.frames + 3, 80),
      cache: dice.oneIn(3) ? {} : randomCaches(dice),
      limits: { instructions: 10_000 + dice.below(20_000) },
    };
    const options = {
      settings,
      check: dice.oneIn(5),
      copies: dice.pick(1, 1, 2),
      spawn: dice.oneIn(3) ? [program()] : [],
    };
    const stride = dice.oneIn(2) ? undefined : () => 1 + dice.below(dice.pick(1, 100, 5000));
    chosen.limits = eagerLimits(dice);
    expectSame(program(), options, {
      listens: dice.oneIn(3),
      watcher: dice.pick('trace', 'profile', '', ''),
      stride,
    });
  });
  fc.assert(property, { seed: 7, numRuns: 15 * SCALE, endOnFailure: true });
});

it.each(EXAMPLES.map(({ name }) => name))('agree on %s', (name) => {
  const image = example(name);
  for (const [index, mmu] of MODES.entries()) {
    chosen.limits =
      mmu === 'emulated' ? undefined : { hot: 2, warm: 1, batch: 100, region: 250, total: 20_000 };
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

const SMALL_SORT = { frames: 6, pageSize: 1024, preset: 'ssd', 'tlb.entries': 4 };

it.each([
  ...['lru', 'mru', 'lfu', 'mfu', 'min', 'arc', 'two-list'].map((policy) => [policy, { policy }]),
  ['min with pinned code', { policy: 'min', pinText: true }],
  ['--check', {}, { check: true }],
  ['a profile', {}, {}, 'profile'],
  ['a trace', {}, {}, 'trace'],
  ['a trace with pinned code', { pinText: true }, {}, 'trace'],
])('agree under %s, which leaves code translated', (_, settings, options = {}, watcher = '') => {
  chosen.limits = { hot: 20, warm: 2, batch: 500, region: 30, total: 20_000 };
  for (const mmu of ['hardware', 'mips']) {
    const { instructions } = expectSame(
      example('sort.s', { N: 2500 }),
      { ...options, settings: { ...SMALL_SORT, mmu, ...settings } },
      { watcher },
    );
    expect(translated).toBeGreaterThan(instructions / 2);
  }
});

it.each([
  ['nothing special', {}, 'translator'],
  ['lru', { policy: 'lru' }, 'translator'],
  ['multics', { policy: 'multics' }, 'interpreter'],
  ['a TLB that replaces by LRU', { 'tlb.replacement': 'lru' }, 'interpreter'],
  ['a listener for references', {}, 'interpreter', () => {}],
])('reports what ran under %s', (_, settings, engine, listener = undefined) => {
  chosen.limits = undefined;
  const system = new System(example('sort.s', { N: 2500 }), { settings, input: '' });
  if (listener) system.onReference(listener);
  system.run();
  const { host } = system.report();
  expect([host.engine, host.translatedInstructions > 0]).toEqual([engine, engine === 'translator']);
});
