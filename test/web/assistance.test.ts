import { expect, it } from 'vitest';
import { completions, explain } from '../../src/web/editor/assistance.js';
import { CALLS, MNEMONICS, REGISTERS } from '../../src/web/editor/vocabulary.js';

const around = {
  texts: ['N = 4\nloop: nop\n  .eqv SIZE 8'],
  labels: new Map([['loop', 0x400000]]),
};
const offered = (start, texts = around.texts) =>
  completions(start, { texts })?.terms.map(({ word }) => word);
const said = (start, above = []) => Object.values(explain(start, above, around) ?? {}).join(' ');

it('offers what may come at the cursor', () => {
  expect(offered('main: ad')).toEqual(expect.arrayContaining(['addiu', 'blt', 'li']));
  expect(offered('  .as')).toContain('.asciiz');
  expect(offered('lw $t0, 4($s')).toHaveLength(32);
  expect(offered('nop; j lo')).toEqual(['N', 'loop', 'SIZE']);
  expect(offered('li $v0, pr')).toContain('4');
  expect(offered('li $v0, SY', ['.include "sys.inc"'])).toContain('SYS_FORK');
});

it.each(['nop # ad', '.asciiz "ad', 'li $t0, 12'])('offers nothing after %s', (start) => {
  expect(offered(start)).toBeUndefined();
});

it('explains instructions, registers, directives and labels', () => {
  expect(said('x: BLTU')).toMatch(/if rs < rt, comparing them as unsigned.*bltu rs, rt, label/);
  expect(said('move $29')).toMatch(/^\$sp \$29 The stack pointer/);
  expect(said('.space')).toContain('zero bytes');
  expect(said('j loop')).toContain('0x00400000');
  expect(said('nop # add')).toBe('');
});

it('names a system call only where the source leaves no doubt', () => {
  expect(said('li $v0, 9')).toMatch(/^sbrk system call 9 Takes `\$a0` bytes/);
  expect(said('syscall', ['li $v0, SYS_FORK # go', 'move $a0, $t0'])).toMatch(/^fork /);
  expect(said('li $v0, 10; syscall')).toMatch(/^exit /);
  for (const between of ['move $v0, $t0', 'again:', 'jal f'])
    expect(said('syscall', ['li $v0, 10', between])).toContain('whose number is in `$v0`');
});

it('has words for every instruction and register, and for the calls that take arguments', () => {
  expect(
    [...MNEMONICS, ...REGISTERS].filter(({ meaning }) => !meaning).map(({ word }) => word),
  ).toEqual([]);
  expect(CALLS.find(({ note }) => note === 'mmap').meaning).toContain('length');
});
