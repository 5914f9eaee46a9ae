/** What each example's comments claim comes out of the model. labs.test.ts has the labs' claims. */
import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { example, memoryFiles, MODES, shown } from '../guest.js';

const meanMajor = ({ faults, faultCycles }) => faultCycles.major / faults.major;

describe.each(MODES)('on %s', (mmu) => {
  const worker = example('worker.s');
  const crowd = (copies, more = {}) =>
    run(worker, {
      settings: { mmu, frames: 64, preset: 'ssd', 'scheduler.quantum': '100us', ...more },
      copies,
    });

  it('two processes overlap disk waits with work', () => {
    expect(crowd(2).cycles.total).toBeLessThan(crowd(1).cycles.total * 2 * 0.7);
  });

  it('CPU use rises, collapses, and is restored by load control', () => {
    const [one, three, ten] = [1, 3, 10].map((copies) => crowd(copies).cpuUtilization);
    expect(three).toBeGreaterThan(one * 1.5);
    expect(ten).toBeLessThan(one / 2);
    const controlled = crowd(10, {
      'loadControl.enabled': true,
      workingSet: { interval: '2ms', window: 100_000 },
    });
    expect(controlled.scheduler.suspensions).toBeGreaterThan(0);
    expect(controlled.cpuUtilization).toBeGreaterThan(Math.max(one, ten * 3));
  });

  it('CPU use stays collapsed with more processes than frames', () => {
    expect(crowd(120, { 'limits.instructions': 1e6 }).cpuUtilization).toBeLessThan(0.15);
  });

  it('measures a working set', () => {
    // 12 pages of array and the code. A round is 72,000 instructions, so the window spans the
    // input pages of two rounds.
    const [{ peakWorkingSet }] = crowd(1, {
      workingSet: { enabled: true, interval: '100us', window: 100_000 },
    }).processes;
    expect(peakWorkingSet).toBe(12 + 1 + 2);
  });

  it('measuring working sets does not change what the policy chooses', () => {
    const image = example('hot-cold.s', { REFERENCES: 1000 });
    const [plain, measured] = [false, true].map((enabled) =>
      run(image, { settings: { mmu, frames: 24, workingSet: { enabled } } }),
    );
    expect([measured.faults.major, measured.paging.writeBacks]).toEqual([
      plain.faults.major,
      plain.paging.writeBacks,
    ]);
  });

  describe('writing ahead of need', () => {
    const writer = example('writer.s', { PAGES: 24, WORK: 110_000 });
    const runWith = (more) =>
      run(writer, { settings: { mmu, frames: 16, preset: 'ssd', ...more } });

    it('the daemon halves the mean fault', () => {
      expect(meanMajor(runWith({ 'daemon.enabled': true })) / meanMajor(runWith({}))).toBeCloseTo(
        0.5,
        1,
      );
    });

    it('left alone, a fault waits for a write and a read; with the daemon, only for the read', () => {
      const [alone, helped] = [false, true].map(
        (enabled) => runWith({ daemon: { enabled } }).faultParts.major,
      );
      expect(alone.write / alone.read).toBeGreaterThan(0.9);
      expect((helped.write + helped.queue) / helped.read).toBeLessThan(0.1);
    });

    it('the cleaning hand alone puts reads in a queue behind its writes', () => {
      const { queue, read } = runWith({ 'paging.cleaning': true }).faultParts.major;
      expect(queue).toBeGreaterThan(read / 2);
    });

    it('clustering leaves the next victims clean', () => {
      const clustered = runWith({ 'paging.writeCluster': 8 });
      expect(clustered.disk.writes).toBeLessThan(clustered.paging.writeBacks / 4);
      expect(meanMajor(clustered)).toBeLessThan(meanMajor(runWith({})) * 0.7);
    });

    it('the cleaning hand with the elevator shortens it too', () => {
      const cleaning = runWith({ 'paging.cleaning': true, 'disk.order': 'elevator' });
      expect(cleaning.paging.cleaned).toBe(cleaning.paging.writeBacks);
      expect(meanMajor(cleaning)).toBeLessThan(meanMajor(runWith({})) * 0.7);
    });
  });

  it("a page in the daemon's pool comes back with no I/O", () => {
    const image = example('hot-cold.s', { REFERENCES: 1000 });
    const { faults, paging, disk } = run(image, {
      settings: { mmu, frames: 24, policy: 'fifo', daemon: { enabled: true, low: 4, high: 8 } },
    });
    expect(paging.reclaimed).toBeGreaterThan(50);
    expect([faults.minor, disk.reads]).toEqual([paging.reclaimed, faults.major]);
  });

  it('read-ahead helps a scan and hurts random access', () => {
    const gain = (image) => {
      const [off, on] = [0, 7].map((readAhead) =>
        run(image, { settings: { mmu, frames: 24, paging: { readAhead } } }),
      );
      return off.cycles.total / on.cycles.total;
    };
    expect(gain(example('scan.s', { PASSES: 4 }))).toBeGreaterThan(2);
    expect(gain(example('hot-cold.s', { REFERENCES: 3000 }))).toBeLessThan(0.8);
  });

  it('the daemon does not spoil read-ahead', () => {
    const [alone, helped] = [false, true].map((enabled) =>
      run(example('scan.s', { PASSES: 4 }), {
        settings: { mmu, frames: 32, paging: { readAhead: 7 }, daemon: { enabled } },
      }),
    );
    expect(helped.faults.major).toBeLessThan(alone.faults.major * 1.1);
  });

  it('local allocation shields a small process from a large one', () => {
    const majorsOfSmall = (allocation, priorities) =>
      run(example('neighbour.s'), {
        settings: { mmu, frames: 32, paging: { allocation } },
        spawn: [example('scan.s')],
        priorities,
      }).processes[0].faults.major;
    expect(majorsOfSmall('global')).toBeGreaterThan(25);
    // Only its code is ever read. A quarter of 32 frames holds its 7 pages, and an eighth does not.
    expect([majorsOfSmall('equal'), majorsOfSmall('priority', [1, 3])]).toEqual([1, 1]);
    expect(majorsOfSmall('priority', [1, 7])).toBeGreaterThan(20);
    // In proportion to size it has a tenth.
    expect(majorsOfSmall('proportional')).toBeGreaterThan(20);
  });
});

