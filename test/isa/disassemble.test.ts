import { expect, it } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { disassemble } from '../../src/isa/disassemble.js';
import { wordsOf } from '../assembler/helpers.js';
import { realInstructions } from './instructions.js';

it.each([
  [0x00000000, 'nop'],
  [0x27bdffe0, 'addiu $sp, $sp, -32'],
  [0xafbf001c, 'sw $ra, 28($sp)'],
  [0x3c011001, 'lui $at, 0x1001'],
  [0x00041080, 'sll $v0, $a0, 2'],
  [0x1440fffd, 'bne $v0, $zero, 0x003ffff8'],
  [0x0c100004, 'jal 0x00400010'],
  [0x004001f4, 'teq $v0, $zero, 7'],
  [0x46020800, 'add.s $f0, $f1, $f2'],
  [0x00221a02, 'rotr $v1, $v0, 8'],
  [0x00421a02, '.word 0x00421a02'],
  [0x46220800, '.word 0x46220800'],
])('%d is %s', (word, text) => expect(disassemble(word, 0x00400000)).toBe(text));

it('names targets by label', () => {
  const image = assemble('nop\nloop: nop\nnop');
  expect(disassemble(0x08100001, 0x00400000, image)).toBe('j loop');
  expect(disassemble(0x10000001, 0x00400000, image)).toBe('beq $zero, $zero, loop+4');
});

it('writes source that assembles to the same words', () => {
  const words = (source) => wordsOf(assemble(source).segments[0].bytes);
  const original = words(realInstructions(10).join('\n'));
  const source = original.map((word, index) => disassemble(word, 0x00400000 + 4 * index));
  expect(words(source.join('\n'))).toEqual(original);
});
