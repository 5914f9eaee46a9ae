import { expect, it } from 'vitest';
import { run } from '../../../src/index.js';
import { formatReport } from '../../../src/report/run/text.js';
import { verdict } from '../../../src/report/run/verdict.js';
import { example, runSource } from '../../guest.js';

const PINNED = { pinText: true };

it.each([
  ['nop', {}, /^Waiting for the disk .* 1 major fault to load what it needs; nothing was evicted/],
  [
    'sw $0, 0($gp); sw $0, 4096($gp); lw $0, 0($gp)',
    { ...PINNED, frames: 1 },
    /^Waiting for the disk .*: 1 major fault and 2 write-backs in 1 frame\.$/,
  ],
  [
    'li $t0, 9999; 1: addiu $t0, $t0, -1; bnez $t0, 1b',
    PINNED,
    /^The program's own instructions took 9\d\.\d% of the time\.$/,
  ],
  [
    'li $t0, 9999; 1: addiu $t0, $t0, -1; bnez $t0, 1b',
    { ...PINNED, preset: 'flat' },
    /^Waiting for the caches and memory took 99\.5%/,
  ],
  ['lw $0, 0($gp)', PINNED, /^The kernel's paging work/],
  ['li $a0, 5; sys (SYS_SLEEP)', PINNED, /^Sleeping took >99\.9%/],
  ['nop', { 'limits.instructions': 0 }, /^Nothing ran/],
])('says what dominated %s', (source, settings, sentence) => {
  expect(verdict(runSource(`main: ${source}`, settings))).toMatch(sentence);
});

it('has a row for each process and each phase, within 80 columns', () => {
  const text = formatReport(
    run(example('matrix.s', { ROWS: 8, COLUMNS: 4 }), {
      settings: { frames: 6, policy: 'lru' },
      copies: 20,
    }),
  );
  expect(text).toMatch(
    /\n +1 +matrix.s +exit 0 [^]*and 4 more processes[^]*\nby columns [^]*lru is a yardstick[^]*utilisation/,
  );
  expect(Math.max(...text.split('\n').map(({ length }) => length))).toBeLessThanOrEqual(80);
});

it("keeps control characters in a phase's name from the terminal", () => {
  const text = formatReport(
    runSource('.data; name: .byte 27, 91, 50, 74, 0; .text; main: la $a0, name; sys (SYS_MARK)'),
  );
  expect(text).toContain('[2J');
  expect(text).not.toContain('\x1b');
});
