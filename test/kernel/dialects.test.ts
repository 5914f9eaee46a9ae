/** Floating point, a program's own handler and the two dialects, under the kernel. */
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { assemble, run } from '../../src/index.js';
import { readElf } from '../../src/isa/elf-read.js';
import { writeElf } from '../../src/isa/elf-write.js';
import { build, MODES, runSource, shown } from '../guest.js';

const CASES = JSON.parse(readFileSync(new URL('../cases/dialects.json', import.meta.url), 'utf8'));
const ending = async (image, input = '') => (await run(image, { input })).processes[0];

it.each(CASES)('$name, as in $agrees', async ({ source, dialect, stdin, stdout, exit, dies }) => {
  const image = readElf(writeElf(assemble(source, { dialect })), 'case');
  const { processes } = await run(image, { input: stdin, settings: { frames: 2 }, check: true });
  expect(processes).toMatchObject([
    { output: stdout, ...(dies ? { status: 'killed' } : { exitCode: exit }) },
  ]);
});

it.each([
  ['li $s3, 6\nmain: div $a0, $t4, $s3', undefined, 'mars'],
  ['main: sw $0, 0x10090000', undefined, 'mars'],
  ['main: lw $t0, 0x103ffffc', 'spim', 'mars'],
  ['main: nop', 'spim', 'mars'],
  ['main: jr $ra', 'mars', 'spim'],
  ['f: lw $v0, ($a0)\njr $ra\nmain: nop', 'mars', 'spim'],
  ['main: l.d $f0, ($sp)', 'mars', 'spim'],
  ['main: li $v0, 5\nsyscall', 'mars', 'spim'],
])('when %j dies with dialect %s, names %s, in which it runs', async (source, dialect, other) => {
  const ends = other === 'spim' && !source.endsWith('$ra') ? '\njr $ra' : '';
  const runIn = (chosen) => ending(assemble(source + ends, { dialect: chosen }), 'x\n');
  expect(JSON.stringify(await runIn(dialect))).toContain(`--dialect ${other}`);
  expect(await runIn(other)).toMatchObject({ status: 'exited', exitCode: 0 });
});

it.each(['f: jr $ra\nmain: lw $t0, 0', 'main: lw $t0, 0x10400000', 'j main\nmain: break'])(
  'does not blame the dialect for %j',
  async (source) =>
    expect(JSON.stringify(await ending(assemble(source)))).toMatch(/^(?!.*dialect).*killed/),
);

it.each([
  ['li $t0, 0xffff0000; lw $t0, ($t0)', 'memory-mapped'],
  ['li $t0, 0xffff8000; sb $t0, ($t0)', 'memory-mapped'],
  ['li $t0, -3; sw $t0, ($t0)', 'memory-mapped'],
  ['li $a0, 0xffff0100; sys (4)', 'memory-mapped'],
  ['li $t0, 0xffff0000; lw $t0, ($t0); .ktext 0x80000180; eret', 'memory-mapped'],
  ['sys (31)', 'MIDI'],
  ['sys (55)', 'dialogs'],
  ['mfc0 $k0, $12', 'mfc0 $k0, $12 needs kernel mode'],
  [
    'li $t0, 0x800; ctc1 $t0, $31; div.s $f0, $f0, $f0',
    'floating-point exception: invalid operation',
  ],
  ['break; .ktext 0x80000180; tlbwr', 'tlbwr needs kernel mode'],
  ['break; .ktext 0x80000180; lw $k0, 0', 'in the exception handler: null pointer'],
  ['break; .ktext 0x80000180; x: sw $0, x', 'in the exception handler'],
  ['break; .ktext 0x80000180; lw $k0, 0x90000000', 'in the exception handler'],
  ['lw $t0, x; .kdata; x: .word 1', 'a kernel address'],
])('%s is killed with a message about %s', async (source, words) => {
  expect(JSON.stringify(await ending(build(source)))).toContain(words);
});

