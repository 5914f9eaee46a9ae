import { describe, expect, it } from 'vitest';
import { assemble, AssemblyError, tryAssemble } from '../../src/assembler/assemble.js';
import { including, problems } from './helpers.js';

it('reports every error in the order of the source, with carets', () => {
  const attempt = () =>
    assemble({ name: 'loop.s', text: 'main: j mian\n\tli $t10, 1\n ad $t0, 1' });
  expect(attempt).toThrow(AssemblyError);
  expect(attempt).toThrow(
    expect.objectContaining({
      exitCode: 65,
      message: [
        'loop.s:1:9: undefined name mian; did you mean main?',
        '  main: j mian',
        '          ^^^^',
        'loop.s:2:5: unknown register $t10; did you mean $t1?',
        '  \tli $t10, 1',
        '  \t   ^^^^',
        'loop.s:3:2: unknown instruction ad; did you mean add?',
        '   ad $t0, 1',
        '   ^^',
        '3 errors',
      ].join('\n'),
    }),
  );
});

it('gives an editor the same as data', () => {
  const { image, diagnostics } = tryAssemble('nop\n  j far # x');
  expect(image).toBeUndefined();
  expect(diagnostics).toEqual([
    {
      severity: 'error',
      file: 'program.s',
      line: 2,
      column: 5,
      length: 3,
      message: 'undefined name far',
      text: '  j far # x',
    },
  ]);
});

it.each([
  ['add $t0, 5, $t1', '1:10: expected a register; write add rd, rs, rt'],
  ['addi $t0, $t1, $t2', '1:16: expected a number'],
  ['lw $t0, $t1', '1:9: expected an address'],
  ['move $t0', '1:1: too few operands; write move rd, rs'],
  ['move $t0, $t1, $t2', '1:16: too many operands'],
  ['li t0, 1', '1:4: undefined name t0; did you mean $t0?'],
  ['jr $32', '1:4: unknown register $32; the last is $31'],
  ['lw $t0, 4($spp)', '1:11: unknown register $spp; did you mean $sp?'],
  ['lw $t0, 4+$sp', '1:11: expected a number or a label, not the register $sp'],
  ['lw $t0, 4($sp', '1:10: this ( has no closing )'],
  ['li $t0, 1 +', '1:11: this operator lacks'],
  ['li $t0, –1', '1:9: this is a dash'],
  ["li $t0, 'ab'", '1:9: a character is one letter'],
  ['li $t0, 0x1g', '1:9: 0x1g is not a number'],
  ['li $t0, 0x100000000', '1:9: 4294967296 does not fit in 32 bits'],
  ['li $t0, 1 / (2 - 2)', '1:9: division by zero'],
  ['li $v0, SYS_EXIT', '1:9: undefined name SYS_EXIT; add .include "sys.inc"'],
  ['nop // why', '1:5: a comment starts with #'],
  ['sll $t0, $t0, 32', '1:15: a shift amount must be from 0 to 31, not 32'],
  ['lui $t0, 65536', "1:10: lui's value must be from -32768 to 65535"],
  ['ld $ra, 0($sp)', '1:9: ld needs two registers'],
  ['.asciiz "abc', '1:9: this string has no closing quote'],
  ['.asciiz “abc”', "1:9: these are a word processor's curly quotes"],
  ['.asciiz 5', '1:9: .asciiz takes strings'],
  ['.asciiz "abc\n.asciiz "d"', '1:9: this string has no closing quote'],
  ['.data // x\n.text\nnop', '1:7: a comment starts with #'],
  ['.word 1\nword 2', '2:1: unknown instruction word; did you mean .word?'],
  ['.space -1', '1:8: expected a number from 0'],
  ['.align 17', '1:8: expected a number from 0 to 16'],
  ['.space b - a\na: nop\nb:', '1:8: a size or an address cannot depend on a later label'],
  ['.data 0x2000', '1:7: the data segment lies from 0x10000000 to 0x3fffffff'],
  ['nop\n.text 0x00400000\nnop', '3:1: 0x00400000 is already used by program.s:1'],
  ['.data\nnop\nnop', '2:1: an instruction among the data; put .text before it'],
  ['.data\nmain:\n.text\nnop', '2:1: the program starts here, among the data'],
  ['a: nop\na: nop', '2:1: a is already defined at program.s:1'],
  ['N = 1\nN = 2', '2:1: N is already defined at program.s:1'],
  ['A = A + 1\nli $t0, A', '1:5: A is defined in terms of itself'],
  ['UNUSED = nothing\nnop', '1:10: undefined name nothing'],
  ['.wrod 1\nnop', '1:1: unknown directive .wrod; did you mean .word?'],
  ['.ascizz "x"\nnop', '1:1: unknown directive .ascizz; did you mean .asciiz?'],
  ['bad: foo\nj bad', '1:6: unknown instruction foo'],
  ['j 0x10010000', '1:3: jump out of range'],
  ['a: j a + 2', '1:6: the target 0x00400002 is not a multiple of 4'],
  ['.macro m\nnop', '1:8: the macro m has no .end_macro'],
  ['.macro m(%a)\n.end_macro\nm', '3:1: the macro m takes 1 argument, not 0'],
  [
    '.macro m\nn\n.end_macro\n.macro n\nm\n.end_macro\nm',
    '5:1: the macro m uses itself, through n',
  ],
  [
    '.macro m(%long)\nadd %long, %long, x\n.end_macro\nm($0)',
    '2:19: undefined name x (in a macro used at program.s:4)',
  ],
  ['.eqv R $zero\nadd R, R, x', '2:11: undefined name x'],
  ['# nothing\n.data\n.word 1', '0:0: the program has no instructions'],
  ['PK\x03\x04\0\0\b', '0:0: this is a binary file'],
])('%j', (source, start) => {
  expect(problems(source).map((problem) => problem.slice(0, start.length))).toEqual([start]);
});

