/** What the examples and the labs claim comes out of the model. */
import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { example, MODES } from '../guest.js';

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
