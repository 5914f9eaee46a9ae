import { expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { bundled, changed } from '../handler/helpers.js';
import { counts, terminal, THREE_PAGES } from './helpers.js';

const options = { handler: bundled('full.s'), settings: { frames: 3 } };
const lineOf = (text) =>
  options.handler.images[4096].sources[0].lines.findIndex((line) => line.includes(text)) + 1;

it('steps over the handler by instructions, and into it by moments', () => {
  const { type } = terminal(THREE_PAGES, options);
  expect(type('step')).toMatch(/test.s:7/);
  expect(type('start', 'kstep')).toMatch(/Read miss on 0x00400000: TLBL traps to the handler/);
  expect(type('where')).toMatch(/full.s:\d+ +miss: +lui.*\n=> 0x80000000 <miss>: +lui/);
  expect(type('next')).toMatch(/runs miss: lui[^]*\$k1 =\s+0x90040000/);
  expect(type('p/x $k1')).toBe('0x90040000\n');
  expect(type('p/x $pc')).toBe('0x80000004\n');
  expect(type('list')).toMatch(/=> +\d+ +lw +\$k1, %lo\(page_directory\)/);
  expect(type('step 2')).toMatch(/=> 0x8000000c <miss\+12>/);
  expect(type('reverse-step', 'reverse-step', 'step')).toMatch(/=> 0x80000008 <miss\+8>/);
  expect(type('finish')).toMatch(/hands over to the kernel, after 10 instructions/);
});

it('breaks at its labels and lines, and shows coprocessor 0 and the core map as they change', () => {
  const { type } = terminal(THREE_PAGES, options);
  expect(type('break store')).toMatch(/<store>, full.s/);
  expect(type('continue')).toMatch(/Breakpoint 1[^]*store: +andi/);
  expect(type('p $BadVAddr')).toMatch(/0x10010000/);
  expect(type('p $cause')).toMatch(/code 3, TLBS/);
  expect(type('p $EntryHi')).toMatch(/page 0x10010000, id 0/);
  expect(type('p $EntryLo')).toMatch(/frame 1, valid, writable/);
  expect(type('x/2xb core_map')).toMatch(/0x01 +0x03/);
  type('delete', `break full.s:${lineOf('insert: tlbwr')}`, 'continue');
  expect(type('info tlb')).not.toMatch(/0x10010/);
  expect(type('kstep', 'info tlb')).toMatch(/0x10010.*read, write/);
  expect(type('reverse-kstep', 'info tlb')).not.toMatch(/0x10010/);
});

it('catches its entry, and goes back to one', () => {
  const { type } = terminal(THREE_PAGES, options);
  expect(type('catch handler', 'continue 3')).toMatch(/Write miss on 0x10010000/);
  expect(type('reverse-continue')).toMatch(/Read miss on 0x00400000[^]*/);
  expect(type('p/x $pc')).toBe('0x80000000\n');
});

it('ends with the counts of a plain run, or with the slip', () => {
  const { debug, type } = terminal(THREE_PAGES, options);
  type('kstep 500', 'x/xw core_map', 'reverse-kstep 30', 'continue');
  expect(counts(debug.run.system.report())).toEqual(counts(run(debug.image, options)));
  const { handler, line } = changed([['insert: tlbwr', 'insert: li $s3, 1 # here\n tlbwr']]);
  expect(terminal(THREE_PAGES, { handler }).type('continue')).toMatch(
    `h.s:${line}: this changes $s3`,
  );
});
