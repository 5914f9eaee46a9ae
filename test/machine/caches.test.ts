import { describe, expect, it } from 'vitest';
import { SCALE } from '../guest.js';
import { machineWith, NO_CACHE } from './bare.js';
import { Dice, randomCaches } from './random-code.js';

/** Each set is a list of lines, most recent first. */
function naiveCache({ size, ways, latency }, lineSize) {
  const sets = Array.from({ length: size / lineSize / ways }, () => []);
  const remove = (line) => {
    const set = sets[line % sets.length];
    return set.includes(line) && set.splice(set.indexOf(line), 1).length > 0;
  };
  const touch = (line) => {
    const hit = remove(line);
    const set = sets[line % sets.length];
    if (set.unshift(line) > ways) set.pop();
    if (!hit) cache.misses++;
    return hit;
  };
  const cache = { latency, misses: 0, remove, touch };
  return size > 0 ? cache : undefined;
}

describe('with 8 sets of 2 ways over 16 sets of 4', () => {
  const costs = (path, ...addresses) => addresses.map((address) => path.access(address));

  it('an access costs the latency of the level that holds its line', () => {
    // 0, 512 and 1024 share a first-level set, so the third pushes the first down.
    const { data } = machineWith().caches;
    expect(costs(data, 0, 63, 512, 1024, 0, 1024)).toEqual([100, 1, 100, 100, 4, 1]);
  });

  it('a hit saves a line from replacement', () => {
    const { data } = machineWith().caches;
    expect(costs(data, 0, 512, 0, 1024, 0, 512)).toEqual([100, 100, 1, 100, 1, 4]);
  });

  it('instructions and data meet in the second level', () => {
    const { data, instructions } = machineWith().caches;
    expect([data.access(0), instructions.access(0), instructions.access(0)]).toEqual([100, 4, 1]);
  });

  it('invalidating a frame drops its lines, and frees their ways', () => {
    const { caches } = machineWith();
    costs(caches.data, 4096, 0);
    caches.invalidateFrame(0);
    expect(costs(caches.data, 8192, 4096, 0)).toEqual([100, 1, 100]);
  });

  it('with no cache, every access goes to memory', () => {
    const { data } = machineWith({ caches: { l1d: NO_CACHE, l2: NO_CACHE } }).caches;
    expect(costs(data, 0, 0)).toEqual([100, 100]);
  });
});

it('agrees with lists kept in order of use', { timeout: 60_000 * SCALE }, () => {
  for (let seed = 0; seed < 40 * SCALE; seed++) {
    const dice = new Dice(seed);
    const config = randomCaches(dice);
    const { lineSize } = config;
    const { caches } = machineWith({ caches: config, pageSize: 1024 });
    const names = ['l1i', 'l1d', 'l2', 'l3'];
    const all = names.map((name) => naiveCache(config[name], lineSize));
    const [actual, expected] = [[], []];
    for (let turn = 0; turn < 2000; turn++) {
      const line = dice.below(dice.pick(8, 40, 160));
      if (dice.oneIn(100)) {
        const frame = Math.floor((line * lineSize) / 1024);
        caches.invalidateFrame(frame);
        for (let at = 0; at < 1024; at += lineSize)
          all.forEach((cache) => cache?.remove((frame * 1024 + at) / lineSize));
      }
      const side = dice.below(2);
      actual.push([caches.instructions, caches.data][side].access(line * lineSize));
      expected.push([all[side], all[2], all[3]].find((one) => one?.touch(line))?.latency ?? 100);
    }
    expect(actual.join(), `seed ${seed}`).toBe(expected.join());
    expect(names.map((name) => caches[name]?.misses)).toEqual(all.map((one) => one?.misses));
  }
});
