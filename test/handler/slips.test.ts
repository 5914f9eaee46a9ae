/** Each slip ends the run as a mistake in the user's file, and names the line marked `# here`. */
import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { build, example, shown } from '../guest.js';
import { bundled, changed } from './helpers.js';

const BITS = example('bits.s');
const FORK = example('fork.s');
const settings = { frames: 3 };

function failure(image, options) {
  try {
    run(image, { settings, ...options });
  } catch (error) {
    return error;
  }
  throw new Error('the run did not fail');
}

const beforeInsert = (text) => [['insert: tlbwr', `insert: ${text}\n tlbwr`]];
const insertWith = (text) => [['insert: tlbwr', `insert: ${text}\n tlbwr # here`]];
const flip = (register, bits) =>
  `mfc0 $k0, ${register}\n xori $k0, $k0, ${bits}\n mtc0 $k0, ${register}`;
const NO_REFUSAL = [/beqz +\$k0, page_fault +# copy.*/, ''];

it.each([
  [
    '$at, through a pseudo-instruction',
    beforeInsert('lw $k0, page_directory # here'),
    /changes \$at.*pseudo/,
  ],
  ['another register', beforeInsert('li $s3, 5 # here\n addiu $s3, $s3, 1'), /changes \$s3/],
  ['LO', beforeInsert('li $k0, 3\n mult $k0, $k0 # here'), /changes LO/],
  ['$ra', beforeInsert('jal 1f # here\n1: nop'), /changes \$ra/],
  [
    'a register, on the way to the kernel',
    [[/miss: .*/, 'miss: li $t0, 1 # here\n j page_fault']],
    /changes \$t0/,
  ],
  ['no return', [[/tlbwi .*\n +eret/, 'tlbwi # here']], /does not return/],
  ['an endless loop', beforeInsert('b insert # here'), /does not return.*looping/],
  [
    'a return past the instruction',
    [[/eret +#.*/, 'mfc0 $k0, EPC\n addiu $k0, $k0, 4\n mtc0 $k0, EPC\n eret # here']],
    /has not run yet/,
  ],
  ['jr with no rfe', [[/eret +#.*/, 'mfc0 $k0, EPC\n jr $k0 # here']], /still in kernel mode/],
  ['a jump to nowhere', beforeInsert('li $k0, 0x80000800\n jr $k0 # here'), /has no code/],
  [
    'a miss inside it',
    [[/lui +\$k0, %hi\(PHYSICAL\).*\n.*\n.*/, 'lw $k1, 0($k1) # here']],
    /miss inside the handler.*add PHYSICAL/,
  ],
  ['a duplicate entry', [[/tlbwi .*/, 'tlbwr # here']], /duplicate TLB entry/],
  [
    'tlbwi after a probe that failed',
    [['insert: tlbwr', 'insert: tlbp\n tlbwi # here']],
    /needs tlbwr/,
  ],
  ['a wrong frame', insertWith(flip('EntryLo', 0x1000)), /wrong frame.*page table has it in frame/],
  ['a page that is not present', insertWith(flip('EntryHi', 0x8000)), /wrong frame.*not present/],
  ['a wrong address space', insertWith(flip('EntryHi', 0x40)), /wrong address space/],
  ['a global entry', insertWith(flip('EntryLo', 0x100)), /wrong address space.*G/],
  ['a write allowed to code', insertWith(flip('EntryLo', 0x400)), /allows a write.*read-only/],
  [
    'a store to the page table',
    [[/lw +\$k0, 0\(\$k1\)/, 'sw $k0, 0($k1) # here']],
    /page table; a handler may change only/,
  ],
  ['a store to its own code', beforeInsert('lui $k0, 0x8000\n sw $0, 0($k0) # here'), /in \.ktext/],
  [
    'a store past the core map',
    beforeInsert('la $k0, core_map\n sb $0, 100($k0) # here'),
    /past the end of the core map/,
  ],
  [
    "another frame's bits",
    beforeInsert('la $k0, core_map\n li $k1, 1\n sb $k1, 2($k0) # here'),
    /wrong frame.*frame 2/,
  ],
  [
    'a dirty bit wiped',
    [[/ori +\$k0, \$k0, FRAME_USED.*\n.*/, 'li $k0, 1\n sb $k0, %lo(core_map)($k1) # here']],
    /lost write/,
  ],
  [
    'no entry',
    [[/insert: tlbwr\n.*/, 'insert: eret # here']],
    /never gets through.*without having written/,
  ],
  [
    'a read-only entry for a store',
    [[/tlbwi .*/, `${flip('EntryLo', 0x400)}\n tlbwi # here`]],
    /never gets through.*leaves D/,
  ],
  [
    'one slot for all',
    [['insert: tlbwr', 'insert: mtc0 $0, Index\n tlbwi # here']],
    /never gets through.*replaces another/,
  ],
  ['a system call', beforeInsert('syscall # here'), /cannot make a system call/],
  ['an overflow', beforeInsert('lui $k0, 0x7fff\n add $k0, $k0, $k0 # here'), /overflow/],
  ['floating point', beforeInsert('mtc1 $k0, $f0 # here'), /floating point/],
])('%s', (_, edits, message) => {
  const { handler, line } = changed(edits);
  const error = failure(BITS, { handler });
  expect(error.kind).toBe('data');
  expect(error.message).toMatch(message);
  expect(error.message).toMatch(new RegExp(`^h.s:${line}: .*\n.*# here.*\nThe trap was`));
});

it('a write allowed to a copy-on-write page', () => {
  const { handler, line } = changed([
    [/store: +andi.*/, `store: ori $k0, $k1, TLB_WRITABLE\n mtc0 $k0, EntryLo`],
    NO_REFUSAL,
    ['insert: tlbwr', 'insert: tlbwr # here'],
  ]);
  const { message } = failure(FORK, { handler, settings: {} });
  expect(message).toMatch(new RegExp(`^h.s:${line}: this allows a write.*copy-on-write`));
});

it('a handler that knows only 4 KiB pages is told so', () => {
  const { handler } = changed([[/TABLE_BYTES = .*/, 'TABLE_BYTES = 4096']], { pageSize: 16384 });
  const { warnings } = run(build('main: sw $0, 0($gp)'), {
    handler,
    settings: { pageSize: 16384 },
  });
  expect(warnings).toEqual([
    expect.stringMatching(/page is present.*pages are 16 KiB.*PAGE_SHIFT/),
  ]);
});

describe.each([
  [
    'dirty',
    [
      [/bnez +\$k0, insert +# dirty.*/, 'b insert'],
      ['insert: tlbwr', 'insert: tlbwr # here'],
    ],
  ],
  [
    'dirty',
    [
      [/sb .*both bits/, ''],
      [/tlbwi .*/, 'tlbwi # here'],
    ],
  ],
  [
    'use',
    [
      [/ori +\$k0, \$k0, FRAME_USED.*/, ''],
      ['insert: tlbwr', 'insert: tlbwr # here'],
    ],
  ],
])('a forgotten %s bit', (bit, edits) => {
  const { handler, line } = changed(edits);
  const message = new RegExp(`^h.s:${line}: forgotten ${bit} bit`);

  it('stops a checked run', () => {
    expect(failure(BITS, { handler, check: true }).message).toMatch(message);
  });

  it('gets one warning otherwise', () => {
    expect(run(BITS, { settings, handler }).warnings).toEqual([expect.stringMatching(message)]);
  });
});

it('the starter works until a changed page is evicted', () => {
  const image = build(
    `main: li $t1, 42; lw $t0, 0($gp); sw $t1, 0($gp); lw $t0, 4096($gp); lw $s0, 0($gp); show ($s0)`,
  );
  const printed = (frames) =>
    shown(run(image, { settings: { frames, pinText: true }, handler: bundled('starter.s') }));
  expect([printed(2), printed(1)]).toEqual([[42], [0]]);
});
