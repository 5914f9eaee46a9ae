import { describe, expect, test } from 'vitest';
import { YARDSTICK_REFERENCES } from '../../src/analysis/trace/experiment.js';
import { generateTrace } from '../../src/analysis/trace/generators.js';
import { experiment, LATENCIES, replay, upTo } from './helpers.js';

const BELADY = 'A B C D A B E A B C D E';

function generated(recipe, policies, frames) {
  const sink = experiment(policies, frames);
  generateTrace(recipe, 1, sink);
  return sink.finish(LATENCIES);
}

function pagesOf(recipe, seed = 1) {
  const pages = [];
  generateTrace(recipe, seed, { reference: (page) => pages.push(page) });
  return pages;
}

describe('the report', () => {
  test('splits misses and measures the distance from min', () => {
    expect(replay(BELADY, ['FIFO'], [3]).results[0]).toMatchObject({
      policy: 'FIFO',
      faults: 9,
      compulsoryMisses: 5,
      capacityMisses: 4,
      hitRate: 3 / 12,
      faultsOverMin: 9 - 7,
    });
  });

  test("flags Belady's anomaly at the larger size, however the sizes were ordered", () => {
    const { anomalies } = replay(BELADY, ['fifo', 'lru'], [5, 4, 3, 2, 1, 4]);
    expect(anomalies).toEqual([{ policy: 'fifo', frames: 4 }]);
  });

  test('gives the textbook access time and tolerable fault rate', () => {
    const latencies = { hitNs: 200, faultNs: 8_000_000 };
    const report = replay('A '.repeat(1000), ['lru'], [1], { latencies });
    expect(report.results[0].effectiveAccessNs).toBeCloseTo(0.999 * 200 + 0.001 * 8_000_000);
    expect(1 / report.tolerableFaultRate).toBeCloseTo(399_990);
  });

  test('charges a write-back as much as a fault', () => {
    expect(replay('A:w B', ['lru'], [1]).results[0].effectiveAccessNs).toBe((3 * 10_000_000) / 2);
  });

  test('leaves out min for a long trace unless it is asked for', () => {
    const recipe = `loop:pages=3:length=${YARDSTICK_REFERENCES / 2 + 2}`;
    expect(generated(recipe, ['fifo'], [2, 3]).results[0].faultsOverMin).toBeNull();
    // On a loop of three pages in two frames, FIFO always faults and MIN does every other time.
    expect(generated(recipe, ['fifo', 'min'], [2, 3]).results[0].faultsOverMin).toBe(500_000);
  });
});

test('the one-pass LRU curve equals a replay at each size, write-backs included', () => {
  const recipe = 'zipf:pages=700:length=40000:writes=0.2:skew=0.8';
  const sizes = [1, 2, 3, 10, 99, 400, 650, 900];
  const replayed = sizes.map((size) => generated(recipe, ['lru'], [size]).results[0]);
  expect(generated(recipe, ['lru'], sizes).results).toEqual(replayed);
  expect(generated(recipe, ['lru'], sizes.slice(0, 4)).results).toEqual(replayed.slice(0, 4));
});

test.each([
  [['fifo'], [0], 'whole numbers from 1'],
  [['fifo'], [2.5], 'whole numbers from 1'],
  [['fifo'], upTo(10_000), 'ask for fewer sizes'],
])('refuses sizes past its limits (%#)', (policies, frames, message) => {
  expect(() => experiment(policies, frames)).toThrow(message);
});

test('names a policy that chooses no frame', () => {
  const definition = { name: 'mine', create: () => ({ victim: () => 2 }) };
  const options = { policies: [{ label: './mine.ts', definition }] };
  expect(() => replay('A B C', [], [2], options)).toThrow('policy mine chose 2 as its victim');
});

test('replays a plug-in that calls itself lru, not the built-in curve', () => {
  const definition = { name: 'lru', create: () => ({ victim: () => 0 }) };
  const options = { policies: [{ label: './lru.ts', definition }] };
  // Always evicting frame 0 keeps B, which LRU would lose.
  expect(replay('A B C A B', [], [1, 2, 3], options).results[1].faults).toBe(4);
});

describe('generators', () => {
  test('loop and scan', () => {
    expect(pagesOf('loop:pages=3:length=7')).toEqual([0, 1, 2, 0, 1, 2, 0]);
    expect(pagesOf('Scan:pages=3,length=6')).toEqual([0, 0, 1, 1, 2, 2]);
  });

  test.each([
    ['uniform', (page) => page < 25, 0.25],
    ['90/10', (page) => page < 10, 0.9],
    // The weights 1, 1/2 and 1/3 add up to 11/6.
    ['zipf:pages=3', (page) => page === 0, 6 / 11],
    ['zipf:pages=3', (page) => page === 2, 2 / 11],
  ])('%s has the right shares', (recipe, counted, share) => {
    expect(pagesOf(`${recipe}:length=1e5`).filter(counted).length / 1e5).toBeCloseTo(share, 2);
  });

  test('follow the seed and the share of writes', () => {
    expect(pagesOf('uniform:writes=0.5')).toEqual(pagesOf('uniform'));
    expect(pagesOf('uniform', 2)).not.toEqual(pagesOf('uniform'));
    expect(generated('loop:writes=0.3', ['fifo'], [1]).writes / 10_000).toBeCloseTo(0.3, 1);
  });

  test.each([
    ['zip', 'did you mean zipf?'],
    ['loop:page=3', 'did you mean pages?'],
    ['loop:skew=3', 'no parameter "skew"'],
    ['loop:pages=0', 'a whole number from 1'],
    ['loop:writes', 'a number from 0 to 1'],
  ])('refuse %s', (recipe, message) => expect(() => pagesOf(recipe)).toThrow(message));
});
