/** Each "what to notice" of the labs, from the runs that their commands make. */
import { describe, expect, it } from 'vitest';
import { run, System } from '../src/index.js';
import { explain } from '../src/report/explain/narrator.js';
import { verdict } from '../src/report/run/verdict.js';
import { pagewalk } from './cli/in-process.js';
import { example, MODES } from './guest.js';
import { bundled, changed } from './handler/helpers.js';

const runOf = (name, settings, defines = {}, options = {}) =>
  run(example(name, defines), { settings, ...options });
const timeOf = ({ cycles }) => cycles.total;
const pageFaults = ({ faults }) => faults.major + faults.zeroFill;
const rising = (values) => values.every((value, i) => i === 0 || value > values[i - 1]);

describe('lab 1', () => {
  it('a miss costs cycles, a zero-fill thousands, a fault ten million and a dirty one twice that', () => {
    const { output } = runOf('costs.s', { pinText: true }).processes[0];
    const [hit, miss, zeroFill, clean, dirty] = output.match(/\d+/g).map(Number);
    expect([hit, miss > hit && miss < 10]).toEqual([1, true]);
    expect([zeroFill, clean].map((cycles) => Math.floor(Math.log10(cycles)))).toEqual([3, 7]);
    expect(dirty / clean).toBeCloseTo(2, 1);
  });

  it('the explanation has two waits', () => {
    const system = new System(example('sort.s', { N: 50_000 }), { settings: { frames: 16 } });
    const told = [];
    explain(system, { kinds: ['write-back'], count: 1 }, (text) => told.push(text));
    while (told.length === 0) system.run(10_000);
    const waits = told[0].replace(/\s+/g, ' ').match(/(?<=10,040,500 \d+\. .*?DMA has )\w+/g);
    expect(waits).toEqual(['written', 'filled']);
  });

  it.each([
    ['hdd', 20],
    ['ssd', 1.2],
  ])('on %s, the step from 64 frames to 48 is the steeper', (preset, factor) => {
    const [least, short, ample] = [8, 48, 64].map((frames) =>
      timeOf(runOf('sort.s', { frames, preset }, { N: 50_000 })),
    );
    expect(short / ample).toBeGreaterThan((least / short) * factor);
  });

  it('staying within 10% of 200 ns takes fewer than one fault in 400,000', async () => {
    const { stdout } = await pagewalk('trace --refs A,B,A,B --frames 2 --preset flat');
    const [, references] = /one fault in ([\d,]+)/.exec(stdout);
    expect(Number(references.replace(',', '')) / 400_000).toBeCloseTo(1, 3);
  });
});

describe('lab 2', () => {
  it('by rows there is a fault for each row, and by columns for each element', () => {
    const [, rows, columns] = runOf('matrix.s', { frames: 64 }).phases;
    expect(rows.instructions / columns.instructions).toBeCloseTo(1, 3);
    // The code and the phase's name may be evicted too.
    expect(rows.faults.major / 128).toBeCloseTo(1, 1);
    expect(columns.faults.major / 128 ** 2).toBeCloseTo(1, 1);
  });

  it('with plenty of memory, columns lose in the caches and the TLB', () => {
    const [, rows, columns] = runOf('matrix.s', { frames: 256 }).phases;
    const lost = (key) => columns.categories[key] - rows.categories[key];
    expect([rows, columns].map(pageFaults)).toEqual([0, 0]);
    expect(columns.cycles / rows.cycles).toBeCloseTo(3, 0);
    expect((lost('memory') + lost('translation')) / (columns.cycles - rows.cycles)).toBeCloseTo(1);
    expect(columns.tlbMisses).toBeGreaterThan(100 * rows.tlbMisses);
  });

  const bySize = (name, defines) =>
    [1, 4, 16, 64].map((kib) => runOf(name, { pageSize: kib * 1024, frames: 256 / kib }, defines));

  it('larger pages shorten the scan', () => {
    expect(rising(bySize('scan.s', { PAGES: 128, PASSES: 2 }).map(timeOf).reverse())).toBe(true);
  });

  it('larger pages slow the random program', () => {
    const reports = bySize('hot-cold.s', { SPACING: 16, REFERENCES: 2000 });
    const times = reports.map(timeOf);
    expect([rising(times), reports[0].paging.evictions]).toEqual([true, 0]);
    expect(times[3]).toBeGreaterThan(5 * times[1]);
    // Nine references in ten are to the hot words.
    expect(reports.map(({ faults }) => faults.major < 2000 / 4)).toEqual([true, true, true, false]);
  });
});

