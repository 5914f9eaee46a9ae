import { expect, it } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { disassemble } from '../../src/isa/disassemble.js';
import { readElf } from '../../src/isa/elf-read.js';
import { writeElf } from '../../src/isa/elf-write.js';
import { hex } from '../../src/support/format.js';
import { wordsOf } from '../assembler/helpers.js';
import { realInstructions } from '../isa/instructions.js';
import { workshop } from './toolchain.js';

const { gnu, gnuBuild, write, read } = workshop();

const LINES = realInstructions(40);
const image = assemble(LINES.join('\n'));
const words = wordsOf(image.segments[0].bytes);

it('encodes every real instruction as GNU as does', () => {
  gnuBuild(`__start:\n${LINES.join('\n')}`);
  gnu('objcopy', '-O', 'binary', '-j', '.text', 'a.elf', 'a.bin');
  const theirs = wordsOf(read('a.bin'));
  expect(LINES.map((line, i) => `${line} ${hex(words[i])}`)).toEqual(
    LINES.map((line, i) => `${line} ${hex(theirs[i])}`),
  );
});

it('disassembles as objdump does', () => {
  write('p.elf', writeElf(image));
  const dump = gnu('objdump', '-d', '-z', '-M', 'no-aliases', 'p.elf');
  const theirs = [...dump.matchAll(/^ +[\da-f]+:\t\w+ \t(.*)$/gm)].map(([, text]) =>
    text
      .replace(/[\da-f]+ <(.*)>/, '$1')
      .replace(/^(divu?)\tzero,/, '$1\t')
      .replace(/^jalr\t(\w+)$/, 'jalr\tra,$1')
      .replace(/^neg(u?)\t(\w+),/, 'sub$1\t$2,zero,')
      .replace('s8', 'fp'),
  );
  const ours = words.map((word, i) =>
    word ? disassemble(word, 0x400000 + 4 * i, image) : 'sll zero, zero, 0',
  );
  const plain = (text) =>
    text
      .replaceAll('s8', 'fp')
      .replace(/0x\w+/g, (n) => Number(n))
      .match(/[-\w]+/g)
      .join(' ');
  expect(ours.map(plain)).toEqual(theirs.map(plain));
});

const PROGRAM = assemble(
  '.globl main\nmain: nop\n.data\nn: .word 0x64636261\ngap: .space 4096\nz: .byte 1',
);

it('writes ELF in which the GNU tools find nothing amiss', () => {
  write('p.elf', writeElf(PROGRAM));
  expect(gnu('readelf', '--all', '--wide', 'p.elf')).toContain('mips32');
  expect(gnu('objdump', '-s', '-j', '.data', 'p.elf')).toMatch(/10010000 61626364 +abcd/);
  expect(gnu('nm', '-n', 'p.elf').trim().split('\n')).toEqual([
    '00400000 T main',
    '10010000 d n',
    '10010004 b gap',
    '10011004 d z',
  ]);
});

it('loses only the source and the labels to strip', () => {
  write('p.elf', writeElf(PROGRAM));
  gnu('strip', 'p.elf');
  expect(readElf(read('p.elf'), PROGRAM.name)).toEqual({
    ...PROGRAM,
    symbols: [],
    sources: [],
    lines: [],
  });
});

it.each([
  ['is an object file', [], undefined],
  ['is dynamically linked', ['-KPIC'], ['-shared']],
  ['is for big-endian MIPS', ['-EB'], ['-EB']],
  ['is for 64-bit MIPS', ['-64', '-mips64'], ['-m', 'elf64ltsmip']],
  ['uses MIPS32 release 6', ['-mips32r6'], []],
])('refuses a real file that %s', (words, asFlags, ldFlags) => {
  write('b.s', '.globl __start\n__start: nop\n');
  gnu('as', ...asFlags, '-o', 'b.o', 'b.s');
  if (ldFlags) gnu('ld', ...ldFlags, '-o', 'b.elf', 'b.o');
  expect(() => readElf(read(ldFlags ? 'b.elf' : 'b.o'), 'b')).toThrow(`b ${words}`);
});
