import { describe, expect, it } from 'vitest';
import { DATA_START, TEXT_START } from '../../src/isa/layout.js';
import { REFUSED } from '../../src/machine/mmu.js';
import { Pte } from '../../src/machine/page-table-format.js';
import { EntryLo } from '../../src/machine/software-mmu.js';
import { entryIndex, load, machineWith, physicalOf } from './bare.js';

const BITS = Pte.accessed | Pte.dirty;
const bitsOf = (machine, address) => machine.memory.words[entryIndex(machine, address)] & BITS;

describe('a walking MMU', () => {
  it('pays for the second level and two loads, then for the second level alone', () => {
    const { mmu, clock } = load(machineWith({ tlb: { entries: 1 } }), []);
    const cost = (address) => {
      const before = clock.translation;
      expect(mmu.translate(address, 'load')).toBe(physicalOf(address));
      return clock.translation - before;
    };
    // The next page's entries are in the lines that the first walk brought in.
    const pages = [0, 0, 1, 0].map((page) => DATA_START + 4096 * page + 8);
    expect(pages.map(cost)).toEqual([4 + 100 + 100, 0, 4 + 1 + 1, 4]);
    expect(mmu).toMatchObject({ misses: 3, secondLevelHits: 1, tableLoads: 4 });
  });

  it.each([
    ['hardware', Pte.accessed, BITS],
    ['emulated', 0, 0],
  ])('on %s, a load and then a store leave the bits %d and %d', (mmu, ...expected) => {
    const machine = load(machineWith({ mmu }), []);
    const after = (access) => (
      machine.mmu.translate(DATA_START, access),
      bitsOf(machine, DATA_START)
    );
    expect([after('load'), after('store')]).toEqual(expected);
  });

  it.each([
    ['load', 0x20000000, 'TLBL'],
    ['store', DATA_START + 65536, 'TLBS'],
    ['store', TEXT_START, 'Mod'],
    ['load', -4, 'AdEL'],
    ['store', -4, 'AdES'],
  ])('refuses a %s at %d with %s, and sets no bit', (access, address, name) => {
    const machine = load(machineWith(), []);
    expect(machine.mmu.translate(address, access)).toBe(REFUSED);
    expect([machine.exception.name, machine.exception.badAddress]).toEqual([name, address >>> 0]);
    expect(bitsOf(machine, TEXT_START)).toBe(0);
  });

  it('uses a stale entry until it is dropped', () => {
    const machine = load(machineWith(), []);
    const { mmu } = machine;
    mmu.translate(DATA_START, 'load');
    machine.memory.words[entryIndex(machine, DATA_START)] = 0;
    expect(mmu.translate(DATA_START, 'load')).toBe(physicalOf(DATA_START));
    mmu.drop(DATA_START >>> 12, 1);
    expect(mmu.translate(DATA_START, 'load')).toBe(REFUSED);
  });
});

describe('a software-loaded TLB', () => {
  it('traps on a miss, an invalid entry and a store to a clean one', () => {
    const { mmu, exception } = load(machineWith({ mmu: 'mips' }), []);
    const store = () => {
      const physical = mmu.translate(0x1234_5678, 'store');
      return physical === REFUSED ? `${exception.name} ${exception.refill}` : physical;
    };
    const rewrite = (flags) => {
      mmu.entryLo = 0x3000 | flags;
      mmu.probe();
      mmu.writeIndexed();
      return store();
    };
    expect(store()).toBe('TLBS true');
    expect(mmu.entryHi).toBe(0x1234_5000 | (1 << 6));
    mmu.writeRandom();
    const flags = [0, EntryLo.valid, EntryLo.valid | EntryLo.dirty];
    expect(flags.map(rewrite)).toEqual(['TLBS false', 'Mod false', 0x3678]);
  });

  it.each([1024, 4096, 65536])('reads back what was written, with pages of %d', (pageSize) => {
    const { mmu } = machineWith({ mmu: 'mips', pageSize });
    const written = { entryHi: mmu.entryHiFor(0x7654_fc00, 63), entryLo: 0x2000 | 0x700 };
    Object.assign(mmu, written, { index: 2 }).writeIndexed();
    Object.assign(mmu, { entryHi: 0, entryLo: 0 }).read();
    expect(mmu).toMatchObject(written);
  });
});
