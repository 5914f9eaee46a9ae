import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { problems } from './helpers.js';

const files = (...texts) => texts.map((text, index) => ({ name: `${'abc'[index]}.s`, text }));

function warnings(program, options = {}) {
  const heard = [];
  const onWarning = ({ file, line, message }) => heard.push(`${file}:${line}: ${message}`);
  assemble(program, { ...options, onWarning });
  return heard.map((text) => text.replace(/\. Files given.*/, ''));
}

describe('files that are several programs', () => {
  const rival = 'this main is not the one that runs; the program starts at';
  const apart = 'nothing can call this file, which has no .globl; the program starts at';

  it.each([
    [
      ['main: nop', '\nmain: nop', 'main: nop'],
      {},
      [`b.s:2: ${rival} a.s:1`, `c.s:1: ${rival} a.s:1`],
    ],
    [['main: nop', '.globl main\nmain: nop'], {}, [`a.s:1: ${rival} b.s:2`]],
    [['main: nop', '__start: nop'], {}, [`a.s:1: ${rival} b.s:1`]],
    [['go: nop', 'go: nop'], { entry: 'go' }, [`b.s:1: ${rival.replace('main', 'go')} a.s:1`]],
    [['nop', 'nop'], {}, [`b.s:1: ${apart} a.s:1`]],
    [['nop', 'main: nop'], {}, [`a.s:1: ${apart} b.s:1`]],
  ])('are warned of, and refused in grading: %j', (texts, options, expected) => {
    expect(warnings(files(...texts), options)).toEqual(expected);
    expect(() => assemble(files(...texts), { ...options, oneProgram: true })).toThrow(
      'run separate programs one at a time',
    );
  });

  it.each([
    [['main: jal f', '.globl f\nf: jr $ra'], {}],
    [['__start: jal main', '.globl main\nmain: jr $ra'], {}],
    [['main: nop', '.data\n.word 1'], {}],
    [['test: jal f', '.globl f\nmain: nop\nf: jr $ra'], { entry: 'test' }],
  ])('are told from one program in several files: %j', (texts, options) => {
    expect(warnings(files(...texts), { ...options, oneProgram: true })).toEqual([]);
  });
});

it('warns of an entry label that is declared and never defined', () => {
  expect(warnings('.globl main\nf: jr $ra\nmian: nop')).toEqual([
    'program.s:1: there is no label main to start at; did you mean mian?',
  ]);
  expect(warnings(files('.globl main, f\nf: jr $ra', '.globl main\nmain: jal f'))).toEqual([]);
});

it('says once that a file is in another language', () => {
  const c = '#include <stdio.h>\nint main(void) {\n  puts("hi");\n  return 0;\n}\n';
  for (const name of ['hello.c', 'HELLO.C', 'pasted.s'])
    expect(problems({ name, text: c })).toEqual([
      expect.stringMatching(/^0:0: this is C source, not MIPS assembly/),
    ]);
  expect(problems({ name: 'a.py', text: 'def f():\n  pass' })).toEqual([
    '0:0: this is Python source, not MIPS assembly',
  ]);
  expect(problems({ name: 'misnamed.c', text: 'main: nop' })).toEqual([]);
});
