import { expect, it } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { readElf } from '../../src/isa/elf-read.js';
import { writeElf } from '../../src/isa/elf-write.js';
import { sourceLineAt, symbolAt } from '../../src/isa/image.js';
import { addressOf, code, dataBytes, problems, wordsOf } from './helpers.js';

it.each([
  ['.float 1.5, -2 1e-1 -.5', [0x3fc00000, 0xc0000000, 0x3dcccccd, 0xbf000000]],
  [
    '.float 2.5E+1f:2\n.5, 0x10, -0.0',
    [0x41c80000, 0x41c80000, 0x3f000000, 0x41800000, 0x80000000],
  ],
  ['.byte 1\n.double 0.1, Infinity', [1, 0, 0x9999999a, 0x3fb99999, 0, 0x7ff00000]],
  [
    'A = -1.5\n.eqv B 1e-1\n.eqv C 2.0\nN = 3\n.float -A, B, C, N * 2',
    [0x3fc00000, 0x3dcccccd, 0x40000000, 0x40c00000],
  ],
])('stores %j', (source, words) => expect(wordsOf(dataBytes(source))).toEqual(words));

it.each([
  ['l.s $f1, 4($sp)', 'lwc1 $f1, 4($sp)'],
  ['s.d $f2, 0x10010008', 'lui $at, 0x1001; sdc1 $f2, 8($at)'],
  ['li.s$f0, -1.5', 'lui $at, 0xbfc0; mtc1 $at, $f0'],
  ['li.d $f2, 1', 'mtc1 $zero, $f2; lui $at, 0x3ff0; mtc1 $at, $f3'],
  ['mfc1.d $t0, $f4', 'mfc1 $t0, $f4; mfc1 $t1, $f5'],
  ['mtc1 $t0, $12', 'mtc1 $t0, $f12'],
  ['c.lt.s 2, $f0, $f1; movt $t0, $t1', 'c.lt.s $fcc2, $f0, $f1; movt $t0, $t1'],
  [
    'mfc0 $k0, EPC; mtc0 $k0, $entrylo; mfc0 $k1, c0_vaddr',
    'mfc0 $k0, $14; mtc0 $k0, $2; mfc0 $k1, $8',
  ],
])('%s is %s', (source, real) => expect(code(source).join('; ')).toBe(real));

it.each([
  ['add.s $f0, $t0, $f1', '1:12: expected a floating-point register'],
  ['add $t0, $t1, $f1', '1:15: expected a register or a number'],
  ['mov.s $f0, $f32', '1:12: unknown register $f32; the last is $f31'],
  ['li $t0, 1.5', '1:9: expected a whole number, not 1.5'],
  ['li.s $f0, 1e39', '1:11: 1e+39 is too large for single precision'],
  ['a: li.d $f0, a', '1:14: expected a number, such as 1.5, not a label'],
  ['a: bc1t 8, a', '1:9: expected a number from 0 to 7'],
  ['ext $t0, $t1, 30, 3', '1:19: the number of bits must be from 1 to 2'],
  ['.ktext 0x400000', '1:8: the ktext segment lies from 0x80000000'],
  ['nop\n.kdata\nnop', '3:1: an instruction among the data; put .ktext before it'],
])('refuses %j', (source, message) => expect(problems(source)[0]).toContain(message));

it("keeps a handler's code and data apart, with their labels and lines", () => {
  const source = `.ktext 0x80000080\nmod: eret\n.kdata\nsaved: .word 7\n.ktext 0x80000000\nj mod
    .text\nnop\n.comm shared, 4`;
  const image = assemble(source);
  const places = (segments) => segments.map(({ address, executable }) => [address, executable]);
  expect(places(image.segments)).toEqual([
    [0x400000, true],
    [0x10010000, false],
  ]);
  expect(places(image.kernelSegments)).toEqual([
    [0x80000000, true],
    [0x80000080, true],
    [0x90000000, false],
  ]);
  expect([image.entry, addressOf(image, 'saved')]).toEqual([0x400000, 0x90000000]);
  expect([symbolAt(image, 0x80000080), sourceLineAt(image, 0x80000000).line]).toEqual(['mod', 6]);
  expect(readElf(writeElf(image), image.name)).toEqual(image);
  expect(assemble('.ktext\neret', { handlerOnly: true }).segments).toEqual([]);
});
