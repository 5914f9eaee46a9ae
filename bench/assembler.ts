/**
 * Shows that assembly time is linear: `npx tsx bench/assembler.ts`. The yardstick is a small Ohm
 * grammar that only matches the same lines, one at a time, and builds nothing.
 */
import { grammar } from 'ohm-js';
import { assemble } from '../src/assembler/assemble.js';
import { formatCount } from '../src/support/format.js';

const SIZES = [10_000, 100_000];
const REPEATS = 3;

const yardstick = grammar(String.raw`Small {
  Line = (name ":")? (name ListOf<Operand, ",">)? comment?
  Operand = number "(" name ")"  -- indexed
          | name
          | number
  name = (letter | "$" | ".") alnum*
  number = "-"? digit+
  comment = "#" any*
}`);

/** No two lines are alike, so the assembler's cache of parsed lines never helps. */
function programLines(count: number): string[] {
  const shapes = [
    (n: number) => `loop${n}: addiu $t0, $t0, ${n}`,
    (n: number) => `        lw    $t1, ${4 * n}($s0)   # the next element`,
    (n: number) => `        li    $t2, -${n}`,
    (n: number) => `sum${n}:  addu  $t3, $t1, $t2`,
    (n: number) => `        blt   $t0, $t3, loop${n - 4}`,
  ];
  return Array.from({ length: count }, (_, n) => shapes[n % shapes.length](n));
}

function linesPerSecond(count: number, work: () => void): number {
  const times = Array.from({ length: REPEATS }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return (1000 * count) / Math.min(...times);
}

const rates = SIZES.map((count) => {
  const source = programLines(count).join('\n');
  const rate = linesPerSecond(count, () => assemble(source));
  console.log(`${formatCount(count).padStart(7)} lines: ${formatCount(rate)} lines a second`);
  return rate;
});

const sample = programLines(SIZES[0]);
const baseline = linesPerSecond(sample.length, () => {
  if (sample.some((line) => yardstick.match(line).failed()))
    throw new Error('a line did not match');
});
console.log(`the yardstick: ${formatCount(baseline)} lines a second`);
console.log(`time a line, large over small: ${(rates[0] / rates[1]).toFixed(2)} (linear is 1)`);
console.log(`speed over the yardstick's: ${(rates[1] / baseline).toFixed(2)}`);
