import { describe, expect, it } from 'vitest';
import { assemble, assembleInFull, SYS_INC } from '../../src/assembler/assemble.js';
import { addressOf, code, dataBytes, dataWords, withData } from './helpers.js';

describe('one instruction, however it is written', () => {
  it.each([
    'lw $t0, -4($sp)',
    'LW $T0,-4($SP)',
    'lw $8 -4($29)',
    'lw \0$t0, -4($sp)',
    '\tlw, $t0,, -4 ( $sp ) ,',
    'lw $t0, -4, ($sp)',
    'lw\u00a0$t0,\u00a0-4($sp)\u200b',
    'lw $t0, (2-6)($sp) # lw: "it\'s',
    'a: b : c.d:lw $t0,-0x4($sp);;',
    'lw $t0, N($sp)\nN = -4',
    '.eqv SLOT -4($sp)\nlw $t0, SLOT',
    '.eqv POP lw $t0,\nPOP -4($sp)',
    '.ent f\n.frame $sp,8,$ra\n.type f, @function\n.set noat\nlw $t0, -4($sp)\n.end f\x1a',
  ])('%j', (source) => expect(code(source)).toEqual(['lw $t0, -4($sp)']));
});

describe('expressions', () => {
  it.each([
    ['1 + 2 * 3', 7],
    ['(1 + 2) * 3', 9],
    ['10 - 4 - 3', 3],
    ['-7 / 2', -3],
    ['-7 % 4', -3],
    ['1 << 4 + 1', 32],
    ['1 | 6 & 3 ^ 8', 11],
    ['0xffffffff >> 28', 15],
    ['~0x80000000', 0x7fffffff],
    ['(1 << 40) / (1 << 30)', 1024],
    ['4294967295', -1],
    ['0XfF + 0b101 + 017 + 09', 255 + 5 + 15 + 9],
    ["'a' + '\\n' + '\\0' + '\\''", 97 + 10 + 39],
    ["'#' + ';' + '\"' + '\\\\' + '\\101'", 35 + 59 + 34 + 92 + 65],
    ["'é'", 0xe9],
    ['%hi(0x12348000)', 0x1235],
    ['%LO(0x12348000)', -0x8000],
    ['.', 0x10010000],
  ])('%s', (text, value) => expect(dataWords(`.word ${text}`)).toEqual([value]));

  it('measures between labels', () => {
    expect(dataWords('a: .word N, b - a\nb: N = (. - a) / 4')).toEqual([2, 8]);
  });

  it('binds a .eqv of a number as one value', () => {
    expect(dataWords('.eqv N 1 + 2\n.equ M, N * 2\n.set K, M + 1\n.word M, K')).toEqual([6, 7]);
  });

  it('gives a label the long form whether it comes before or after', () => {
    const [data, text] = ['.data\nx: .word 0\n', '.text\nla $t0, x\n'];
    expect(code(data + text)).toEqual(['lui $t0, 0x1001', 'ori $t0, $t0, 0']);
    expect(code(text + data)).toEqual(code(data + text));
  });

  it('puts %hi and %lo in one instruction each', () => {
    const source = 'lui $at, %hi(x)\nlw $t0, %lo(x)($at)\n.data 0x10018004\nx: .word 0';
    expect(code(source)).toEqual(['lui $at, 0x1002', 'lw $t0, -32764($at)']);
  });
});