describe('the examples', () => {
  const runOf = (name, settings = {}, defines = {}, options = {}) =>
    run(example(name, defines), { settings, ...options });
  const PINNED = { pinText: true };

  it('advice.s prints the states in its comments, and is killed', () => {
    const report = runOf('advice.s', { ...PINNED, frames: 8 });
    expect([shown(report), report.exitCode]).toEqual([[0, 15, 15, 0, 3], 139]);
  });

  it('bits.s takes the same page faults on each MMU, and learns the bits in other ways', () => {
    const taken = MODES.map((mmu) => runOf('bits.s', { ...PINNED, frames: 2, mmu }).faults);
    expect(taken).toMatchObject(
      [0, 1, 1].map((traps) => ({ zeroFill: 3, major: 0, useBit: traps, dirtyBit: traps })),
    );
  });

  it('first-fault.s brings each of its pages back from swap', () => {
    const report = runOf('first-fault.s', { frames: 3 });
    expect([shown(report), report.faults.zeroFill, report.swap.pagesIn]).toEqual([[42], 3, 3]);
  });

  it('fork.s copies only the pages that are written', () => {
    const report = runOf('fork.s');
    expect([shown(report, 0), shown(report, 1), report.faults.copyOnWrite]).toEqual([
      [16],
      [52],
      4,
    ]);
  });

  it('hello.s spends 20 ms on two faults, and almost nothing on five instructions', () => {
    const { faults, instructions, cycles } = runOf('hello.s');
    expect([faults.major, instructions, Math.round(cycles.total / 1e6)]).toEqual([2, 5, 20]);
  });

  it('no policy helps hot-cold.s when it has no locality', () => {
    const [lru, fifo] = ['lru', 'fifo'].map((policy) =>
      runOf('hot-cold.s', { ...PINNED, frames: 24, policy }, { HOT_PERCENT: 10, REFERENCES: 2000 }),
    );
    expect(lru.faults.major / fifo.faults.major).toBeCloseTo(1, 1);
  });

  describe('mapped-file.s', () => {
    const phasesOf = (settings) => {
      const { phases } = runOf('mapped-file.s', settings, {}, { files: memoryFiles() });
      return ['read', 'mmap'].map((wanted) => phases.find(({ name }) => name === wanted));
    };

    it.each(MODES)('is faster through the mapping, which copies nothing, on %s', (mmu) => {
      const [read, mmap] = phasesOf({ mmu });
      expect([read.faults.minor, mmap.faults.minor]).toEqual([0, 64]);
      expect(mmap.cycles).toBeLessThan(read.cycles * 0.6);
    });

    it('waits for the disk both ways in too few frames, until it reads ahead', () => {
      const [plain, ahead] = [0, 7].map((readAhead) =>
        phasesOf({ frames: 24, paging: { readAhead } }),
      );
      plain.forEach(({ cycles, categories }, i) => {
        expect(categories.idle).toBeGreaterThan(0.99 * cycles);
        expect(ahead[i].cycles).toBeLessThan(cycles / 3);
      });
    });
  });

  it('out-of-memory.s loses its child, and lives', () => {
    const report = runOf('out-of-memory.s', { frames: 16, 'swap.size': '128KiB' });
    expect([shown(report), report.processes.map(({ status }) => status)]).toEqual([
      [137],
      ['exited', 'killed'],
    ]);
  });

  it('scan.s faults once a page with room, and at every page one frame short', () => {
    const faultsIn = (frames, policy) =>
      runOf('scan.s', { ...PINNED, frames, policy }, { PASSES: 2 }).faults;
    expect(faultsIn(64, 'clock')).toMatchObject({ zeroFill: 64, major: 0 });
    expect(faultsIn(63, 'fifo')).toMatchObject({ zeroFill: 64, major: 2 * 64 });
  });

  it('shared.s loses no addition to a context switch', () => {
    const report = runOf('shared.s', { 'scheduler.quantum': '5us' });
    expect([shown(report), report.faults.copyOnWrite]).toEqual([[20_000], 0]);
    expect(report.scheduler.contextSwitches).toBeGreaterThan(10);
  });

  it("sort.s's few faults take nearly all its time", () => {
    // An eighth of the numbers in an eighth of the frames.
    const { processes, faults, references, cycles } = runOf(
      'sort.s',
      { frames: 32 },
      { N: 49_152 },
    );
    expect(processes[0].output).toBe('49152 numbers are in order\n');
    expect(faults.major / references).toBeLessThan(1 / 50_000);
    expect(cycles.idle / cycles.total).toBeGreaterThan(0.99);
  });

  describe('tlb-reach.s', () => {
    const reach = (settings, defines, options) =>
      runOf('tlb-reach.s', { ...PINNED, ...settings }, { PASSES: 200, ...defines }, options);

    it('misses at every load, which is one reference in four, and pays more for it on mips', () => {
      const [hardware, mips] = ['hardware', 'mips'].map((mmu) =>
        reach({ mmu, 'tlb.replacement': 'lru' }),
      );
      for (const { tlb, paging } of [hardware, mips]) {
        expect([tlb.dataHitRate, paging.evictions]).toEqual([0, 0]);
        expect(tlb.hitRate).toBeCloseTo(0.75, 2);
      }
      expect(mips.cycles.translation).toBeGreaterThan(3 * hardware.cycles.translation);
    });

    it('does better with random replacement, and fits with larger pages', () => {
      expect(reach({ 'tlb.replacement': 'random' }).tlb.dataHitRate).toBeGreaterThan(0.3);
      expect(reach({ mmu: 'mips', pageSize: '16KiB' }).tlb.dataHitRate).toBeGreaterThan(0.99);
    });

    it('keeps entries across a context switch with address space ids', () => {
      const [kept, flushed] = [true, false].map((asids) =>
        reach(
          { tlb: { asids }, 'scheduler.quantum': '5us' },
          { PAGES: 24, PASSES: 2000 },
          { copies: 2 },
        ),
      );
      expect(flushed.tlb.firstTryMisses).toBeGreaterThan(10 * kept.tlb.firstTryMisses);
    });
  });

  it('writer.s has a working set of five pages at the default window', () => {
    // A page takes 300,007 instructions, so a million of them touch at most four, and the code.
    const { processes } = runOf(
      'writer.s',
      { 'workingSet.enabled': true },
      { PAGES: 12, PASSES: 1 },
    );
    expect(processes[0].peakWorkingSet).toBe(5);
  });
});
