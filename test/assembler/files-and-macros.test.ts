import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { sourceLineAt } from '../../src/isa/image.js';
import { code, dataWords, including, problems } from './helpers.js';

describe('macros', () => {
  it('take any operand, with or without parentheses and commas', () => {
    const macro = '.macro copy (%to, %from)\nlw %to, %from\n.end_macro\n';
    const uses = ['copy($t0, 4($sp))', 'copy ($t0 4($sp))', 'copy $t0, 2+2($sp)'];
    expect(code(macro + uses.join('\n'))).toEqual(uses.map(() => 'lw $t0, 4($sp)'));
  });

  it('are told apart by their number of arguments', () => {
    const source = '.macro f\nnop\n.end_macro\n.macro f $n\nli $t0, $n\n.end_macro\nf\nf()\nf(3)';
    expect(code(source)).toEqual(['nop', 'nop', 'addiu $t0, $zero, 3']);
  });

  it('may hold data, and take a string that looks like syntax', () => {
    const image = assemble(
      '.macro say(%s)\n.data\ntext: .asciiz %s\n.text\nla $a0, text\n.end_macro\nsay("#%s, text")\nsay("b")',
    );
    expect(Buffer.from(image.segments[1].bytes).toString()).toBe('#%s, text\0b\0');
    expect(image.segments[0].bytes[12]).toBe(10);
  });

  it('take a negative number with no comma before it', () => {
    const pair = '.macro w(%a %b)\n.word %a, %b\n.end_macro\n';
    expect(dataWords(`${pair}w(6 -1)\nw 6 - 1, 2`)).toEqual([6, -1, 5, 2]);
  });

  it('may have parameters named like aliases', () => {
    const source = '.eqv x $t0\n.eqv $y $t1\n.macro m(%x, $y)\nadd x, %x, $y\n.end_macro\nm($y, x)';
    expect(code(source)).toEqual(['add $t0, $t1, $t0']);
  });

  it('take the name of another macro', () => {
    const source =
      '.macro body\nnop\n.end_macro\n.macro twice(%m)\n%m\n%m()\n.end_macro\ntwice(body)';
    expect(code(source)).toEqual(['nop', 'nop']);
  });

  it("keep their own labels apart from an argument's", () => {
    const source = '.macro go(%to)\nj done\nj %to\ndone: .end_macro\ndone: go(done)\nnop';
    expect(code(source)).toEqual(['j 0x00400008', 'j 0x00400000', 'nop']);
  });

  it('may be named, or have a label named, like an instruction', () => {
    const source = '.macro move(%a, %b)\nb: move %b, %a\nb b\n.end_macro\nmove($t0, $t1)';
    expect(code(source)).toEqual(['addu $t1, $t0, $zero', 'beq $zero, $zero, 0x00400000']);
  });

  it('give their code the line that used them', () => {
    const image = assemble('.macro two\nnop\nnop\n.end_macro\nnop\n  two # here');
    expect(sourceLineAt(image, 0x00400008)).toEqual({
      file: 'program.s',
      line: 6,
      text: 'two # here',
    });
  });
});

describe('.include', () => {
  it('shares macros, constants and labels with the file that includes', () => {
    const files = {
      'a.inc': '.include "b.inc"\n.eqv R $t3',
      'b.inc': '.macro m\nli R, N\n.end_macro',
    };
    expect(code('N = 5\n.include "a.inc"\nm', including(files))).toEqual(['addiu $t3, $zero, 5']);
  });

  it("prefers the user's own sys.inc", () => {
    const options = including({ 'sys.inc': 'SYS_FORK = 1' });
    expect(dataWords('.include "sys.inc"\n.word SYS_FORK', options)).toEqual([1]);
  });

  it('names a cycle', () => {
    const options = including({ a: '.include "b"', b: '.include "a"' });
    expect(problems('.include "a"', options)).toEqual(['1:10: a includes itself, through b']);
  });

  it('stops at a missing file, without the errors that would follow', () => {
    expect(problems('.include "m.asm"\nprint(1)')).toEqual(['1:10: cannot find m.asm to include']);
  });
});

describe('several files', () => {
  const files = (...texts) => texts.map((text, i) => ({ name: `${'ab'[i]}.s`, text }));

  it('keep their labels to themselves, unless they are global', () => {
    const program = files('loop: j loop\njal f\n.data', '.globl f\nloop: j loop\nf: nop');
    expect(code(program)).toEqual(['j 0x00400000', 'jal 0x0040000c', 'j 0x00400008', 'nop']);
  });

  it('start at the global main', () => {
    expect(assemble(files('main: nop', '.globl main\nmain: nop')).entry).toBe(0x00400004);
  });

  it('share one .extern, or the label that it declares', () => {
    const sizes = (second) => assemble(files('.extern n 8\nlw $t0, n', second)).segments[1].size;
    expect(sizes('.extern n 8\nsw $t0, n')).toBe(8);
    expect(sizes('.data\n.extern n 4\nn: .word 1')).toBe(4);
    expect(sizes('.data\n.globl n\nn: .word 1')).toBe(4);
  });

  it('say how to reach a label in another', () => {
    expect(problems(files('jal f', 'f: nop'))).toEqual([
      '1:5: undefined name f; add .globl f to b.s, which defines it',
    ]);
  });

  it('may not both define one global', () => {
    expect(problems(files('.globl f\nf: nop', '.globl f\nf: nop'))).toEqual([
      '1:8: the global f is also defined at a.s:2',
    ]);
  });
});

describe('defines', () => {
  it('replace a constant, and whatever is made from it', () => {
    const defines = { N: 5, K: '1 << 4' };
    expect(dataWords('N = 1\n.eqv K 2\nM = N + K\n.word M', { defines })).toEqual([21]);
  });

  it('supply a name that the source only uses', () => {
    expect(dataWords('.word 7:N', { defines: { N: 2 } })).toEqual([7, 7]);
  });

  it('replace a .eqv of text', () => {
    expect(code('.eqv R $t0\njr R', { defines: { R: '$t1' } })).toEqual(['jr $t1']);
  });

  it.each([
    [{ defines: { PAGE: 1 } }, '-D PAGE: the program has no constant PAGE; did you mean PAGES?'],
    [{ defines: { main: 1 } }, '-D main: the program has no constant main'],
    [
      { defines: { PAGES: '1 +' } },
      '-D PAGES=1 +: expected NAME=VALUE, with a number or an expression',
    ],
    [{ entry: 'mian' }, '--entry mian: the program has no such label; did you mean main?'],
  ])('are bad usage when they do not suit: %j', (options, message) => {
    const attempt = () => assemble('PAGES = 4\nmain: nop', options);
    expect(attempt).toThrow(expect.objectContaining({ kind: 'usage', message }));
  });
});