describe('data', () => {
  it('tells a negative value from a subtraction by its spaces', () => {
    expect(dataWords('.word 1 -2 3-1 5 - 1, (9 -1)')).toEqual([1, -2, 2, 4, 8]);
  });

  it('continues a list over lines that start with anything', () => {
    const source = 'N = 2\na: .word\n1,\n\n# gap\n-2 0:2\nN*3, N\nnext: a 7 : N\n5:2';
    expect(dataWords(source)).toEqual([1, -2, 0, 0, 6, 2, 0x10010000, 7, 7, 5, 5]);
  });

  it('continues a list with labels that are named like instructions', () => {
    expect(dataWords('add: sub: end: .word\nadd, sub\nend, add')).toEqual(
      Array(4).fill(0x10010000),
    );
  });

  it('takes a very long list on one line', () => {
    const values = Array.from({ length: 12_000 }, (_, i) => (i % 3 ? i : -i) | 0);
    expect(dataWords(`table: .word ${values.join(', ')}`)).toEqual(values);
  });

  it('stores strings as UTF-8, each with its own zero', () => {
    const bytes = dataBytes('.asciiz "é\\t\\"", "\\x41\\101\\u20ac"\n"c"\n.ascii "\\q"');
    expect(Buffer.from(bytes).toString()).toBe('é\t"\0AA€\0c\0\\q');
  });

  it('reads a register that touches its mnemonic, or has a leading zero', () => {
    expect(code('jr$ra\nlw$04, 8($sp)')).toEqual(['jr $ra', 'lw $a0, 8($sp)']);
    expect(dataWords('L$1: .word 0,\nL$1')).toEqual([0, 0x10010000]);
  });

  it('lets a string span lines', () => {
    const bytes = dataBytes('.asciiz "a\\"\n\n# b" # c\n.byte 1');
    expect(Buffer.from(bytes).toString()).toBe('a"\n\n# b\0\x01');
  });

  it('takes data with no directive for words, or for the last kind named', () => {
    expect(dataWords('n: 5\n.half 1\n.space 4\nm: 2')).toEqual([5, 1, 2 << 16]);
  });

  it('lets .eqv take over the name of an earlier label, or of a register', () => {
    expect(dataWords('n: .word n\n.eqv n 4\n.eqv $a0 7\n.word n, $a0')).toEqual([0x10010000, 4, 7]);
  });

  it('takes a constant for the address of a segment', () => {
    expect(addressOf(withData('AT = 0x10020000\n.data AT\nx: .word 1'), 'x')).toBe(0x10020000);
  });

  it('lets a colon follow a directive', () => {
    expect(dataBytes('s: .asciiz: "a"\n.byte: 5')).toEqual([97, 0, 5]);
  });

  it('moves labels with alignment, until .align 0', () => {
    const image = withData(
      '.byte 1\nh: .half 2\n.byte 3\na:\nb: .align 3\n.byte 4\n.align 0\nw: .word 5',
    );
    const offsets = ['h', 'a', 'b', 'w'].map((name) => addressOf(image, name) - 0x10010000);
    expect(offsets).toEqual([2, 8, 8, 9]);
  });

  const shape = (source) =>
    withData(source)
      .segments.slice(1)
      .map(({ address, bytes, size }) => [address - 0x10010000, bytes.length, size]);

  it('stores short runs of .space, and leaves out long and final ones', () => {
    expect(shape('.byte 1\n.space 1023\n.byte 2\n.space 8')).toEqual([[0, 1025, 1033]]);
    expect(shape('.byte 1\n.space 1000\n.space 24\n.byte 2')).toEqual([
      [0, 1, 1025],
      [1025, 1, 1],
    ]);
    expect(shape('.space 1 << 28\n.word 0:1024')).toEqual([
      [0, 0, 2 ** 28],
      [2 ** 28, 4096, 4096],
    ]);
    expect(shape('.byte 1\n.align 16\n.byte 2')).toEqual([
      [0, 1, 65536],
      [65536, 1, 1],
    ]);
  });

  it('puts data where it is told, even inside reserved space', () => {
    expect(shape('.data 0x10010100\n.byte 1\n.data 0x10010000\n.byte 2')).toEqual([
      [0, 1, 1],
      [256, 1, 1],
    ]);
    expect(shape('.space 8192\n.data 0x10011000\n.byte 2')).toEqual([
      [0, 0, 4096],
      [4096, 1, 4096],
    ]);
  });

  it('reserves .extern, .comm and .lcomm after the other data', () => {
    const image = withData('P = c\n.extern e 6\n.comm c, 4, 16\n.lcomm l 1\np: .word P');
    const offsets = ['p', 'e', 'c', 'l'].map((name) => addressOf(image, name) - 0x10010000);
    expect(offsets).toEqual([0, 4, 16, 20]);
    expect(image.segments[1].bytes[0]).toBe(16);
  });
});

describe('labels', () => {
  it('may look like almost anything', () => {
    const names = ['add', 'a.b', '.L2', '$L3', '$loop', '2nd', 'größe', 'constructor', '__proto__'];
    const jumps = code(names.map((name) => `${name}: j ${name}`).join('\n'));
    expect(jumps).toEqual(
      names.map((_, i) => `j 0x004000${(4 * i).toString(16).padStart(2, '0')}`),
    );
  });

  it('may be numbers, which are used again and again', () => {
    expect(code('1: j 1f\n1: j 1b\nj 1f\n1: j 2\n2: nop').slice(0, 4)).toEqual([
      'j 0x00400004',
      'j 0x00400004',
      'j 0x0040000c',
      'j 0x00400010',
    ]);
  });
});

describe('the start of a program', () => {
  it.each([
    ['nop\nnop', {}, 0],
    ['nop\nmain: nop', {}, 4],
    ['nop\nmain: nop\n__start: nop', {}, 8],
    ['nop\nmain: nop\ntest: nop', { entry: 'test' }, 8],
    ['nop\nMain: nop', {}, 0],
    ['.GLOBL MAIN\nNOP\nMAIN: NOP', {}, 4],
    ['.text 0x00400100\n.asciiz "abc"\nnop', {}, 0x104],
  ])('%j %j', (source, options, offset) => {
    expect(assemble(source, options).entry).toBe(0x00400000 + offset);
  });
});

describe('a file as people save it', () => {
  const clean = '.data\ns: .asciiz "café"\n.text\nmain: la $a0, s\n';
  it.each([
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['a mark in a string', `\ufeff${clean}`],
    ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['Latin-1', Buffer.from(clean, 'latin1')],
  ])('%s', (_, text) => expect(assemble({ name: 'program.s', text })).toEqual(assemble(clean)));
});

it('reads the bundled sys.inc as it would read its text', () => {
  const names = [...SYS_INC.matchAll(/^\w+/gm)].join(', ');
  expect(dataWords(`.include "sys.inc"\n.word ${names}`)).toEqual(
    dataWords(`${SYS_INC}.word ${names}`),
  );
  const twice = '.include "sys.inc"\n'.repeat(2);
  expect(dataWords(`${twice}.word SYS_FORK, MAP_SHARED, COUNTER_MAJOR_FAULTS`)).toEqual([
    100, 4, 2,
  ]);
});

it('lists addresses, words and real instructions beside the source', () => {
  const { listing } = assembleInFull(
    '.data\nn: .half 258\n.text\nmain: blt $t0, 9, main # \x1b[2J',
  );
  expect(listing().replace(/ +/g, ' ').split('\n')).toEqual([
    'program.s',
    '0x10010000 02 01 2 n: .half 258',
    '0x00400000 29010009 slti $at, $t0, 9 4 main: blt $t0, 9, main # ?[2J',
    '0x00400004 1420fffe bne $at, $zero, main',
    '',
    'Symbols',
    '0x00400000 local main',
    '0x10010000 local n',
    '',
  ]);
});
