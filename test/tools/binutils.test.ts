import { expect, it } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { disassemble } from '../../src/isa/disassemble.js';
import { readElf } from '../../src/isa/elf-read.js';
import { writeElf } from '../../src/isa/elf-write.js';
import { INSTRUCTIONS } from '../../src/isa/instructions.js';
import { hex } from '../../src/support/format.js';
import { wordsOf } from '../assembler/helpers.js';
import { encodingSpace, realInstructions } from '../isa/instructions.js';
import { workshop } from './toolchain.js';

const { gnu, gnuBuild, write, read } = workshop();

const LINES = realInstructions(20);
const image = assemble(LINES.join('\n'));
const words = wordsOf(image.segments[0].bytes);

it('encodes every real instruction as GNU as does', () => {
  gnuBuild(`__start:\n${LINES.join('\n').replaceAll('rfe', '.set mips1; rfe; .set mips0')}`);
  gnu('objcopy', '-O', 'binary', '-j', '.text', 'a.elf', 'a.bin');
  const theirs = wordsOf(read('a.bin'));
  expect(LINES.map((line, i) => `${line} ${hex(words[i])}`)).toEqual(
    LINES.map((line, i) => `${line} ${hex(theirs[i])}`),
  );
});

const KNOWN = new Set(INSTRUCTIONS.map(({ mnemonic }) => mnemonic));

it('disassembles every encoding as objdump does, or not at all', () => {
  const space = [...words, ...encodingSpace()];
  write('words.bin', new Uint8Array(Uint32Array.from(space).buffer));
  const options =
    '-D -z -b binary -m mips:isa32r2 -EL -M no-aliases,cp0-names=numeric,hwr-names=numeric';
  const dump = gnu('objdump', ...options.split(' '), 'words.bin');
  const theirs = [...dump.matchAll(/^ +[\da-f]+:\t\w+ \t(.*)$/gm)].map(([, text]) =>
    text
      .replace(/^(divu?)\tzero,/, '$1\t')
      .replace(/^(jalr\S*)\t(\w+)$/, '$1\tra,$2')
      .replace(/^neg(u?)\t(\w+),/, 'sub$1\t$2,zero,')
      .replace(/^ror/, 'rotr')
      .replace(/^(cl[zo]\t\w+) or \w+/, '$1'),
  );
  const plain = (text) =>
    text
      .replaceAll('s8', 'fp')
      .replace(/,? ?\$fcc0/, '')
      .replace(/0x\w+/g, (n) => Number(BigInt.asUintN(32, BigInt(n))))
      .match(/[-.\w]+/g)
      .join(' ');
  const differences = space.flatMap((word, index) => {
    const [ours, other] = [disassemble(word, 4 * index), theirs[index]].map(plain);
    const [name] = other.split(' ');
    if (ours === other || word === 0 || ours === 'rfe') return [];
    // A double in an odd register, a bit field past bit 31, another bank of registers.
    const isUndefined =
      /^(ext|ins|m[ft]c0) | ac\d/.test(other) || /(\.d|dx?c1|hc1)\b.* f\d*[13579]\b/.test(other);
    if (ours.startsWith('.word') && (!KNOWN.has(name) || isUndefined)) return [];
    // objdump has its own names for these operands.
    if (ours.split(' ')[0] === name && /^(c[ft]c1|cl[zo])$/.test(name)) return [];
    return `${hex(word)}: ${ours}, not ${other}`;
  });
  expect([theirs.length, differences]).toEqual([space.length, []]);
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
  ['is a shared library', ['-KPIC'], ['-shared', '-e', '0']],
  ['is for big-endian MIPS', ['-EB'], ['-EB']],
  ['is for 64-bit MIPS', ['-64', '-mips64'], ['-m', 'elf64ltsmip']],
  ['uses 64-bit floating-point registers', ['-mips32r2', '-mfp64'], []],
  ["uses IEEE 754-2008's NaNs", ['-mnan=2008'], []],
  ['uses MIPS32 release 6', ['-mips32r6'], []],
])('refuses a real file that %s', (words, asFlags, ldFlags) => {
  write('b.s', '.globl __start\n__start: nop\n');
  gnu('as', ...asFlags, '-o', 'b.o', 'b.s');
  if (ldFlags) gnu('ld', ...ldFlags, '-o', 'b.elf', 'b.o');
  expect(() => readElf(read(ldFlags ? 'b.elf' : 'b.o'), 'b')).toThrow(`b ${words}`);
});
