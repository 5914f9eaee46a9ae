/**
 * Measures pagewalk beside SPIM and qemu, and checks every output: `make bench`, or
 * `npx tsx bench/run.ts` after `npm run build`. docs/performance.md explains the figures.
 */
import assert from 'node:assert/strict';
import { cpus, loadavg } from 'node:os';
import { formatNumber } from '../src/support/format.js';
import {
  best,
  type Constants,
  execute,
  geometricMean,
  inProject,
  PAGEWALK,
  pagewalk,
  printTable,
  workload,
} from './measure.js';
import { type PeerRun, underQemu, underSpim } from './peers.js';

const REPEATS = 3;
const RESIDENT = ['--frames', '2048'];
const MEGABYTE = 1e6;

/** Each workload, cut down to the few million instructions that SPIM runs in about a second. */
const CUT_DOWN: Readonly<Record<string, Constants>> = {
  sieve: { N: 100_000 },
  matmul: { N: 72, ROW: 288, SIZE: 20_736 },
  qsort: { N: 20_000, BYTES: 80_000 },
  gups: { UPDATES: 200_000 },
};

/** The best simulation time of a program that must print `output`. */
function simulationSeconds(
  source: string,
  output: string,
  engine: string,
  ...flags: string[]
): number {
  return best(REPEATS, () => {
    const { processes, host } = pagewalk(source, '--engine', engine, ...flags);
    assert.deepEqual([processes[0].output, host.engine], [output, engine]);
    return host.seconds;
  });
}

function peerSeconds(run: PeerRun, output: string): number {
  return best(REPEATS, () => {
    const result = run();
    assert.equal(result.output, output);
    return result.seconds;
  });
}

/** Millions of instructions a second. */
type Rates = Record<'qemu' | 'translator' | 'mips' | 'interpreter' | 'spim', number>;

function ratesOf(name: string): Rates {
  const [source, small] = [workload(name), workload(name, CUT_DOWN[name])];
  const [full, cut] = [pagewalk(source, ...RESIDENT), pagewalk(small, ...RESIDENT)];
  const { output } = full.processes[0];
  const millions = full.instructions / 1e6;
  const ours = (engine: string, ...flags: string[]): number =>
    millions / simulationSeconds(source, output, engine, ...RESIDENT, ...flags);
  return {
    qemu: millions / peerSeconds(underQemu(source), output),
    translator: ours('translator'),
    mips: ours('translator', '--mmu', 'mips'),
    interpreter: ours('interpreter'),
    spim: cut.instructions / 1e6 / peerSeconds(underSpim(small), cut.processes[0].output),
  };
}

function measureSpeed(): Rates {
  const names = Object.keys(CUT_DOWN);
  const all = names.map(ratesOf);
  const columns = Object.keys(all[0]) as (keyof Rates)[];
  const means = columns.map((column) => [column, geometricMean(all.map((one) => one[column]))]);
  const mean = Object.fromEntries(means) as Rates;
  printTable(
    'Millions of instructions a second',
    ['workload', ...columns],
    [...all, mean].map((one, row) => [names[row] ?? 'geometric mean', ...Object.values(one)]),
  );
  return mean;
}

/** The translator's time for floating point, over qemu's. */
function floatingPointRatio(): number {
  const source = workload('nbody');
  const { output } = pagewalk(source, ...RESIDENT).processes[0];
  const ours = simulationSeconds(source, output, 'translator', ...RESIDENT);
  const theirs = peerSeconds(underQemu(source), output);
  console.log(`\nnbody takes ${formatNumber(ours)} s, and ${formatNumber(theirs)} s under qemu.`);
  return ours / theirs;
}

/** In 256 frames, three in four of gups's updates read a page and write another out. */
function secondsPerMajorFault(): number {
  const source = workload('gups', { UPDATES: 500_000 });
  const { faults, processes } = pagewalk(source, '--frames', '256');
  const seconds = (frames: string): number =>
    simulationSeconds(source, processes[0].output, 'translator', '--frames', frames);
  const each = (seconds('256') - seconds('2048')) / faults.major;
  console.log(
    `\nA major fault takes ${formatNumber(each * 1e6)} µs, over ${formatNumber(faults.major)} of them.`,
  );
  return each;
}

function startUpRatio(): number {
  const seconds = (...args: string[]): number =>
    best(5 * REPEATS, () => execute(process.execPath, ...args).seconds);
  const hello = seconds(PAGEWALK, 'run', inProject('asm-examples/hello.s'));
  const nothing = seconds('-e', '0');
  console.log(
    `Hello world takes ${formatNumber(hello * 1e3)} ms, and node -e 0 ${formatNumber(nothing * 1e3)} ms.`,
  );
  return hello / nothing;
}

/** Returns the most that a run's peak was of its bound. */
function measureMemory(): number {
  const runs: [string, string, Constants, number][] = [
    ['gups', 'gups', {}, 2048],
    ['10 times as long', 'gups', { UPDATES: 50_000_000 }, 2048],
    ['gups, thrashing', 'gups', { UPDATES: 300_000 }, 256],
    ['10 times as long', 'gups', { UPDATES: 3_000_000 }, 256],
    ['sieve', 'sieve', {}, 2048],
    ['10 times as large', 'sieve', { N: 40_000_000 }, 20_480],
  ];
  const rows = runs.map(([label, name, constants, frames]) => {
    const { peakBytes, faults, config } = pagewalk(
      workload(name, constants),
      '--frames',
      `${frames}`,
    );
    const touched = (faults.zeroFill * config.pageSize) / MEGABYTE;
    return { label, touched, peak: peakBytes / MEGABYTE, bound: 100 + 1.5 * touched };
  });
  printTable(
    'Host memory, in MB',
    ['run', 'touched', 'peak', 'bound'],
    rows.map((row) => Object.values(row)),
  );
  return Math.max(...rows.map(({ peak, bound }) => peak / bound));
}

function target(
  name: string,
  value: number,
  side: 'most' | 'least',
  bound: number,
): (string | number)[] {
  const isMet = side === 'most' ? value <= bound : value >= bound;
  return [name, value, `at ${side} ${formatNumber(bound)}`, isMet ? 'met' : 'missed'];
}

console.log(
  `${cpus().length} × ${cpus()[0].model}, Node ${process.version}, load ${formatNumber(loadavg()[0])}`,
);
const { qemu, translator, mips, interpreter, spim } = measureSpeed();
const floatingPoint = floatingPointRatio();
const fault = secondsPerMajorFault();
const startUp = startUpRatio();
const memory = measureMemory();
printTable(
  'Ratios',
  ['ratio', 'measured', 'target', ''],
  [
    target("translator's time / qemu's", qemu / translator, 'most', 8),
    target('the same, for floating point', floatingPoint, 'most', 5),
    target("translator's rate / SPIM's", translator / spim, 'least', 250),
    target("interpreter's rate / SPIM's", interpreter / spim, 'least', 75),
    target("mips's time / hardware's", translator / mips, 'most', 2),
    target('major fault / translated instruction', fault * translator * 1e6, 'most', 2000),
    target('hello world / node -e 0', startUp, 'most', 3),
    target('peak memory / its bound', memory, 'most', 1),
  ],
);
