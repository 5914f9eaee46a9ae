/** Prefetch from history, prefetch into free frames, and taking frames by priority. */
import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { eventsOf, example, MODES, runSource, shown } from '../guest.js';

const ofType = (events, wanted) => events.filter(({ type }) => type === wanted);

describe.each(MODES)('on %s', (mmu) => {
  const tour = example('tour.s', { ROUNDS: 5 });
  const ssd = { mmu, frames: 16, preset: 'ssd' };

  it("history hides most of tour.s's wait, and read-ahead mostly goes unused", () => {
    const [plain, ahead, history] = [{}, { readAhead: 3 }, { prefetchHistory: 1 }].map((paging) =>
      run(tour, { settings: { ...ssd, paging } }),
    );
    expect(ahead.paging.prefetchWasted).toBeGreaterThan(0.8 * ahead.paging.prefetched);
    expect(history.cycles.idle).toBeLessThan(0.45 * plain.cycles.idle);
    // The first round teaches the order, so at most 64 visits of 320 wait for the disk.
    expect(history.faults.major).toBeLessThan(70);
    expect(history.paging.predicted).toBe(history.paging.prefetched);
  });

  it.each([1, 3])('history %d deep fetches the pages that came next', (prefetchHistory) => {
    const image = example('tour.s', { ROUNDS: 3, WORK: 10 });
    const { events, report } = eventsOf(image, {
      settings: { ...ssd, pinText: true, paging: { prefetchHistory } },
      check: true,
    });
    const number = (address) => (address - 0x10040000) / 4096;
    const guesses = ofType(events, 'prefetch');
    expect(guesses.length).toBe(report.paging.predicted);
    const last = guesses.slice(-64);
    expect(last.map(({ address }) => number(address))).toEqual(
      last.map(({ after }) => (13 * number(after) + 7) % 64),
    );
    expect(new Set(last.map(({ address }) => address)).size).toBe(64);
  });

  it('kept to free frames, read-ahead does hot-cold.s no harm', () => {
    const image = example('hot-cold.s', { REFERENCES: 1500 });
    const runWith = (paging) =>
      eventsOf(image, { settings: { mmu, frames: 24, pinText: true, paging } });
    const [plain, ahead, confined] = [
      {},
      { readAhead: 7 },
      { readAhead: 7, prefetchFreeOnly: true },
    ].map(runWith);
    expect(ahead.report.faults.major).toBeGreaterThan(1.3 * plain.report.faults.major);
    expect(confined.report.cycles).toEqual(plain.report.cycles);
    expect(confined.report.paging.prefetchDeclined).toBe(
      ofType(confined.events, 'no-prefetch').length,
    );
    expect(confined.report.paging.prefetchDeclined).toBeGreaterThan(50);
  });

  it('kept to free frames, read-ahead still helps a scan, with the frames that the daemon frees', () => {
    const paging = { readAhead: 7, prefetchFreeOnly: true };
    const daemon = { enabled: true, low: 8, high: 16 };
    const { faults } = run(example('scan.s', { PASSES: 2 }), {
      settings: { mmu, frames: 32, paging, daemon },
    });
    expect(faults.major).toBeLessThan((2 * 64) / 4);
  });

  describe('outrank', () => {
    const beside = (priorities) =>
      eventsOf(example('neighbour.s', { WAKES: 3, NAP: 300 }), {
        settings: { mmu, frames: 32, pinText: true, 'paging.allocation': 'outrank' },
        spawn: [example('scan.s', { PASSES: 2 })],
        priorities,
        check: true,
      });

    it('leaves a process its pages against one that is lower or equal', () => {
      for (const priorities of [
        [2, 1],
        [1, 1],
      ]) {
        const { processes, paging } = beside(priorities).report;
        expect([processes[0].faults.major, paging.takenByPriority]).toEqual([0, 0]);
      }
    });

    it('gives its frames to one that is higher, but for those that an instruction needs', () => {
      const { events, report } = beside([1, 2]);
      const taken = ofType(events, 'outrank');
      // It has six pages, and keeps one, since its code is pinned.
      expect(taken.length).toBe(5);
      expect(report.paging.takenByPriority).toBe(5);
      for (const event of taken)
        expect(event).toMatchObject({ pid: 2, priority: 2, owner: 1, ownerPriority: 1 });
      expect(report.processes[0].faults.major).toBeGreaterThan(5);
    });

    it('brings equals level', () => {
      const settings = { mmu, frames: 32, pinText: true, 'paging.allocation': 'outrank' };
      const { events } = eventsOf(example('scan.s', { PASSES: 1 }), { settings, copies: 2 });
      const owners = new Map();
      for (const { frame, pid } of ofType(events, 'allocate').slice(0, 150)) owners.set(frame, pid);
      const first = [...owners.values()].filter((pid) => pid === 1).length;
      expect(Math.abs(first - 16)).toBeLessThanOrEqual(1);
    });
  });
});

it('counts the pages that come back', () => {
  const { paging } = run(example('scan.s', { PASSES: 2 }), {
    settings: { frames: 63, pinText: true, policy: 'fifo' },
  });
  expect(paging.refaults).toBe(2 * 64);
});

it('measures the slowdown of a program that sizes its work by the frames against the same work', () => {
  const source = `
main:   sys3 (SYS_COUNTER, COUNTER_FRAMES, 0, 0)
        mul  $t0, $v0, 100000
spin:   addiu $t0, $t0, -1
        bnez $t0, spin
        sys (SYS_EXIT)`;
  const report = runSource(source, { frames: 3, preset: 'ssd' }, { copies: 2 });
  // 1.2 ms of work, and one read of 0.1 ms.
  expect(report.slowdownBasis).toBe('second run');
  expect(report.slowdown).toBeCloseTo(1.3 / 1.2, 1);
});

it('warns that working sets are too small if entries stay in the TLB', () => {
  const settings = { 'workingSet.enabled': true, 'tracking.dropTlbEntry': false };
  const report = runSource('main: li $t0, 7\n show ($t0)\n sys (SYS_EXIT)', settings);
  expect([shown(report), report.warnings]).toEqual([
    [7],
    [expect.stringContaining('working sets are too small')],
  ]);
});
