import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parsePolicy, POLICIES } from '../../src/policies/registry.js';
import { Random } from '../../src/support/random.js';
import { replay, upTo } from '../analysis/helpers.js';
import cases from '../cases/replacement.json';
import newer from '../cases/policies.json';
import { naiveArc, naivePff, naiveReplay, naiveWorkingSet } from './naive-model.js';

const VARIANTS = ['clock:load=0', 'nru:dirty=1', 'nth-chance:n=1:dirty=2', 'wsclock:tau=3'];
const NAMES = [...POLICIES.map(({ name }) => name), ...VARIANTS];
const seeded = { seed: 5, numRuns: 150 };
const references = fc.array(fc.record({ page: fc.nat(11), write: fc.boolean() }), {
  minLength: 1,
  maxLength: 120,
  size: 'max',
});
const spell = (refs) => refs.map(({ page, write }) => `${page}${write ? ':w' : ''}`).join(' ');
const counts = (refs, policy, frames, options) => {
  const { faults, writeBacks } = replay(refs, [policy], [frames], options).results[0];
  return { faults, writeBacks };
};

describe('the published cases', () => {
  test.each([...cases.textbook, ...newer])(
    '$refs in $frames frames',
    ({ refs, frames, faults }) => {
      const { results } = replay(refs, Object.keys(faults), [frames]);
      expect(Object.fromEntries(results.map((each) => [each.policy, each.faults]))).toEqual(faults);
    },
  );

  test.each(cases.curves)('curves of $refs', ({ refs, faults }) => {
    for (const [policy, curve] of Object.entries(faults)) {
      const { results } = replay(refs, [policy], upTo(curve.length));
      expect(results.map((each) => each.faults)).toEqual(curve);
    }
  });

  test.each(cases.withWrites)('writes, case %#', ({ refs, frames, faultsAndWriteBacks }) => {
    const { results } = replay(refs, Object.keys(faultsAndWriteBacks), [frames]);
    const found = results.map((each) => [each.policy, [each.faults, each.writeBacks]]);
    expect(Object.fromEntries(found)).toEqual(faultsAndWriteBacks);
  });
});

describe('on random strings', () => {
  const PARAMETERS = {
    'two-hand': 'spread',
    'nth-chance': 'n',
    'nth-chance:n=2': 'dirty',
    aging: 'bits',
    wsclock: 'tau',
  };
  const small = fc.integer({ min: 1, max: 8 });
  const modelled = NAMES.filter((name) => !/^(random|arc|nth-chance:|wsclock:)/.test(name));

  test.each([...modelled, 'nth-chance:n=2'])('%s agrees with a naive model', (name) => {
    const property = fc.property(references, small, small, small, (refs, size, value, tick) => {
      if (PARAMETERS[name] === 'dirty') value++;
      const policy = PARAMETERS[name] ? `${name}:${PARAMETERS[name]}=${value}` : name;
      expect(replay(spell(refs), [policy], [size], { tick }).results[0]).toMatchObject(
        naiveReplay(refs, size, name, value, tick),
      );
    });
    fc.assert(property, seeded);
  });

  test.each([
    ['arc', (refs, size) => ({ faults: naiveArc(refs, size) })],
    ['working-set:window=N', naiveWorkingSet],
    ['pff:gap=N', naivePff],
  ])('%s agrees with a naive model', (policy, model) => {
    const property = fc.property(references, small, (refs, n) => {
      const { results } = replay(spell(refs), [policy.replace('N', n)], [n]);
      expect(results[0]).toMatchObject(model(refs, n));
    });
    fc.assert(property, seeded);
  });

  test('the limiting cases are FIFO and clock', () => {
    const property = fc.property(references.map(spell), small, (refs, size) => {
      const clock = counts(refs, 'clock', size);
      expect(counts(refs, 'two-hand:spread=0', size)).toEqual(counts(refs, 'fifo', size));
      expect(counts(refs, `two-hand:spread=${size}`, size)).toEqual(clock);
      expect(counts(refs, 'nth-chance:n=1', size)).toEqual(clock);
    });
    fc.assert(property, seeded);
  });

  test('min is never beaten, and its curve and that of LRU never rise', () => {
    const property = fc.property(references.map(spell), (refs) => {
      const { results, anomalies } = replay(refs, NAMES, upTo(9));
      expect(Math.min(...results.map((each) => each.faultsOverMin ?? -1))).toBe(0);
      expect(anomalies.filter(({ policy }) => policy === 'lru' || policy === 'min')).toEqual([]);
    });
    fc.assert(property, seeded);
  });
});

test('a scan flushes lru and clock, but not arc or two-list', () => {
  const scan = upTo(50).join(' ');
  const { results } = replay(`A B C A B C ${scan} A B C`, ['lru', 'clock', 'arc', 'two-list'], [8]);
  expect(results.map(({ capacityMisses }) => capacityMisses)).toEqual([3, 3, 0, 0]);
});

