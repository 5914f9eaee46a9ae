/** Every workload beside qemu, on two MMUs and on both engines. */
import assert from 'node:assert/strict';
import { feed, type Finished, geometricMean, printTable, race, type Ratio } from './measure.js';
import { type Job, simulate, type Workload } from './workloads.js';

/** The interpreter would take minutes over a whole workload, so it gets this part of one. */
const SHORT = 0.1;

const underQemu = ({ qemu, args = [], input = '' }: Job): Finished =>
  feed(input, 'qemu-mipsel', ...qemu, ...args);

/** Their seconds. All must print the same. */
function agreeing(name: string, runs: readonly Finished[]): number[] {
  for (const { stdout } of runs) assert(stdout === runs[0].stdout, `the outputs of ${name} differ`);
  return runs.map(({ seconds }) => seconds);
}

type Figures = Record<'toQemu' | 'mips' | 'shortToQemu' | 'toInterpreter', number>;

function measure({ name, rounds, build }: Workload): { cells: number[]; figures: Figures } {
  const job = build(rounds);
  const [peer] = race(2, [() => underQemu(job)]);
  const runs = [simulate(job), simulate(job, '--mmu', 'mips')];
  const [qemu, hardware, mips] = agreeing(name, [peer, ...runs]);
  const { instructions } = runs[0].report;

  const short = build(Math.ceil(rounds * SHORT));
  const engines = ['translator', 'interpreter'].map((one) => simulate(short, '--engine', one));
  const [fast, slow] = engines.map(({ report }) => ({ ...report, host: undefined }));
  assert.deepEqual(fast, slow, `the engines disagree on ${name}`);
  const [shortQemu, translator, interpreter] = agreeing(name, [underQemu(short), ...engines]);
  const figures = {
    toQemu: hardware / qemu,
    mips: mips / hardware,
    shortToQemu: translator / shortQemu,
    toInterpreter: translator / interpreter,
  };
  return { cells: [qemu, hardware, instructions / 1e6 / hardware], figures };
}

export function speed(workloads: readonly Workload[]): Ratio[] {
  const all = workloads.map((one) => ({ ...one, ...measure(one) }));
  const column = (key: keyof Figures): number[] => all.map(({ figures }) => figures[key]);
  const keys = Object.keys(all[0].figures) as (keyof Figures)[];
  printTable(
    'Each workload as a whole process. The last two columns are for a tenth of the work.',
    // prettier-ignore
    ['Workload', 'qemu, s', 'pagewalk, s', 'Million instructions/s', 'To qemu', '`mips` to `hardware`', 'Short, to qemu', 'Short, to the interpreter'],
    [
      ...all.map(({ name, isHeldOut, cells, figures }) => [
        `\`${name}\`${isHeldOut ? ' (held out)' : ''}`,
        ...cells,
        ...Object.values(figures),
      ]),
      ['Geometric mean', '', '', '', ...keys.map((key) => geometricMean(column(key)))],
    ],
  );
  const floatingPoint = all.filter(({ name }) => name === 'nbody');
  return [
    ["Time to qemu's, geometric mean", geometricMean(column('toQemu')), 4],
    ["Time to qemu's, worst workload", Math.max(...column('toQemu')), 7],
    ...floatingPoint.map(({ figures }): Ratio => ["Time to qemu's, `nbody`", figures.toQemu, 5]),
    ["Time to the interpreter's, worst workload", Math.max(...column('toInterpreter')), 1],
    ['`mips` to `hardware`, worst workload', Math.max(...column('mips')), 2],
  ];
}
