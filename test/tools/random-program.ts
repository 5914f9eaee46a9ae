import { Random } from '../../src/support/random.js';

/** Registers 1 to 25 hold random values. $gp points to the data, and $k0 and $k1 are scratch. */
const WORKING = 25;
const DATA_WORDS = 4096;
const EDGES = [0, 1, -1, 0x7fffffff, 0x80000000, 0xffff, 0x8000];
const WIDTHS = {
  lb: 1,
  lbu: 1,
  sb: 1,
  lh: 2,
  lhu: 2,
  sh: 2,
  lw: 4,
  sw: 4,
  lwl: 1,
  lwr: 1,
  swl: 1,
  swr: 1,
};

/** Prints the bytes from `$28` up to `$9` as letters, four bits to each, with Linux's calls. */
export const printAndExit = `
lui $5, %hi(letters)
addiu $5, $5, %lo(letters)
addu $8, $5, $0
spell: lbu $10, 0($28)
srl $11, $10, 4
andi $10, $10, 15
sll $10, $10, 8
or $10, $10, $11
addiu $10, $10, 0x6161
sh $10, 0($8)
addiu $28, $28, 1
bne $28, $9, spell
addiu $8, $8, 2
addiu $4, $0, 1
subu $6, $8, $5
addiu $2, $0, 4004
syscall
addiu $4, $0, 7
addiu $2, $0, 4001
syscall`;

/** Prints the registers and the data. */
const ENDING = `
mfhi $26
mflo $27
${Array.from({ length: 27 }, (_, i) => `sw $${i + 1}, ${4 * (DATA_WORDS + i)}($28)`).join('\n')}
addiu $9, $28, ${4 * (DATA_WORDS + 27)}
${printAndExit}`;

/**
 * A seeded program of real instructions, with delay slots, that GNU as and pagewalk both read.
 * It avoids only what MIPS leaves undefined or what would end it early.
 */
export function randomProgram(seed, length) {
  const random = new Random(seed);
  const pick = (list) => list[random.below(list.length)];
  const of = (names) => pick(names.split(' '));
  const r = () => `$${random.below(WORKING + 1)}`;
  const word = () => (random.below(3) ? random.int32() : pick(EDGES)) >>> 0;
  const signed = () => (word() << 16) >> 16;
  const load = (register, value) =>
    `lui ${register}, ${value >>> 16}\nori ${register}, ${register}, ${value & 0xffff}`;
  const place = (width) => `${random.below((4 * DATA_WORDS - 4) / width) * width}($28)`;
  const access = (name = pick(Object.keys(WIDTHS))) => `${name} ${r()}, ${place(WIDTHS[name])}`;

  const singles = [
    access,
    access,
    () =>
      `${of('addu subu and or xor nor slt sltu sllv srlv srav movz movn')} ${r()}, ${r()}, ${r()}`,
    () => `${of('addiu slti sltiu')} ${r()}, ${r()}, ${signed()}`,
    () => `${of('andi ori xori')} ${r()}, ${r()}, ${word() & 0xffff}`,
    () => `${of('sll srl sra')} ${r()}, ${r()}, ${random.below(32)}`,
    () => `${of('mult multu madd maddu msub msubu clz clo')} ${r()}, ${r()}`,
    () => `${of('mfhi mflo mthi mtlo')} ${r()}`,
  ];
  const single = () => pick(singles)();

  let labels = 0;
  const transfer = () => {
    const to = `to${labels++}`;
    const address = `lui $26, %hi(${to})\naddiu $26, $26, %lo(${to})\n`;
    const jump = pick([
      () => `${of('beq bne')} ${r()}, ${r()}, ${to}`,
      () => `${of('bltz bgez blez bgtz bltzal bgezal')} ${r()}, ${to}`,
      () => `${of('j jal')} ${to}`,
      () => `${address}${pick(['jr', `jalr $${1 + random.below(WORKING)},`])} $26`,
    ])();
    // Sometimes the delay slot starts a new page, so that its fetch faults too.
    const padding = `.align 12\n.space ${4096 - 4 * jump.split('\n').length}\n`;
    const slot = random.below(2) ? access() : single();
    return `${random.below(40) ? '' : padding}${jump}\n${slot}\n${single()}\n${to}: xor ${r()}, $31, ${r()}`;
  };

  const groups = [
    single,
    single,
    single,
    transfer,
    () => load(r(), word()),
    () =>
      `sra $26, ${r()}, 1\nsra $27, ${r()}, 1\n${of('add sub')} ${r()}, $26, $27\naddi ${r()}, $26, ${signed()}`,
    () => `ori $26, ${r()}, 2\n${of('div divu')} $0, ${r()}, $26\n${of('mfhi mflo')} ${r()}`,
    () => `mul ${r()}, ${r()}, ${r()}\nmthi ${r()}\nmtlo ${r()}`,
    (at = place(4)) =>
      `ll $26, ${at}\naddu $26, $26, ${r()}\nsc $26, ${at}\naddu ${r()}, $26, $0\nsync`,
    () =>
      `sltu $26, ${r()}, ${r()}\naddiu $27, $26, 1\n${pick([`${of('teq tge tgeu')} $26, $27`, `${of('tlt tltu')} $27, $26`, 'tne $26, $26', `${of('teqi tgei tgeiu')} $26, 2`, `${of('tlti tltiu')} $27, 1`, 'tnei $0, 0'])}`,
  ];

  return [
    '.data',
    'data:',
    ...Array.from({ length: DATA_WORDS / 16 }, () => `.word ${Array.from({ length: 16 }, word)}`),
    `.space 128\nletters: .space ${8 * DATA_WORDS + 256}`,
    '.text\n__start: lui $28, %hi(data)\naddiu $28, $28, %lo(data)\nmthi $0\nmtlo $0\naddu $31, $0, $0',
    ...Array.from({ length: WORKING }, (_, i) => load(`$${i + 1}`, word())),
    ...Array.from({ length }, () => pick(groups)()),
    ENDING,
  ].join('\n');
}
