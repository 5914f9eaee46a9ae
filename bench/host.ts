/** What the host pays besides instructions: memory, a page fault, and starting. */
import { formatNumber } from '../src/support/format.js';
import {
  type Constants,
  execute,
  inProject,
  PAGEWALK,
  pagewalk,
  printTable,
  race,
  type Ratio,
  save,
  type Simulated,
  workload,
} from './measure.js';
import { named, simulate } from './workloads.js';

const MEGABYTE = 1e6;

const assembly = (name: string, constants: Constants, frames: number): Simulated =>
  pagewalk([save('program.s', workload(name, constants)), '--frames', `${frames}`]);

function real(name: string): Simulated {
  const { build, rounds } = named(name);
  return simulate(build(rounds));
}

export function memory(): Ratio[] {
  const runs: [string, Simulated, number][] = [
    ['`gups`', assembly('gups', {}, 2048), 100],
    ['The same, 10 times as long', assembly('gups', { UPDATES: 50_000_000 }, 2048), 100],
    ['`gups`, thrashing in 256 frames', assembly('gups', { UPDATES: 100_000 }, 256), 100],
    ['The same, 10 times as long', assembly('gups', { UPDATES: 1_000_000 }, 256), 100],
    ['`sieve`', assembly('sieve', {}, 2048), 100],
    ['The same, 10 times as large', assembly('sieve', { N: 40_000_000 }, 20_480), 100],
    ['`lua`', real('lua'), 150],
    ['`sqlite`', real('sqlite'), 150],
  ];
  const rows = runs.map(([label, { peakBytes, report }, base]) => {
    const { faults, config, paging } = report;
    // With no evictions, each major fault is a page's first use.
    const pages = faults.zeroFill + (paging.evictions === 0 ? faults.major : 0);
    const touched = (pages * config.pageSize) / MEGABYTE;
    return { label, touched, peak: peakBytes / MEGABYTE, bound: base + 1.5 * touched };
  });
  printTable(
    'Host memory, in MB',
    ['Run', 'Touched', 'Peak', 'Bound'],
    rows.map((row) => Object.values(row)),
  );
  const worst = Math.max(...rows.map(({ peak, bound }) => peak / bound));
  return [['Peak memory to its bound, worst run', worst, 1]];
}

export function overheads(): Ratio[] {
  // In 256 frames, three in four of gups's updates read a page and write another out.
  const [tight, ample] = race(
    3,
    [256, 2048].map((frames) => () => assembly('gups', { UPDATES: 500_000 }, frames)),
  );
  const fault = (tight.seconds - ample.seconds) / tight.report.faults.major;
  const [hello, nothing] = race(15, [
    () => execute(process.execPath, PAGEWALK, 'run', inProject('asm-examples/hello.s')),
    () => execute(process.execPath, '-e', '0'),
  ]).map(({ seconds }) => seconds);
  console.log(
    `\nA major fault takes the host ${formatNumber(fault * 1e6)} µs. Hello world takes ` +
      `${formatNumber(hello * 1e3)} ms, and \`node -e 0\` takes ${formatNumber(nothing * 1e3)} ms.`,
  );
  return [['Hello world to `node -e 0`', hello / nothing, 3]];
}