describe('lab 3', () => {
  const curve = (policy) =>
    [1, 2, 3, 4, 5].map((frames) =>
      pageFaults(runOf('belady.s', { frames, policy, pinText: true })),
    );

  it("the real program takes the faults of the textbook's table", () => {
    expect(curve('fifo')).toEqual([12, 12, 9, 10, 5]);
    expect(curve('lru')).toEqual([12, 12, 10, 8, 5]);
    expect(curve('min')).toEqual([12, 9, 7, 6, 5]);
  });

  const majors = (name, frames, policies, defines) =>
    policies.map((policy) => runOf(name, { frames, policy, pinText: true }, defines).faults.major);

  it('with hot pages, clock is close to lru and fifo no better than chance', () => {
    const [min, lru, clock, fifo, random] = majors(
      'hot-cold.s',
      24,
      ['min', 'lru', 'clock', 'fifo', 'random'],
      { REFERENCES: 5000 },
    );
    expect(clock / lru).toBeLessThan(1.05);
    expect(fifo / random).toBeGreaterThan(0.95);
    expect(rising([min, clock, fifo / 1.3])).toBe(true);
  });

  it('on a loop, lru and clock miss every time, random beats them, and mru is as good as min', () => {
    const [lru, clock, random, mru, min] = majors(
      'scan.s',
      63,
      ['lru', 'clock', 'random', 'mru', 'min'],
      { PASSES: 2 },
    );
    expect([lru, clock, mru]).toEqual([2 * 64, 2 * 64, min]);
    expect(random).toBeLessThan(lru / 4);
  });
});

describe('lab 4', () => {
  const hotCold = (more) =>
    runOf('hot-cold.s', { frames: 24, pinText: true, mmu: 'mips', ...more }, { REFERENCES: 5000 });

  it('a read and then a write takes a Mod trap, and a write first takes none', () => {
    const system = new System(example('bits.s'), {
      settings: { frames: 2, pinText: true, mmu: 'mips' },
    });
    const mods = [];
    system.onEvent(({ exception, address }) => exception === 'Mod' && mods.push(address));
    system.run();
    // A, the first page of data, is read first. B is written first.
    expect(mods).toEqual([0x10010000]);
  });

  it('all MMUs take the same faults and write-backs, and all bit traps cost less than one write', () => {
    const reports = MODES.map((mmu) => hotCold({ mmu }));
    const counts = reports.map(({ faults, paging }) => [
      faults.major,
      faults.zeroFill,
      paging.writeBacks,
    ]);
    expect(counts).toEqual([counts[0], counts[0], counts[0]]);
    for (const { faultCycles, config } of reports)
      expect(faultCycles.useBit + faultCycles.dirtyBit).toBeLessThan(config.disk.latency / 4);
  });

  it('with no dirty bit every eviction writes', () => {
    const { paging } = hotCold({ 'tracking.dirtyBit': false });
    expect(paging.writeBacks).toBe(paging.evictions);
  });

  it('if clearing a use bit leaves the TLB entry, hot pages are evicted', () => {
    const [dropped, left] = [true, false].map((drop) => hotCold({ 'tracking.dropTlbEntry': drop }));
    expect(left.faults.major).toBeGreaterThan(1.3 * dropped.faults.major);
  });
});

