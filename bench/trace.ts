/**
 * Time per reference in trace replay, against the trace's length and the number of frames, and
 * beside a plain replay that scans a list. Run it with `npx tsx bench/trace.ts`.
 */
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { readTrace } from '../src/analysis/formats/reader.js';
import { Experiment } from '../src/analysis/trace/experiment.js';
import { generateTrace } from '../src/analysis/trace/generators.js';
import { parsePolicy } from '../src/policies/registry.js';
import { formatCount, formatSize } from '../src/support/format.js';
import type { Ratio } from './measure.js';

const POLICIES = ['fifo', 'lru', 'clock', 'lfu', 'aging', 'min', 'arc', 'two-list'];
const ROUNDS = 3;

export const ratios: Ratio[] = [];

/** Uniform references to twice as many pages as frames, so that about half of them fault. */
function workload(frames: number, length: number): Int32Array {
  const pages = new Int32Array(length);
  let next = 0;
  generateTrace(`uniform:pages=${2 * frames}:length=${length}`, 1, {
    reference: (page) => void (pages[next++] = Number(page)),
  });
  return pages;
}

function experiment(policy: string, frames: number[]): Experiment {
  const policies = [{ label: policy, definition: parsePolicy(policy) }];
  return new Experiment({ policies, frames, seed: 1, yardstick: false });
}

function replay(policy: string, frames: number[], pages: Int32Array): number {
  const sink = experiment(policy, frames);
  for (let i = 0; i < pages.length; i++) sink.reference(pages[i], 0, 0);
  return sink.finish({ hitNs: 100, faultNs: 1e7 }).results[0].faults;
}

function scanningLru(frames: number, pages: Int32Array): number {
  const list: number[] = [];
  let faults = 0;
  for (const page of pages) {
    const at = list.indexOf(page);
    if (at < 0) faults++;
    if (at >= 0 || list.length === frames) list.splice(Math.max(at, 0), 1);
    list.push(page);
  }
  return faults;
}

/**
 * Nanoseconds of processor time per reference, in the best of a few rounds. The jobs take turns, so
 * that all meet the same disturbances.
 */
function measure(references: number, ...jobs: (() => unknown)[]): number[] {
  const best = jobs.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    jobs.forEach((job, index) => {
      const before = process.cpuUsage();
      job();
      const { user, system } = process.cpuUsage(before);
      best[index] = Math.min(best[index], ((user + system) * 1000) / references);
    });
  }
  return best;
}

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

function bytesInUse(): number {
  // The second collection waits for the buffers that the first one let go.
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** What a replay holds after a trace of 200,000 pages. */
function bytesHeld(length: number): number {
  const before = bytesInUse();
  const sink = experiment('lru', [100_000]);
  generateTrace(`loop:pages=200000:length=${length}`, 1, sink);
  const held = bytesInUse() - before;
  sink.finish({ hitNs: 100, faultNs: 1e7 });
  return held;
}

function printRow(label: string, cells: string[]): void {
  console.log(label.padEnd(34) + cells.map((cell) => cell.padStart(9)).join(''));
}

const [short, long] = [1e6, 1e7].map(bytesHeld).map(formatSize);
console.log(`Memory held: ${short} after 1 million references, ${long} after 10 million\n`);

// Code that has met only one policy runs faster, which would favour the first cell.
for (const policy of POLICIES) replay(policy, [100], workload(100, 200_000));

printRow('ns per reference', [...POLICIES, 'curve']);
for (const [length, frames] of [
  [1e6, 10_000],
  [1e7, 10_000],
  [2e6, 100],
  [2e6, 1000],
  [2e6, 10_000],
  [2e6, 100_000],
]) {
  const pages = workload(frames, length);
  const everySize = Array.from({ length: frames }, (_, i) => i + 1);
  const jobs = POLICIES.map((policy) => () => replay(policy, [frames], pages));
  const times = measure(length, ...jobs, () => replay('lru', everySize, pages));
  const label = `${formatCount(length)} refs, ${formatCount(frames)} frames`;
  printRow(label, times.map(formatCount));
  if (frames !== 100_000) continue;
  const multiples = times.map((time) => time / times[POLICIES.indexOf('lru')]);
  printRow(
    '  as a multiple of lru',
    multiples.map((one) => one.toFixed(2)),
  );
  for (const name of ['arc', 'two-list'])
    ratios.push([
      `\`${name}\` to \`lru\` in a trace, at 100,000 frames`,
      multiples[POLICIES.indexOf(name)],
      3,
    ]);
}

const pages = workload(10_000, 300_000);
if (scanningLru(10_000, pages) !== replay('lru', [10_000], pages)) {
  throw new Error('the two replays disagree');
}
const [scanning, ours] = measure(
  pages.length,
  () => scanningLru(10_000, pages),
  () => replay('lru', [10_000], pages),
);
console.log(
  `\nLRU at 10,000 frames: ${formatCount(ours)} ns, against ${formatCount(scanning)} ns ` +
    `for a list scan: ${formatCount(scanning / ours)} times the rate`,
);

for (const [format, line] of [
  ['refs', (page: number) => `${page}`],
  ['addresses', (page: number) => `0x${page.toString(16)}000 R`],
  ['csv', (page: number, i: number) => (i ? `${page},"a, b",R` : 'page,note,op')],
  ['lackey', (page: number) => ` L ${page.toString(16)}000,4`],
] as const) {
  const text = Array.from(pages, line).join('\n');
  const sink = { reference() {} };
  const [time] = measure(pages.length, () => readTrace(text, { name: format, format, sink }));
  console.log(`Reading ${format}: ${formatCount(time)} ns a line`);
}
