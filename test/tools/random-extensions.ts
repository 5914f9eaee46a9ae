import { FLOATING_POINT } from '../../src/isa/instructions.js';
import { Dice } from '../machine/random-code.js';
import { printAndExit } from './random-program.js';

const TABLE = 512;
/** The body runs this often, so that the translator has all of it by the end. */
const TURNS = 3;
/** FCSR without its cause, which this machine sets only on a trap. */
const COMPARED = 0xfffc0fff;
const CALCULATIONS = FLOATING_POINT.filter(({ operands }) =>
  operands.every((operand) => /^([fd][rstd]|.*Flag)$/.test(operand)),
);

/**
 * A seeded program of floating-point, release 2 and branch-likely instructions, with delay slots.
 * It logs every result and FCSR, and prints the log. `$28` points to operands and `$30` to the log.
 */
export function randomExtensions(seed, length) {
  const dice = new Dice(seed);
  const of = (names) => dice.pick(...names.split(' '));
  const r = () => `$${1 + dice.below(15)}`;
  const even = () => 2 * dice.below(16);
  const flag = () => `$fcc${dice.below(8)}`;
  const load = (to, value) => `lui ${to}, ${value >>> 16}\nori ${to}, ${to}, ${value & 0xffff}`;
  const log = (register) => `sw ${register}, 0($30)\naddiu $30, $30, 4`;
  const logPair = (f) =>
    `mfc1 $26, $f${f & 30}\n${log('$26')}\nmfhc1 $26, $f${f & 30}\n${log('$26')}`;
  // The doubles are on one page and the singles on the next, so that loads fault.
  const place = (isDouble) => (isDouble ? 8 * dice.below(TABLE) : 4096 + 4 * dice.below(TABLE));
  const fetch = (f, isDouble) => `${isDouble ? 'ldc1' : 'lwc1'} $f${f}, ${place(isDouble)}($28)`;

  const calculation = () => {
    const { mnemonic, operands } = dice.oneIn(2)
      ? dice.pick(...CALCULATIONS.filter((row) => !row.mnemonic.startsWith('c.')))
      : dice.pick(
          ...CALCULATIONS.filter((row) => /^(c\.|(add|sub|mul|div)\.)/.test(row.mnemonic)).filter(
            (row) => row.mnemonic[0] !== 'c' || dice.oneIn(4),
          ),
        );
    const numbers = operands.map((operand) => (operand[0] === 'd' ? even() : dice.below(32)));
    const isRegister = operands.map((operand) => !operand.endsWith('Flag'));
    const control = dice.pick(
      0,
      0,
      4,
      4,
      4,
      dice.below(4),
      dice.below(4),
      (1 << 24) | dice.below(8),
    );
    return [
      load('$26', control | (dice.int32() & 0xfe800000)),
      'ctc1 $26, $31',
      ...operands.flatMap((operand, i) =>
        isRegister[i] && i > 0 ? fetch(numbers[i], operand[0] === 'd') : [],
      ),
      `${mnemonic} ${numbers.map((n, i) => (isRegister[i] ? `$f${n}` : flag())).join(', ')}`,
      logPair(numbers[0]),
      `cfc1 $26, $31\nand $26, $26, $25\n${log('$26')}`,
    ].join('\n');
  };

  const integer = () => {
    const [to, lowest] = [r(), dice.below(32)];
    const line = dice.pick(
      `${of('ext ins')} ${to}, ${r()}, ${lowest}, ${1 + dice.below(32 - lowest)}`,
      `${of('seb seh wsbh')} ${to}, ${r()}`,
      `rotr ${to}, ${r()}, ${lowest}`,
      `rotrv ${to}, ${r()}, ${r()}`,
      `${of('movf movt')} ${to}, ${r()}, ${flag()}`,
      `cfc1 ${to}, $${of('25 28')}`,
      `pref ${lowest}, 0(${r()})\nehb\nsynci 0($28)`,
    );
    return `${load(r(), dice.word())}\n${line}\n${log(to)}`;
  };

  const move = () => {
    const f = even();
    const line = dice.pick(
      `${of('mtc1 mthc1')} ${r()}, $f${f}`,
      `${of('movz movn')}.${of('s d')} $f${f}, $f${even()}, ${dice.pick(r(), '$0')}`,
      `addiu $26, $0, ${place(true)}\n${of('lwxc1 ldxc1')} $f${f}, $26($28)`,
      `${of('swxc1 sdxc1')} $f${even()}, $0($27)\nldc1 $f${f}, 0($27)`,
      `${of('swc1 sdc1')} $f${even()}, 0($27)\nldc1 $f${f}, 0($27)`,
    );
    return `${line}\n${logPair(f)}`;
  };

  let labels = 0;
  const transfer = () => {
    const [to, f] = [`to${labels++}`, even()];
    const branch = dice.pick(
      `${of('beql bnel')} ${r()}, ${r()}`,
      `${of('bltzl bgezl blezl bgtzl bltzall bgezall')} ${r()}`,
      `${of('bc1f bc1t bc1fl bc1tl')} ${flag()}`,
    );
    return `${branch}, ${to}\n${fetch(f, dice.oneIn(2))}\nneg.d $f${f}, $f${f}\n${to}: ${logPair(f)}\n${log('$31')}`;
  };

  const table = (isDouble) => Array.from({ length: TABLE }, () => `.word ${dice.real(isDouble)}`);
  return [
    '.data\ndata:',
    ...table(true),
    ...table(false),
    `scratch: .space 8\nlog: .space ${12 * TURNS * length}\nletters: .space ${24 * TURNS * length}`,
    '.text\n__start:',
    ...Object.entries({ $28: 'data', $27: 'scratch', $30: 'log' }).map(
      ([to, label]) => `lui ${to}, %hi(${label})\naddiu ${to}, ${to}, %lo(${label})`,
    ),
    ...Array.from({ length: 15 }, (_, i) => load(`$${i + 1}`, dice.word())),
    `${load('$25', COMPARED)}\naddiu $24, $0, ${TURNS}\naddu $31, $0, $0\nagain:`,
    ...Array.from({ length }, () =>
      dice.pick(...Array(7).fill(calculation), integer, move, transfer)(),
    ),
    'addiu $24, $24, -1\nbeq $24, $0, done\nnop\nj again\nnop',
    'done: addiu $28, $27, 8\naddu $9, $30, $0',
    printAndExit,
  ].join('\n');
}