describe('lab 5', () => {
  const reports = new Map();
  function crowd(copies, enabled = false) {
    const settings = {
      preset: 'ssd',
      frames: 64,
      scheduler: { quantum: '100us' },
      workingSet: { interval: '2ms', window: 100_000 },
      loadControl: { enabled },
    };
    const key = `${copies} ${enabled}`;
    if (!reports.has(key)) reports.set(key, runOf('worker.s', settings, {}, { copies }));
    return reports.get(key);
  }
  const use = (copies) => crowd(copies).cpuUtilization;

  it('a second copy raises CPU use, and adds little time', () => {
    expect(use(2)).toBeGreaterThan(1.5 * use(1));
    expect(timeOf(crowd(2))).toBeLessThan(1.25 * timeOf(crowd(1)));
  });

  it('CPU use falls from four copies, while a few of them still finish early', () => {
    expect(rising([8, 6, 4, 3].map(use))).toBe(true);
    const early = crowd(8).processes.filter(({ endCycle }) => endCycle < timeOf(crowd(8)) * 0.75);
    expect(early.length).toBeGreaterThanOrEqual(2);
  });

  it("it collapses at nine, and faults then wait mostly in the disk's queue", () => {
    expect(use(9)).toBeLessThan(0.05);
    expect(timeOf(crowd(9))).toBeGreaterThan(20 * timeOf(crowd(8)));
    const ten = crowd(10);
    expect(timeOf(ten)).toBeGreaterThan(timeOf(crowd(9)));
    expect(ten.faultParts.major.queue).toBeGreaterThan(0.8 * ten.faultCycles.major);
    expect([1, 3, 10].map((copies) => /thrashing/.test(verdict(crowd(copies))))).toEqual([
      false,
      false,
      true,
    ]);
  });

  it('load control finishes ten copies far sooner', () => {
    expect(crowd(10, true).scheduler.suspensions).toBeGreaterThanOrEqual(5);
    expect(timeOf(crowd(10, true))).toBeLessThan(timeOf(crowd(10)) / 20);
  });

  it('under global replacement the small program pays for its neighbour', () => {
    const [global, equal] = ['global', 'equal'].map(
      (allocation) =>
        runOf(
          'neighbour.s',
          { frames: 32, paging: { allocation } },
          {},
          { spawn: [example('scan.s')] },
        ).processes[0],
    );
    expect([global.faults.major > 25, equal.faults.major]).toEqual([true, 1]);
    expect(equal.slowdown).toBeCloseTo(1, 2);
    expect(global.slowdown).toBeGreaterThan(1.1);
  });
});

describe('lab 6', () => {
  const hotCold = (handler, defines) =>
    runOf('hot-cold.s', { frames: 24, pinText: true }, defines, { handler });
  const [full, noMod] = ['full.s', 'no-mod.s'].map((name) => bundled(name));

  it('with the starter the sort comes out wrong', () => {
    const [process] = runOf(
      'sort.s',
      { frames: 8 },
      { N: 20_000 },
      { handler: bundled('starter.s') },
    ).processes;
    expect([process.status, process.output]).toEqual(['exited', 'the sort failed\n']);
  });

  it.each([
    [/miss: .*\n.*/, 'miss: lw $k1, page_directory', /changes \$at/],
    [/tlbwi/, 'tlbwr', /duplicate TLB entry/],
    [
      /store: +andi.*\n.*/,
      'store: ori $k0, $k1, TLB_WRITABLE\n mtc0 $k0, EntryLo',
      /copy-on-write/,
    ],
    [/eret\n$/, '', /does not return/],
  ])('replacing %s with %j breaks bits.s or fork.s with a lesson', (old, replacement, lesson) => {
    const { handler } = changed([[old, replacement]]);
    const both = () => ['bits.s', 'fork.s'].map((name) => runOf(name, {}, {}, { handler }));
    expect(both).toThrow(lesson);
  });

  it('the dirty bit costs little, and saves three write-backs in four', () => {
    const [kept, assumed] = [full, noMod].map((handler) => hotCold(handler));
    expect(kept.faultCycles.dirtyBit / kept.faults.dirtyBit / 100).toBeCloseTo(0.5, 1);
    expect(kept.faultCycles.dirtyBit).toBeLessThan(10_000_000 / 100);
    expect(kept.paging.writeBacks / assumed.paging.writeBacks).toBeCloseTo(0.25, 1);
  });

  it('it saves nothing when every access is a store', () => {
    const [kept, assumed] = [full, noMod].map((handler) =>
      hotCold(handler, { WRITE_PERCENT: 100 }),
    );
    expect(assumed.paging.writeBacks).toBe(kept.paging.writeBacks);
    expect(timeOf(assumed)).toBeLessThan(timeOf(kept));
  });

  it('without the use bit there are over a third more major faults', () => {
    const { handler } = changed([[/ori +\$k0, \$k0, FRAME_USED.*/, '']]);
    expect(hotCold(handler).faults.major / hotCold(full).faults.major).toBeGreaterThan(4 / 3);
  });
});
