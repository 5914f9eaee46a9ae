/** What the host pays to run `handlers/full.s`, against the built-in `mips` scheme. */
import assert from 'node:assert/strict';
import { inProject, pagewalk, printTable, race, type Ratio, type Simulated } from './measure.js';
import { named, simulate } from './workloads.js';

const REPEATS = 3;
const MOST = 3;
const WAYS = [
  ['--mmu', 'mips'],
  ['--handler', inProject('handlers/full.s')],
];

/** These stay resident, so nearly every miss is a plain one. Each has a fifth of its usual size. */
function resident(name: string): (...flags: string[]) => Simulated {
  const { build, rounds } = named(name);
  const job = build(Math.ceil(rounds / 5));
  return (...flags) => simulate(job, ...flags);
}

/** These page, so most traps set a bit or end in a fault. */
function paging(name: string, ...settings: string[]): (...flags: string[]) => Simulated {
  return (...flags) => pagewalk([inProject(`asm-examples/${name}`), ...settings, ...flags]);
}

const PROGRAMS: Readonly<Record<string, () => (...flags: string[]) => Simulated>> = {
  ...Object.fromEntries(
    ['sieve', 'matmul', 'qsort', 'gups', 'lua', 'sqlite'].map((name) => [
      name,
      () => resident(name),
    ]),
  ),
  'sort.s, paging': () => paging('sort.s'),
  'hot-cold.s, paging': () => paging('hot-cold.s', '--frames', '24', '-D', 'REFERENCES=1000000'),
};

const rows = Object.entries(PROGRAMS).map(([name, prepare]) => {
  const run = prepare();
  const [builtIn, own] = race(
    REPEATS,
    WAYS.map((flags) => () => run(...flags)),
  );
  assert.equal(own.stdout, builtIn.stdout);
  assert.deepEqual(own.report.faults, builtIn.report.faults);
  const figures = [own.report.tlb.handlerRuns, builtIn.seconds, own.seconds];
  return { name, figures, ratio: own.seconds / builtIn.seconds };
});

printTable(
  'A handler in assembly',
  ['Program', 'Traps', 'Built-in, s', '`full.s`, s', 'Ratio'],
  rows.map(({ name, figures, ratio }) => [name, ...figures, ratio]),
);

export const ratios: Ratio[] = [
  [
    "`full.s`'s time to built-in `mips`'s, at worst",
    Math.max(...rows.map(({ ratio }) => ratio)),
    MOST,
  ],
];
