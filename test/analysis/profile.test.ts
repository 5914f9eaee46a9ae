import { expect, test } from 'vitest';
import { COLUMNS, Columns } from '../../src/analysis/profile/columns.js';
import { RunProfile } from '../../src/analysis/profile/profile.js';
import { sourceLineAt } from '../../src/isa/image.js';
import { runPage } from '../../src/report/html/run-page.js';
import { run, System } from '../../src/system/system.js';
import { example } from '../guest.js';
import { imageOf, SCATTER, WALK } from './programs.js';

function profiled(image, options) {
  const system = new System(image, { ...options, input: '' });
  const profile = new RunProfile(system);
  system.run();
  profile.finish();
  return { profile, report: system.report() };
}

const sum = (items, of = (item) => item) => [...items].reduce((total, item) => total + of(item), 0);

test('columns merge as time grows, and lose nothing', () => {
  const columns = new Columns();
  const [sums, flags] = [columns.newSums(), columns.newFlags()];
  flags[columns.at(5)] |= 1;
  flags[columns.at(6)] |= 2;
  columns.addInterval(sums, 2, 4 * COLUMNS - 1);
  expect(columns.width).toBe(4);
  expect([sums[0], sums[1], sums[COLUMNS - 1], flags[1]]).toEqual([2, 4, 3, 3]);
});

test.each(['hardware', 'emulated', 'mips'])('the profile adds up to the report on %s', (mmu) => {
  const image = imageOf(SCATTER);
  const options = { settings: { mmu, frames: 6 } };
  const { profile, report } = profiled(image, options);
  expect({ ...report, host: 0 }).toEqual({ ...run(image, options), host: 0 });

  const costs = [...profile.instructions.costs.get(image).values()];
  expect(sum(costs, (cost) => cost.executed)).toBe(report.instructions);
  expect(sum(costs, (cost) => cost.cycles)).toBe(report.cycles.total);
  expect(sum(costs, (cost) => cost.faults)).toBe(sum(Object.values(report.faults)));
  expect(sum(profile.pages.pages(), (page) => page.fetch)).toBe(report.instructions);
  expect(sum(profile.pages.majorFaults)).toBe(report.faults.major);
  expect(sum(profile.pages.framesScanned)).toBe(report.paging.framesScanned);
  expect(sum(profile.faultTimes.values(), (bin) => bin.major)).toBe(report.faults.major);
});

test("the timeline has all of the disk's time, and each process's own", () => {
  const { profile, report } = profiled(imageOf(SCATTER), { copies: 3, settings: { frames: 12 } });
  const lanes = profile.timeline.lanes;
  expect(sum(Object.values(profile.timeline.disk), (sums) => sum(sums))).toBe(
    report.disk.busyCycles,
  );
  for (const { pid, faultCycles } of report.processes)
    expect(sum(lanes.get(pid).inFault) / faultCycles).toBeCloseTo(1, 2);
  const running = sum(lanes.values(), (lane) => sum(lane.running));
  expect(running).toBe(sum(report.processes, (process) => process.cpuCycles));
});

test('a shared page is one page, until it is copied', () => {
  const { profile, report } = profiled(example('fork.s'), {});
  const heap = profile.pages.distinctPages().filter(([{ region }]) => region === 'heap');
  // Both processes read all 16 pages, and the child writes 4.
  expect([heap.length, heap.filter((uses) => uses.length === 2).length]).toEqual([16 + 4, 16 - 4]);
  expect(profile.pages.workingSets(COLUMNS, COLUMNS).at(-1)).toBe(16 + 4 + 1);
  const busiest = /Busiest pages.*?<\/table>/s.exec(runPage(report, profile, ''))[0];
  expect(busiest.match(/code<\/td><td class="words">shared by 2 processes/g)).toHaveLength(1);
  expect(busiest.match(/one in each of 2 processes/g)).toHaveLength(4);
  expect(new Set(busiest.match(/0x\w{8}/g)).size).toBe(8);
});

test("a mapped file's pages go by its name, as its faults do", () => {
  const files = { resolve: (name) => name, read: () => undefined, write() {} };
  const { profile, report } = profiled(example('mapped-file.s'), { files });
  const regions = new Set(profile.pages.pages().map(({ region }) => region));
  expect(report.regions.map(({ kind }) => kind)).toContain('file');
  expect(regions).toEqual(new Set(report.regions.map(({ name }) => name)));
});

test("without source, the functions' shares are of the whole run, however many there are", () => {
  const text = Array.from({ length: 100 }, (_, i) => `f${i}: nop`).join('\n');
  const image = { ...imageOf(`main:\n${text}`), sources: [], lines: [] };
  const { profile, report } = profiled(image, { settings: { pinText: true } });
  const listing = /Cost by function.*?<\/table>/s.exec(runPage(report, profile, ''))[0];
  const cycles = [...listing.matchAll(/>([\d,]+)<\/td><td class="figure[^>]*style/g)];
  expect(sum(cycles, ([, count]) => Number(count.replaceAll(',', '')))).toBe(report.cycles.total);
  expect(listing).toMatch(/and 8\d more/);
});

test('each line is charged its own faults', () => {
  // Six pages go round three frames under FIFO, so all 6 stores and all 18 loads fault.
  const image = imageOf(WALK);
  const { profile } = profiled(image, { settings: { frames: 3, policy: 'fifo', pinText: true } });
  const faulting = [...profile.instructions.costs.get(image)]
    .filter(([, cost]) => cost.faults > 0)
    .map(([pc, cost]) => [sourceLineAt(image, pc).line, cost.faults]);
  expect(Object.fromEntries(faulting)).toEqual({ 10: 6, 16: 1, 20: 18, 27: 1 });
  expect(profile.pages.workingSets(COLUMNS, COLUMNS).at(-1)).toBe(6 + 2);
});

test("a page's size does not follow the length of the run or of the source", () => {
  const size = (text, defines) => {
    const { profile, report } = profiled(imageOf(text, defines), { settings: { frames: 8 } });
    return runPage(report, profile, 'pagewalk run').length;
  };
  expect(size(SCATTER, { STEPS: 40_000 })).toBeLessThan(1.5 * size(SCATTER, { STEPS: 400 }));
  expect(size(`main:\n${'nop\n'.repeat(4000)}`)).toBeLessThan(400_000);
});

test.each([
  ['ends at once', 'main: jr $ra', {}],
  ['is killed by its first instruction', 'main: lw $t0, 0($zero)', { pinText: true }],
  ['retires nothing', 'main: nop', { 'limits.instructions': 0 }],
  ['takes no time in the kernel', WALK, { preset: 'flat', policy: 'min', frames: 3 }],
])('a run that %s has a sound page', (_, text, settings) => {
  const { profile, report } = profiled(imageOf(text), { settings });
  const page = runPage(report, profile, 'pagewalk run');
  expect(page).toContain('To reproduce this');
  expect(page).not.toMatch(/NaN|undefined|Infinity/);
});
