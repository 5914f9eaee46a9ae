import { describe, expect, it } from 'vitest';
import { Arena } from '../../src/machine/arena.js';
import { SecondLevelTlb } from '../../src/machine/second-level-tlb.js';
import { Tlb, TlbFlag } from '../../src/machine/tlb.js';
import { SCALE } from '../guest.js';
import { Dice } from './random-code.js';

const { valid, writable, dirty, global } = TlbFlag;

const tlbWith = (config) =>
  new Tlb({ entries: 4, wired: 0, replacement: 'fifo', ...config }, 16, 1, new Arena());

describe('the first level', () => {
  it.each(['fifo', 'lru'])('replaces as a %s list does', (replacement) => {
    for (let seed = 0; seed < 20 * SCALE; seed++) {
      const dice = new Dice(seed);
      const [usable, wired] = [dice.pick(1, 2, 5), dice.below(3)];
      const tlb = tlbWith({ entries: usable + wired, wired, replacement });
      let oldestFirst = [];
      for (let turn = 0; turn < 100; turn++) {
        const page = dice.below(8);
        const slot = tlb.find(page, 0);
        expect(slot >= wired).toBe(oldestFirst.includes(page));
        const others = oldestFirst.filter((other) => other !== page);
        if (slot < 0) {
          tlb.insert(page, 0, page, valid);
          oldestFirst = [...others, page].slice(-usable);
        } else if (dice.oneIn(4)) {
          tlb.clear(slot);
          oldestFirst = others;
        } else {
          tlb.hit(slot);
          if (replacement === 'lru') oldestFirst = [...others, page];
        }
      }
    }
  });

  it('chooses at random among all the slots that are not wired', () => {
    const tlb = tlbWith({ entries: 6, wired: 2, replacement: 'random' });
    const slots = Array.from({ length: 100 }, (_, page) => tlb.insert(page, 0, 0, valid));
    expect([...new Set(slots)].sort()).toEqual([2, 3, 4, 5]);
  });

  it('matches an entry in its own address space, or a global one in any', () => {
    const tlb = tlbWith({});
    tlb.insert(7, 1, 10, valid);
    tlb.insert(7, 2, 20, valid);
    tlb.insert(8, 1, 30, valid | global);
    const seen = (asid) => {
      const before = [tlb.find(7, asid), tlb.find(8, asid)];
      tlb.select(asid);
      expect([tlb.find(7, asid), tlb.find(8, asid)]).toEqual(before);
      return before;
    };
    expect([1, 2, 3].flatMap(seen)).toEqual([0, 2, 1, 2, -1, 2]);
    tlb.clearAddressSpace(2);
    expect(tlb.entries().map(({ frame }) => frame)).toEqual([10, 30]);
  });

  it('offers a short cut only for an access that needs nothing else', () => {
    const tlb = tlbWith({});
    [0, valid, valid | writable, valid | writable | dirty].forEach((flags, page) =>
      tlb.insert(page, 0, 3, flags),
    );
    const shortCuts = () => [...tlb.loadable.slice(0, 4), ...tlb.storable.slice(0, 4)];
    expect(shortCuts()).toEqual([0, 0x40000, 0x40000, 0x40000, 0, 0, 0, 0x40000]);
  });
});

describe('the second level, with 2 sets of 2 ways', () => {
  const filled = () => {
    const tlb = new SecondLevelTlb(4, 2, new Arena());
    for (const page of [0, 1, 2]) tlb.put(page, 1, 100 + page);
    return tlb;
  };
  const contents = (tlb) => [0, 1, 2, 4].map((page) => tlb.find(page, 1));

  it("replaces a set's oldest, even if it was just updated", () => {
    const tlb = filled();
    tlb.put(0, 1, 99);
    expect(contents(tlb)).toEqual([99, 101, 102, 0]);
    tlb.put(4, 1, 104);
    expect(contents(tlb)).toEqual([0, 101, 102, 104]);
  });

  it('fills an empty way first', () => {
    const tlb = filled();
    tlb.drop(2, 1);
    tlb.put(4, 1, 104);
    expect(contents(tlb)).toEqual([100, 101, 0, 104]);
  });

  it('keeps address spaces apart', () => {
    const tlb = filled();
    tlb.put(1, 2, 201);
    tlb.dropAddressSpace(1);
    expect([...contents(tlb), tlb.find(1, 2)]).toEqual([0, 0, 0, 0, 201]);
  });
});
