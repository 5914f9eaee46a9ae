/** What it costs to watch a run of sort.s, and to debug it. */
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import type { TraceReport } from '../src/index.js';
import { formatSize } from '../src/support/format.js';
import {
  execute,
  feed,
  inProject,
  inScratch,
  PAGEWALK,
  pagewalk,
  printTable,
  race,
  type Ratio,
} from './measure.js';

const REPEATS = 5;
const SORT = inProject('asm-examples/sort.s');
/** A reference of a plain trace, such as `1 X 0x00400000`, with its line's end. */
const PLAIN_BYTES = 15;

/** Each time to the first, which has no bound. */
function compare(title: string, rows: (readonly [string, number])[], seconds: number[]): Ratio[] {
  const ratios = rows.map(([name, most], at): Ratio => [name, seconds[at] / seconds[0], most]);
  printTable(
    title,
    ['Run', 'Seconds', 'Ratio'],
    ratios.map(([name, ratio], at) => [name, seconds[at], ratio]),
  );
  return ratios.slice(1);
}

export function watched(): Ratio[] {
  const ways: [string, number][] = [
    ['', 1],
    ['--policy lru', 2],
    ['--policy min', 4],
    ['--check', 3],
    ['--html run.html', 3],
    ['--record-trace run.trace', 6],
  ];
  const runs = race(
    REPEATS,
    ways.map(
      ([flags]) =>
        () =>
          pagewalk([SORT, ...flags.split(' ').filter(Boolean)]),
    ),
  );
  const ratios = compare(
    '`pagewalk run asm-examples/sort.s`',
    ways.map(([flags, most]) => [flags ? `\`${flags}\`` : 'Plain', most]),
    runs.map(({ seconds }) => seconds),
  );

  const { config, faults, paging } = runs[0].report;
  const line = ['trace', 'run.trace', '--frames', `${config.frames}`, '--policy', config.policy];
  const { stdout } = execute(process.execPath, PAGEWALK, ...line, '--json', '-');
  const { references, results } = JSON.parse(stdout) as TraceReport;
  assert.equal(results[0].faults, faults.major + faults.zeroFill);
  assert.equal(results[0].writeBacks, paging.writeBacks);
  const [compact, plain] = [statSync(inScratch('run.trace')).size, PLAIN_BYTES * references];
  console.log(
    `\nThe trace takes ${formatSize(compact)}, and would take ${formatSize(plain)} plain.`,
  );
  return [...ratios, ["The compact trace's size to the plain one's", compact / plain, 1 / 20]];
}

export function debugging(): Ratio[] {
  // The label `check` is reached only near the end, and the word at `right` never changes.
  const ways: [string, number, string[], RegExp][] = [
    ['`continue` to the end', 1, ['c'], /in order/],
    ['To a breakpoint', 1.5, ['b check', 'c', 'delete', 'c'], /Breakpoint 1[^]*in order/],
    ['With a watch', 1.5, ['watch right', 'c'], /in order/],
    [
      'To the end, and 50 steps back',
      3,
      ['c', ...Array<string>(50).fill('rs')],
      /in order[^]*<check>/,
    ],
  ];
  const runs = race(
    REPEATS,
    ways.map(
      ([, , lines]) =>
        () =>
          feed(lines.join('\n'), process.execPath, PAGEWALK, 'debug', SORT),
    ),
  );
  runs.forEach(({ stdout, stderr }, at) => assert.match(stdout + stderr, ways[at][3]));
  return compare(
    '`pagewalk debug asm-examples/sort.s`',
    ways.map(([name, most]) => [name, most]),
    runs.map(({ seconds }) => seconds),
  );
}
