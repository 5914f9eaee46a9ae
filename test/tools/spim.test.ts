import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { run } from '../../src/index.js';
import { CASES, disagreements, programFor } from '../assembler/pseudo-cases.js';
import { Dice } from '../machine/random-code.js';
import { workshop } from './toolchain.js';

const { execute, write } = workshop();

/** What each simulator prints for `source`. */
async function both(source, input = '') {
  write('p.s', source);
  const { stdout, stderr } = execute('spim', ['-stext', '4000000', '-file', 'p.s'], input);
  expect(stderr).toBe('');
  const { processes } = await run(assemble(source), { input });
  return { theirs: stdout.replace(/^.*?^Loaded: .*?\n/ms, ''), ours: processes[0].output };
}

const MIN = -(2 ** 31);
const MAX = 2 ** 31 - 1;

/** Cases that SPIM refuses, or in which it errs. Plain arithmetic checks them elsewhere. */
function beyondSpim({ mnemonic, text, a, b }) {
  const immediate = !text.includes('$t1');
  if (/^(subiu?|mulu)$/.test(mnemonic)) return true;
  if (/^addiu?$/.test(mnemonic)) return b < -32768 || b > 32767;
  if (/^(and|or|xor)i$/.test(mnemonic)) return b < 0 || b > 65535;
  // It adds one to the value, which wraps.
  if (/^b(le|gt)$/.test(mnemonic)) return immediate && b === MAX;
  // It negates the value, which wraps.
  if (mnemonic === 'sub') return b === MIN;
  // It skips the division that would overflow if it were signed.
  if (/^(divu|remu)$/.test(mnemonic)) return a === MIN && b === -1;
  // It takes offsets up to 65535 as 16 bits, and traps when the sum overflows.
  return mnemonic === 'la' && /32768\(|65535|2147483647/.test(text);
}

it('agrees on pseudo-instructions at their boundary values', async () => {
  const cases = CASES.filter((c) => !beyondSpim(c));
  const { theirs, ours } = await both(programFor(cases));
  expect(theirs.split('\n')).toHaveLength(cases.length + 1);
  expect(disagreements(cases, ours, theirs.split('\n'))).toEqual([]);
});

it.each([
  ['singles', 'l.s', 2, 4],
  ['doubles', 'l.d', 3, 8],
])('prints random %s alike', async (_, load, call, width) => {
  const dice = new Dice(call);
  const values = Array.from(
    { length: 600 },
    () => `.word ${dice.real(width === 8).map((word) => word | 0)}`,
  );
  const { theirs, ours } = await both(
    `.data\nvalues: ${values.join('\n')}\n.text
    main: li $s0, 0
    next: ${load} $f12, values($s0); li $v0, ${call}; syscall; li $a0, 10; li $v0, 11; syscall
    addi $s0, ${width}; blt $s0, ${width * values.length}, next; jr $ra\n`.replaceAll(';', '\n'),
  );
  expect(ours.split('\n')).toEqual(theirs.replaceAll('-nan', 'nan').split('\n'));
});

// Left out, since pagewalk differs on purpose: read_char gives 0 to 255, and read_string drops the
// carriage return of a Windows line end.
describe('console reads', () => {
  const show = 'li $v0, 1\nsyscall\nli $a0, 32\nli $v0, 11\nsyscall\n';
  const result = (call) => `li $v0, ${call}\nsyscall\nmove $a0, $v0\n${show}`;
  const READS = {
    int: () => result(5),
    char: () => result(12),
    real: () => `li $v0, 7\nsyscall\nmov.d $f12, $f0\nli $v0, 3\nsyscall\n`,
    string: (length) => {
      const bytes = [0, 1, 2, 3, 4, 5, 6, 7].map((i) => `lbu $a0, buffer+${i}\n${show}`);
      const fill = 'li $t0, -1\nsw $t0, buffer\nsw $t0, buffer+4\n';
      return `${fill}la $a0, buffer\nli $a1, ${length}\nli $v0, 8\nsyscall\n${bytes.join('')}`;
    },
  };

  it.each([
    ['int int char char string:4', ''],
    ['int int', '12'],
    ['int int int int int', '  7\n+8\n-9 \n\t10\r\n\n'],
    ['int int int int int int', 'abc\n12abc\n1 2\n0x10\n3.9\n- 4\n'],
    ['int int int int', '2147483648\n4294967297\n-2147483649\n010\n'],
    ['int int', '99999999999999999999\n-99999999999999999999\n'],
    ['int int int', `${' '.repeat(254)}123\n4\n`],
    ['char int char char', 'x5\n\ny'],
    ['string:8 string:8 string:8', 'ab\ncd'],
    ['string:4 string:4 string:4 char', 'abc\ndefgh\n'],
    ['string:1 char string:2 char', 'abcd\n'],
    ['string:0 char string:-1 char', 'abcd\n'],
    ['string:8 string:8', '\né\n'],
    ['real real real real real real real', '1.5x\nabc\n\n 1e\n-inf\n1,5\n'],
  ])('%s from %j', async (reads, input) => {
    const steps = reads.split(' ').map((step) => READS[step.split(':')[0]](step.split(':')[1]));
    const source = `.data\nbuffer: .word 0, 0\n.text\nmain:\n${steps.join('')}li $v0, 10\nsyscall\n`;
    const { theirs, ours } = await both(source, input);
    expect(ours).toBe(theirs);
  });
});
