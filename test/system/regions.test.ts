import { expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { formatReport } from '../../src/report/run/text.js';
import { build, memoryFiles, MODES, runSource } from '../guest.js';

const files = () => memoryFiles({ f: 'x'.repeat(3 * 4096) });
const MAP_FILE = `.data; name: .asciiz "f"
  .text; main: la $a0, name; li $a1, 0; sys (13); move $a2, $v0; li $a0, 12288; li $a1, 1; li $a3, 0; sys (104)
  lw $t0, 0($v0); lw $t0, 4096($v0); lw $t0, 8192($v0)`;

it.each(MODES)('on %s, divides faults among the kinds of memory and each file', (mmu) => {
  const source = `${MAP_FILE}
    sw $t0, 0($sp)
    sys3 (9, 8192, 0, 0); sw $t0, 0($v0); sw $t0, 4096($v0)
    li $a3, 0; sys3 (104, 4096, 3, -1); lw $t0, 0($v0); sw $t0, 0($v0)`;
  const report = runSource(source, { mmu }, { files: files() });
  expect(
    report.regions.map(({ kind, name, faults }) => [kind, name, faults.major, faults.zeroFill]),
  ).toEqual([
    ['code', 'code', 1, 0],
    ['data', 'data', 1, 0],
    ['heap', 'heap', 0, 2],
    ['stack', 'stack', 0, 1],
    ['anonymous', 'anonymous', 0, 1],
    ['file', 'f', 3, 0],
  ]);
  const sum = (figure) => report.regions.reduce((total, region) => total + figure(region), 0);
  for (const [kind, count] of Object.entries(report.faults))
    expect(sum(({ faults }) => faults[kind])).toBe(count);
  expect(sum(({ cycles }) => cycles)).toBe(
    Object.values(report.faultCycles).reduce((a, b) => a + b),
  );
  expect(formatReport(report)).toMatch(/^f +3 +0 /m);
});

it('four processes that map three pages of a file and one of code save three frames for each', () => {
  const image = build(`${MAP_FILE}; sys3 (32, 1000, 0, 0)`);
  const report = run(image, { copies: 4, files: files() });
  expect(report.sharing).toEqual({
    framesSaved: 12,
    files: [
      { name: 'f', framesSaved: 9 },
      { name: 'test.s', framesSaved: 3 },
    ],
  });
  expect(run(image, { files: files() }).sharing).toEqual({ framesSaved: 0, files: [] });
});

it('counts a frame as saved only while it is shared, however many children come and go', () => {
  const source = `main: sys3 (9, 819200, 0, 0); li $t0, 200
    fill: sw $t0, 0($v0); addiu $v0, $v0, 4096; addiu $t0, $t0, -1; bnez $t0, fill
    li $s0, 5
    again: sys (100); beqz $v0, done; sys (101); addiu $s0, $s0, -1; bnez $s0, again
    done: sys (10)`;
  expect(runSource(source, { frames: 150 }).sharing.framesSaved).toBe(1);
});

it('leaves both out of the text for a small program', () => {
  expect(formatReport(runSource('main: sw $t0, 0($sp)', {}, { copies: 2 }))).not.toMatch(
    /Region|Sharing/,
  );
});
