/** Every pseudo-instruction at its boundary values, with results from plain arithmetic. */

const MIN = -(2 ** 31);
const MAX = 2 ** 31 - 1;
const VALUES = [0, 1, -1, 32767, 32768, -32768, -32769, 65535, 65536, MAX, MIN];
const AMOUNTS = [0, 1, 15, 31];

const u = (x) => x >>> 0;
/** An operation whose result does not fit traps, and is left out. */
const exact = (x) => (x === (x | 0) ? x : undefined);
const signedDivision = (f) => (a, b) => (b === 0 || (a === MIN && b === -1) ? undefined : f(a, b));
const unsignedDivision = (f) => (a, b) => (b === 0 ? undefined : f(u(a), u(b)));

const RELATIONS = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
  ltu: (a, b) => u(a) < u(b),
  leu: (a, b) => u(a) <= u(b),
  gtu: (a, b) => u(a) > u(b),
  geu: (a, b) => u(a) >= u(b),
};

/** The names after the first take only a value. */
const BINARY = {
  'add addi': (a, b) => exact(a + b),
  'addu addiu': (a, b) => a + b,
  'sub subi': (a, b) => exact(a - b),
  'subu subiu': (a, b) => a - b,
  'and andi': (a, b) => a & b,
  'or ori': (a, b) => a | b,
  'xor xori': (a, b) => a ^ b,
  nor: (a, b) => ~(a | b),
  mul: Math.imul,
  mulu: Math.imul,
  mulo: (a, b) => exact(a * b),
  mulou: (a, b) => (u(a) * u(b) < 2 ** 32 ? u(a) * u(b) : undefined),
  div: signedDivision((a, b) => a / b),
  rem: signedDivision((a, b) => a % b),
  divu: unsignedDivision((a, b) => a / b),
  remu: unsignedDivision((a, b) => a % b),
  ...Object.fromEntries(Object.entries(RELATIONS).map(([name, f]) => [`s${name}`, f])),
};

const SHIFTS = {
  sll: (a, n) => a << n,
  srl: (a, n) => a >>> n,
  sra: (a, n) => a >> n,
  rol: (a, n) => (a << n) | (a >>> (32 - n)),
  ror: (a, n) => (a >>> n) | (a << (32 - n)),
};

const UNARY = {
  move: (a) => a,
  not: (a) => ~a,
  neg: (a) => exact(-a),
  negu: (a) => -a,
  abs: (a) => exact(Math.abs(a)),
};

/** `text` runs with `a` in $t0 and `b` in $t1, and leaves `expected` in $a0. */
export const CASES = [];

function add(mnemonic, text, a, b, result) {
  if (result !== undefined) CASES.push({ mnemonic, text, a, b, expected: Number(result) | 0 });
}

function addBinary(names, model, rights) {
  const [first] = names;
  for (const a of VALUES) {
    for (const b of rights) {
      // The destination is also a source, which a careless expansion would overwrite.
      add(first, `${first} $t1, $t0, $t1\nmove $a0, $t1`, a, b, model(a, b));
      for (const name of names)
        add(name, `${name} $t0, $t0, ${b}\nmove $a0, $t0`, a, b, model(a, b));
    }
  }
}

for (const [names, model] of Object.entries(BINARY)) addBinary(names.split(' '), model, VALUES);
for (const [name, model] of Object.entries(SHIFTS)) addBinary([name], model, AMOUNTS);
for (const a of VALUES) {
  add('li', `li $a0, ${a}`, 0, 0, a);
  add('la', `la $t0, ${a}($t0)\nmove $a0, $t0`, 5, 0, a + 5);
  for (const [name, model] of Object.entries(UNARY)) add(name, `${name} $a0, $t0`, a, 0, model(a));
}

function addBranch(mnemonic, operands, a, b, taken) {
  const label = `taken${CASES.length}`;
  add(
    mnemonic,
    `li $a0, 1\n${mnemonic} ${operands}, ${label}\nnop\nli $a0, 0\n${label}:`,
    a,
    b,
    taken,
  );
}

for (const a of VALUES) {
  addBranch('beqz', '$t0', a, 0, a === 0);
  addBranch('bnez', '$t0', a, 0, a !== 0);
  for (const [name, holds] of Object.entries(RELATIONS)) {
    for (const b of VALUES) {
      addBranch(`b${name}`, '$t0, $t1', a, b, holds(a, b));
      addBranch(`b${name}`, `$t0, ${b}`, a, b, holds(a, b));
    }
  }
}

/** The words at `buffer` start as these bytes. */
const BYTES = [0x01, 0x82, 0x03, 0xf4, 0x05, 0x86, 0x07, 0x78];
const RESET = 'li $t2, 0xf4038201\nsw $t2, buffer\nli $t2, 0x78078605\nsw $t2, buffer+4\n';

for (const offset of [0, 1, 2, 3]) {
  const addresses = [`buffer+${offset}`, `buffer($t1)`, `${offset}($t3)`];
  for (const address of addresses) {
    const start = `${RESET}la $t3, buffer\n`;
    const view = () => new DataView(Uint8Array.from(BYTES).buffer);
    for (const [name, get] of Object.entries({
      ulw: 'getInt32',
      ulh: 'getInt16',
      ulhu: 'getUint16',
    })) {
      add(name, `${start}${name} $a0, ${address}`, 0, offset, view()[get](offset, true));
    }
    for (const [name, set] of Object.entries({ usw: 'setInt32', ush: 'setInt16' })) {
      const after = view();
      after[set](offset, 0x1234abcd, true);
      const store = `${start}${name} $t0, ${address}\n`;
      for (const at of [0, 4]) {
        add(name, `${store}lw $a0, buffer+${at}`, 0x1234abcd, offset, after.getInt32(at, true));
      }
      add(name, `${store}move $a0, $t0`, 0x1234abcd, offset, 0x1234abcd);
    }
  }
}
add('ld', `${RESET}ld $t4, buffer\nsubu $a0, $t4, $t5`, 0, 0, 0xf4038201 - 0x78078605);
add('sd', 'sd $t0, buffer\nlw $t2, buffer\nlw $t3, buffer+4\nsubu $a0, $t2, $t3', 50, 8, 42);

/** A program that prints each case's result on a line. It suits delay slots too. */
export function programFor(cases) {
  const body = cases.map(({ text, a, b }) => `li $t0, ${a}\nli $t1, ${b}\n${text}\njal show\nnop`);
  return `.data
buffer: .word 0, 0
.text
.globl main
main:
${body.join('\n')}
li $v0, 10
syscall
show: li $v0, 1
syscall
li $a0, 10
li $v0, 11
syscall
jr $ra
nop
`;
}

/** The cases whose line of `output` is not `expected`, with what was printed. */
export function disagreements(cases, output, expected = cases.map((c) => String(c.expected))) {
  const lines = output.split('\n');
  return cases
    .map((c, i) => ({ ...c, printed: lines[i] }))
    .filter((c, i) => c.printed !== expected[i]);
}