/** Frames as the kernel has them: scattered, freed in any order, and often pinned. */
function host(name, count) {
  const random = new Random(7);
  const pages = new Map();
  const state = { scanned: 0, time: 0 };
  /** A frame has two pages that it may hold, so pages come back. */
  const anyPage = (frame) => 2 * frame + random.below(2);
  const policy = parsePolicy(name).create({
    count,
    evictable: (frame) => (state.scanned++, pages.get(frame)?.pinned === false),
    used: (frame) => pages.get(frame)?.used ?? false,
    dirty: (frame) => pages.get(frame)?.dirty ?? false,
    clearUsed: (frame) => void (pages.has(frame) && (pages.get(frame).used = false)),
    random: (bound) => random.below(bound),
    nextUse: (frame) => pages.get(frame).next,
    get capacity() {
      return count > 2000 ? 1 + random.below(14) : count;
    },
    page: (frame) => pages.get(frame).id,
    incoming: () => (random.below(2) ? -1 : anyPage(state.lastFreed ?? 0)),
    time: () => state.time,
    clean: (frame) => pages.get(frame).dirty && !(pages.get(frame).dirty = false),
    searched() {},
  });
  const touch = (frame) => {
    Object.assign(pages.get(frame), { used: true, next: random.below(1e6) });
    state.time++;
    policy.referenced?.(frame, false);
  };
  const load = (frame) => {
    pages.set(frame, { used: true, dirty: random.below(2) === 0, pinned: false, next: 0 });
    pages.get(frame).id = anyPage(frame);
    policy.loaded?.(frame);
    touch(frame);
  };
  const free = (frame) => {
    policy.freed?.(frame);
    pages.delete(frame);
    state.lastFreed = frame;
  };
  return { policy, pages, state, random, load, touch, free };
}

describe.each(NAMES)('%s under a kernel', (name) => {
  test('names an evictable frame, and leaves the bits of pinned frames alone', () => {
    const { policy, pages, state, random, load, touch, free } = host(name, 1_000_000);
    const numbers = Array.from({ length: 12 }, () => random.below(1_000_000)).concat(0, 999_999);
    for (let round = 0; round < 3000; round++) {
      const frame = numbers[random.below(numbers.length)];
      if (!pages.has(frame)) load(frame);
      else [touch, touch, free][random.below(3)](frame);
      if (random.below(10) === 0) policy.tick?.();
      for (const page of pages.values()) page.pinned = random.below(3) > 0;
      if ([...pages.values()].every((page) => page.pinned)) continue;
      const pinnedBits = () => [...pages.values()].map((page) => page.pinned && page.used).join();
      const before = pinnedBits();
      state.scanned = 0;
      const victim = policy.victim();
      const listed = Object.values(policy.state?.().lists ?? { all: [...pages.keys()] }).flat();
      expect(listed.length).toBe(pages.size);
      expect(pages.get(victim)?.pinned).toBe(false);
      expect(pinnedBits()).toBe(before);
      expect(state.scanned).toBeLessThanOrEqual(4 * pages.size);
      if (random.below(4) === 0) free(victim);
    }
  });
});

// These pass every frame by definition, whenever no page is clean and unused, or clean and old.
test.each(NAMES.filter((name) => name !== 'enhanced-clock' && name !== 'wsclock'))(
  '%s looks at a few frames for each victim',
  (name) => {
    const { policy, state, random, load, touch, free } = host(name, 2000);
    for (let frame = 0; frame < 2000; frame++) load(frame);
    for (let round = 0; round < 10_000; round++) {
      const victim = policy.victim();
      free(victim);
      load(victim);
      touch(random.below(2000));
      if (round % 1000 === 0) policy.tick?.();
    }
    expect(state.scanned / 10_000).toBeLessThan(8);
  },
);

test('random draws each evictable frame about equally often', () => {
  const { policy, pages, load } = host('random', 100);
  for (const frame of [3, 4, 5, 50, 99]) load(frame);
  pages.get(4).pinned = true;
  const drawn = Array.from({ length: 4000 }, () => policy.victim());
  for (const frame of [3, 5, 50, 99]) {
    // The standard deviation is sqrt(4000 × 1/4 × 3/4) = 27.
    expect(Math.abs(drawn.filter((each) => each === frame).length - 1000)).toBeLessThan(110);
  }
});

test('lfu does not count retries', () => {
  const { policy, load } = host('lfu', 2);
  load(0);
  load(1);
  policy.referenced(0, true);
  expect(policy.victim()).toBe(0);
  policy.referenced(0, false);
  expect(policy.victim()).toBe(1);
});

describe('parsePolicy', () => {
  test.each([
    [' LRU ', 'lru'],
    ['Opt', 'min'],
    ['optimal', 'min'],
    ['Belady', 'min'],
    ['Second-Chance', 'clock'],
    ['Nth-Chance: N = 03', 'nth-chance:n=3'],
  ])('spells %s as %s', (typed, name) => expect(parsePolicy(typed).name).toBe(name));

  test.each([
    ['clok', 'did you mean clock?'],
    ['constructor', 'the policies are fifo, random'],
    ['', 'the policies are'],
    ['fifo:n=1', 'it has no parameters'],
    ['nth-chance:n=0', 'write nth-chance:n=N, where N is from 1 to 1,000'],
    ['nth-chance:n=3:dirty=2', 'dirty must be from n, which is 3, to 1,000'],
    ['nth-chance:n=3:n=2', 'has n twice'],
    ['clock:load=2', 'write clock:load=N, where N is from 0 to 1'],
    ['wsclock:tau=1.5', 'write wsclock:tau=N, where N is from 1 to 1,000,000,000,000, and whole'],
    ['working-set:window=3', 'for traces only'],
    ['aging:8', 'write aging:bits=N'],
  ])('refuses "%s"', (typed, advice) => expect(() => parsePolicy(typed)).toThrow(advice));
});
