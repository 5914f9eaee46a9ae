import { expect, it } from 'vitest';
import { workspace } from './installed.js';

const DOUBLE = 'main: li $v0, 5\nsyscall\nadd $a0, $v0, $v0\nli $v0, 1\nsyscall\n';
const SCRIPT =
  '# Stop at the first eviction, then look.\nbreak eviction\n\ncontinue\ninfo frames\n';

it('takes commands from a pipe, goes on after a mistake, and stops at quit', () => {
  const { status, stdout, stderr } = workspace().pagewalk('debug first-fault.s --frames 3', {
    input: 's\n\n\nbogus\np $t0\nquit\np 99',
  });
  expect([status, stderr]).toEqual([0, 'unknown command bogus; try help\n']);
  expect(stdout).toMatch(/\n14 \(0x0000000e\)\n$/);
});

it('ends with the report that run prints, after going back and forth', () => {
  const { pagewalk } = workspace();
  const flags = 'first-fault.s --frames 3 --mmu mips';
  const { stdout } = pagewalk(`debug ${flags}`, { input: 'k 30\nrf\nc\nrk 9\nc\nreport\n' });
  expect(stdout).toContain(pagewalk(`run ${flags}`).stderr.trim());
  expect(stdout.match(/^42$/gm)).toHaveLength(1);
});

it('gives the program the next line, once', () => {
  const { stdout } = workspace({ 'double.s': DOUBLE }).pagewalk('debug double.s', {
    input: 'c\n21\nrun\np $a0\n',
  });
  expect(stdout).toMatch(/\n42\nThe run ended.*\n42 \(0x0000002a\)\n$/s);
});

it('keeps input apart from commands with --input', () => {
  const { pagewalk } = workspace({ 'double.s': DOUBLE, 'in.txt': '\ufeff8\r\n' });
  expect(pagewalk('debug double.s --input in.txt', { input: 'c\n' }).stdout).toContain('\n16\n');
});

it('reads a script however it was saved', () => {
  const windows = Buffer.from(
    `\ufeff${SCRIPT.toUpperCase().replaceAll('\n', '  \r\n')}`,
    'utf16le',
  );
  const { pagewalk } = workspace({ clean: SCRIPT, windows });
  const { stdout } = pagewalk('debug first-fault.s --frames 3 -x clean');
  expect(stdout).toMatch(/0 +evicting +0x00400 +code/);
  expect(pagewalk('debug first-fault.s --frames 3 -x windows').stdout).toBe(stdout);
});

it('stops a script at its first mistake', () => {
  const { status, stderr } = workspace({ script: 's\nb mian\nc\n' }).pagewalk(
    'debug hello.s -x script',
  );
  expect([status, stderr]).toEqual([
    64,
    'pagewalk: script:2: unknown label mian; did you mean main?\n',
  ]);
});
