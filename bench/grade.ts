/** Grading a class, against starting the command for each run: `npx tsx bench/grade.ts`. */
import type { Grades } from '../src/analysis/grading/grades.js';
import { execute, PAGEWALK, printTable, save } from './measure.js';

const SUBMISSIONS = 300;
const STARTS = 100;
const PAGES = [3, 8, 12, 20, 40];

/** Writes a word on each of N pages, and sums them. No two are the same text, and every tenth is wrong. */
const submission = (student: number): string => `# Student ${student}
        .data
label:  .asciiz "sum "
        .text
main:   li    $v0, 5
        syscall
        move  $s${student % 4}, $v0
        sll   $a0, $v0, 12
        li    $v0, 9
        syscall
        move  $s7, $v0
        li    $t0, ${student % 10 === 0 ? 1 : 0}
fill${student}:
        sll   $t1, $t0, 12
        addu  $t1, $t1, $s7
        sw    $t0, ${4 * student}($t1)
        addiu $t0, $t0, 1
        blt   $t0, $s${student % 4}, fill${student}
        li    $t0, 0
        li    $t3, ${student % 10 === 0 ? 1 : 0}
add${student}:
        sll   $t1, $t0, 12
        addu  $t1, $t1, $s7
        lw    $t2, ${4 * student}($t1)
        addu  $t3, $t3, $t2
        addiu $t0, $t0, 1
        blt   $t0, $s${student % 4}, add${student}
        la    $a0, label
        li    $v0, 4
        syscall
        move  $a0, $t3
        li    $v0, 1
        syscall
        li    $v0, 10
        syscall
`;

const cases = PAGES.map((pages) => ({
  input: `${pages}\n`,
  output: `sum ${(pages * (pages - 1)) / 2}`,
  settings: { frames: 8 },
  atMost: { 'faults.major': 2 * pages + 4 },
}));
const expectations = save('expect.json', JSON.stringify({ case: cases }));
const names = Array.from({ length: SUBMISSIONS }, (_, n) => save(`${n}.s`, submission(n)));
const smallest = save('smallest.s', 'main: jr $ra');

function grade(...flags: string[]): number {
  const line = ['grade', ...names, '--expect', expectations, '--json', '-', ...flags];
  const { stdout, seconds } = execute(process.execPath, PAGEWALK, ...line);
  const passed = (JSON.parse(stdout) as Grades).submissions.filter((each) => each.passed).length;
  if (passed !== 0.9 * SUBMISSIONS) throw new Error(`${passed} submissions passed`);
  return seconds;
}

const start = (): number => execute(process.execPath, PAGEWALK, 'run', smallest, '--quiet').seconds;
const half = (): number =>
  Array.from({ length: STARTS / 2 }, start).reduce((sum, each) => sum + each);
// The starts come before and after, so that a change in the host's load falls on both sides.
const [before, pooled, alone, after] = [half(), grade(), grade('--workers', '1'), half()];
const starts = before + after;
const rows = [
  [`${STARTS} starts of the command`, starts],
  ['grade', pooled],
  ['grade --workers 1', alone],
] as const;

printTable(
  `${SUBMISSIONS} submissions of ${PAGES.length} cases (the target for the ratio is at most 1)`,
  ['', 'Seconds', 'Ratio'],
  rows.map(([name, seconds]) => [name, seconds, seconds / starts]),
);