it('lets a branch reach exactly 128 KiB each way', () => {
  const forward = (gap) => problems(`b far\n.space ${gap}\nfar: nop`);
  const back = (gap) => problems(`far: .space ${gap}\nb far`);
  expect([...forward(131068), ...back(131068)]).toEqual([]);
  expect(forward(131072)[0]).toContain('1:3: branch out of range');
  expect(back(131072)[0]).toContain('2:3: branch out of range');
});

it.each([
  ['memory-mapped I/O', 'lw $t0, 0xffff0000\nsw $t0, 0xffff000c\n.data 0xffff0000'],
  ['paired singles', 'add.ps $f0, $f2, $f4\ncvt.l.d $f0, $f2'],
])('names %s once', (feature, source) => {
  expect(problems(source)).toEqual([
    expect.stringMatching(`^[12]:\\d+: ${feature}.* not supported`),
  ]);
});

it.each([
  ['nop\n.byte 256', {}, 'only its low 8 bits'],
  ['.glbol main\nmain: nop', {}, 'ignored; did you mean .globl?'],
  ['.stack 100\nnop', {}, 'unknown directive .stack is ignored'],
  ['.section .text, "ax", @progbits\nnop', {}, 'unknown directive .section is ignored'],
  ['.text main:\nmain: nop', {}, 'only an address may follow .text'],
  ['nop\n.data segment', {}, 'only an address may follow .data'],
  ['.nan 2008\nnop', {}, "NaNs are MIPS's original ones"],
  ['li $t0, 010', {}, 'octal for 8'],
  ['add $t0, $at, 100000', {}, 'overwrite $at'],
  ['sw $at, 0x10010000', {}, 'overwrite $at'],
  ['a: j a\nla $t0, a', { delaySlots: true }, 'only the first is in the delay slot'],
])('warns of %j, and assembles it', (source, options, words) => {
  const { image, diagnostics } = tryAssemble(source, options);
  expect(image).toBeDefined();
  expect(diagnostics).toMatchObject([
    { severity: 'warning', message: expect.stringContaining(words) },
  ]);
});

it('does not warn of $at where it is safe', () => {
  expect(problems('a: la $at, a\nlw $at, a\nblt $at, 5, a\nadd $at, $t0, 100000')).toEqual([]);
});

it('keeps control characters and long lines out of the terminal', () => {
  const attempt = () => assemble(`${' '.repeat(5000)}j x # \x1b[2J${'y'.repeat(5000)}`);
  expect(attempt).toThrow(/^program.s:1:5003: undefined name x\n {80}j x # \?\[2Jy{72}\n {82}\^$/);
});

describe('limits', () => {
  const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');
  const doubling = (body) => lines(40, (i) => `.macro m${i + 1}(%a)\n${body(`m${i}`)}\n.end_macro`);

  it.each([
    ['lines', '\n'.repeat(500_001), 'the source is too large'],
    ['characters', '#'.repeat(2 ** 23 + 1), 'the source is too large'],
    ['statements', `${'.set;'.repeat(100)}\n`.repeat(10_001), 'over 1,000,000 statements'],
    ['parentheses after a stray quote', `li ";${'('.repeat(5000)}`, 'no closing quote'],
    ['a line', `.ascii "${'\\n'.repeat(3e6)}"`, 'this line has over 65,536 characters'],
    ['parentheses', `li $t0, ${'('.repeat(5000)}`, 'nest over 64 deep'],
    ['signs', `li $t0, ${'-~'.repeat(5000)}1`, 'nest over 64 deep'],
    ['an expression', `li $t0, 1${'+1'.repeat(5000)}`, 'over 1000 operators'],
    ['a number', `A0 = 3\n${lines(9, (i) => `A${i + 1} = A${i} * A${i}`)}`, 'too large'],
    [
      'macros that multiply',
      `.macro m0(%a)\n.end_macro\n${doubling((m) => `${m} 1\n${m} 1`)}\nm40 1`,
      'expand too far',
    ],
    [
      'aliases that grow',
      `.eqv A0 $0\n${lines(40, (i) => `.eqv A${i + 1} A${i} A${i}`)}`,
      /over 65,536|too far/,
    ],
    [
      'nested macros',
      `${lines(70, (i) => `.macro m${i}\nm${i + 1}\n.end_macro`)}\nm0`,
      'nest over 64 deep',
    ],
    ['initialised data', '.data\n.word 1:100000000', 'exceed 64 MiB'],
    ['zeroed data', '.data\n.space 0x30000000', 'the data segment is full'],
    [
      'segments',
      `.data\n${'.byte 1\n.space 1024\n'.repeat(10_001)}`,
      'over 10,000 separate pieces',
    ],
    ['errors', 'x\n'.repeat(600), 'stopped after 500 errors'],
  ])('%s', (_, source, message) => expect(problems(source).at(-1)).toMatch(message));

  it('includes that multiply', () => {
    const twice = (i) => [`f${i}`, `.include "f${i + 1}"\n`.repeat(2) + '\n'.repeat(100)];
    const files = {
      ...Object.fromEntries(Array.from({ length: 40 }, (_, i) => twice(i))),
      f40: '',
    };
    expect(problems('.include "f0"', including(files))[0]).toContain('the source is too large');
  });

  it('constants that double are worked out once each', () => {
    const chain = lines(200, (i) => `A${i + 1} = A${i} | A${i}`);
    expect(problems(`li $t0, A200\n${chain}\nA0 = later\nlater: nop`)).toEqual([]);
  });
});