describe.each(MODES)('with the %s MMU', (mmu) => {
  it('keeps floating-point registers and .kdata apart, across switches and fork', async () => {
    const source = `li.d $f2, 0.5; li.d $f4, 1000; teq $0, $0
      sys (SYS_FORK); mtc1 $v0, $f6; cvt.d.w $f6, $f6; add.d $f2, $f2, $f6; li $s0, 2000
      again: add.d $f4, $f4, $f2; teq $0, $0; sys (SYS_YIELD); addi $s0, -1; bnez $s0, again
      trunc.w.d $f0, $f4; mfc1 $t0, $f0; show ($t0); show ($k1)
      .kdata; count: .word 0
      .ktext 0x80000180; lw $k1, count; addi $k1, 1; sw $k1, count
      mfc0 $k0, EPC; addi $k0, 4; mtc0 $k0, EPC; eret`;
    const report = await runSource(source, { mmu, frames: 4 });
    // The parent adds 2.5 each time, since its child is process 2, and the child adds 0.5.
    expect([shown(report, 0), shown(report, 1)]).toEqual([
      [6000, 2001],
      [2000, 2001],
    ]);
  });

  it('hides paging from a handler, and from a double that lies in two pages', async () => {
    const source = `li.d $f2, 0.1; s.d $f2, 0x10010ffc; break; l.d $f4, 0x10010ffc
      c.eq.d $f2, $f4; movt $t0, $k1; show ($t0)
      .ktext 0x80000180; addi $k1, 1; sw $k1, 0x10012000; sw $k1, 0x10013000
      mfc0 $k0, EPC; addi $k0, 4; mtc0 $k0, EPC; eret`;
    const report = await runSource(source, { mmu, frames: 2 });
    expect([shown(report), report.faults.major > 2]).toEqual([[1], true]);
  });
});

it('tells a handler of a delay slot, with the branch in EPC', async () => {
  const source = `b: jal b; lw $t0, 0
    .ktext 0x80000180; mfc0 $k0, Cause; show ($k0); mfc0 $k0, EPC; show ($k0); sys (10)`;
  const report = await run(build(source, { delaySlots: true }));
  expect(shown(report)).toEqual([(1 << 31) | (4 << 2), 0x400000]);
});

it('gives a handler BadVAddr, and ends when main returns though .ktext starts at 0x80000000', () => {
  const source = `main: sw $0, 12($0); jr $ra
    .ktext; tell: show ($k0); jr $k1
    .ktext 0x80000180; mfc0 $k0, BadVAddr; la $t0, tell; jalr $k1, $t0
    mfc0 $k0, EPC; addi $k0, 4; mtc0 $k0, EPC; eret`;
  expect(runSource(source).processes).toMatchObject([{ output: '12 ', exitCode: 0 }]);
});

it('stops at the limit of instructions inside a handler', () => {
  const report = runSource('break; .ktext 0x80000180; x: b x', { limits: { instructions: 50 } });
  expect([report.instructions, report.processes[0].status]).toEqual([50, 'limit']);
});

it.each(['interpreter', 'translator'])('tells once of a mode that the %s lacks', (engine) => {
  const source = 'li $s0, 500; li $t0, 1 << 18\nx: ctc1 $t0, $31\naddi $s0, -1; bnez $s0, x';
  expect(runSource(source, {}, { engine, copies: 2, check: false }).warnings).toEqual([
    expect.stringMatching(/^test.s:2: .*754-2008/),
  ]);
});

it('charges the latencies that the settings give', () => {
  const source = 'add.s $f0, $f0, $f0; mul.d $f0, $f0, $f0; sqrt.s $f0, $f0';
  const cpu = { floatAdd: 1, floatMultiply: 10, floatDivide: 100 };
  expect(runSource(source, { cpu }).cycles.execute).toBe(3 + 111);
  expect(runSource(source).cycles.execute).toBe(3 + 27);
});

it.each(['add.d $f0, $f2, $f3', 'l.d $f31, ($gp)', 'cvt.d.s $f1, $f2', 'c.lt.d $f1, $f2'])(
  '%s gets a warning, and kills only if it runs',
  async (line) => {
    const warnings = [];
    const image = assemble(`main: ${line}`, { onWarning: ({ message }) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringMatching(/even register/)]);
    expect((await ending(image)).kill.cause).toMatch(/even register/);
  },
);
