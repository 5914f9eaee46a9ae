import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { readElf } from '../../src/isa/elf-read.js';
import { writeElf } from '../../src/isa/elf-write.js';

const SOURCE = `
        .globl main
helper: jr    $ra
again:
main:   lw    $t0, größe
        .data
        .byte 1
gap:    .space 5000
größe:  .word 7
        .space 100
end:`;

const image = assemble({ name: 'p', text: SOURCE });

it.each([false, true])('reads back the image that it wrote, with delaySlots %s', (delaySlots) => {
  expect(readElf(writeElf({ ...image, delaySlots }), 'folder/p')).toEqual({ ...image, delaySlots });
});

it('does not store zero-filled data', () => {
  expect(writeElf(assemble('nop\n.data\n.space 100000000\n.word 1')).length).toBeLessThan(20_000);
});

describe('refuses by name', () => {
  /** Offsets are those of the System V ABI; the first program header is at 52, the second at 84. */
  function patched(offset, ...bytes) {
    const file = writeElf(image);
    file.set(bytes, offset);
    return file;
  }

  function replaced(text, replacement) {
    return patched(Buffer.from(writeElf(image)).indexOf(text), ...Buffer.from(replacement));
  }

  it.each([
    ['is not an ELF file', patched(0, 0)],
    ['is for x86-64', patched(18, 62)],
    ['is for architecture 99', patched(18, 99)],
    ['is for 64-bit MIPS', patched(4, 2)],
    ['is for big-endian MIPS', patched(5, 2, ...Array(12).fill(0), 0, 8)],
    ['uses MIPS32 release 6', patched(39, 0x90)],
    ['is an object file', patched(16, 1)],
    ['is a shared library', patched(16, 3, 0, 8, 0, 1, 0, 0, 0, 0, 0, 0, 0)],
    ['cannot be given to an interpreter', patched(84, 3)],
    ['starts at 0x10010000', patched(24, 0, 0, 1, 0x10)],
    ['has a segment at 0x70010000', patched(84 + 11, 0x70)],
    ['two segments overlap', patched(84 + 8, 4, 0, 0x40, 0)],
    ['a later version of pagewalk', replaced('"version":1', '"version":2')],
    ['its .debug_pagewalk section is not valid', replaced('"file":0', '"file":9')],
  ])('a file that %s', (words, file) => {
    const refusal = { kind: 'data', message: expect.stringMatching(`^p.elf .*${words}`) };
    expect(() => readElf(file, 'p.elf')).toThrow(expect.objectContaining(refusal));
  });

  it('a file cut short anywhere', () => {
    const file = writeElf(image);
    for (let length = 4; length < file.length; length += 13) {
      expect(() => readElf(file.subarray(0, length), 'p.elf')).toThrow('p.elf is truncated');
    }
  });
});
