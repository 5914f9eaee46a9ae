/** Seeded random machines and code, for comparing the engines. */
import { encode } from '../../src/isa/encode.js';
import { INSTRUCTIONS, PRIVILEGED } from '../../src/isa/instructions.js';
import { DATA_START, GLOBAL_POINTER, TEXT_START } from '../../src/isa/layout.js';
import { Random } from '../../src/support/random.js';

const EDGES = [0, 1, -1, 2, 31, 32, 0x7fffffff, -0x80000000, 0xffff, 0x8000];

export class Dice extends Random {
  pick(...choices) {
    return choices[this.below(choices.length)];
  }

  oneIn(count) {
    return this.below(count) === 0;
  }

  word() {
    return this.oneIn(2) ? this.pick(...EDGES) : this.int32();
  }

  /** The words of a single or a double, the low one first. Most are at some edge, or make ties. */
  real(isDouble) {
    const [digits, top] = isDouble ? [52, 2047] : [23, 255];
    const bias = top >> 1;
    const exponent = this.pick(
      ...[0, 0, 1, 2, top - 1, top - 2, top, this.below(top), bias >> 1, bias + (bias >> 1)],
      ...[
        bias,
        bias,
        bias,
        bias - 1,
        bias - 1,
        bias + 1,
        bias + this.below(8),
        bias + this.below(8),
      ],
      ...[bias + 30, bias + 31, bias + digits, bias - digits - 1, bias - this.below(60)],
      ...(isDouble ? [bias - 127, bias - 126 - this.below(26), bias + 127] : []),
    );
    const all = 2n ** BigInt(digits) - 1n;
    const noise = BigInt.asUintN(digits, (BigInt(this.int32()) << 32n) + BigInt(this.int32()));
    const cut = BigInt(
      this.pick(digits - 1, digits - 3, this.below(digits), digits >> 1, (digits % 24) + 24),
    );
    const fraction = this.pick(
      0n,
      0n,
      1n,
      all,
      all - 1n,
      noise,
      noise,
      (noise >> cut) << cut,
      (noise >> cut) << cut,
    );
    const bits = (BigInt(this.below(2) * (top + 1) + exponent) << BigInt(digits)) | fraction;
    return (isDouble ? [bits, bits >> 32n] : [bits]).map((part) =>
      Number(BigInt.asUintN(32, part)),
    );
  }
}

/** Thresholds so low that nearly everything is translated, often in scraps, and often dropped. */
export function eagerLimits(dice) {
  return {
    hot: dice.pick(1, 2, 5, 20, 20),
    warm: 1,
    batch: dice.pick(0, 50, 200),
    region: dice.pick(3, 20, 250, 250),
    total: dice.pick(100, 1000, 1000),
  };
}

/** Caches small enough to miss, with any level left out and latencies in any order. */
export function randomCaches(dice) {
  const lineSize = dice.pick(4, 16, 64, 64, 1024);
  const level = (sets) => {
    const ways = dice.pick(1, 2, 3, 4, 8, 12, 16, 20);
    const size = dice.oneIn(3) ? 0 : lineSize * ways * dice.pick(1, 2, sets);
    return { size, ways, latency: dice.pick(1, 1, 2, 7) };
  };
  return { lineSize, l1i: level(8), l1d: level(8), l2: level(32), l3: level(128) };
}

// Random instructions leave these registers alone.
const [NOISE, SCRATCH, DATA, SP, RA] = [24, 25, 26, 29, 31];

const has = (operand) => INSTRUCTIONS.filter(({ operands }) => operands.includes(operand));
const MAY_TRAP = /^(add|addi|sub|t[a-z]+|break|syscall|c[ft]c1|rdhwr|ext|ins)$/;
const [MEMORY, INDEXED, BRANCHES] = ['memory', 'indexed', 'branch'].map(has);
const COMPUTING = INSTRUCTIONS.filter(
  (row) => ![MEMORY, INDEXED, BRANCHES, PRIVILEGED].flat().includes(row) && row.mnemonic[0] !== 'j',
);
const FLOATING = COMPUTING.filter(({ mnemonic }) => /^[^c].*\.|^cvt|^m.h?c1/.test(mnemonic));
const INTEGER = COMPUTING.filter(({ mnemonic }) => !mnemonic.includes('.'));

/**
 * About `length` words of every kind of instruction, in tangled loops and calls, over 64 KiB of
 * data. It never ends. Unless `wild`, it raises only the exceptions that a kernel can mend.
 */
export function randomCode(dice, { length, delaySlots, wild }) {
  const register = () => (dice.oneIn(20) ? dice.below(NOISE) : dice.below(8));
  const fill = ({ mnemonic, operands }) =>
    encode(
      mnemonic,
      operands.map((operand) => (/^[rfd].$/.test(operand) ? register() : dice.word())),
    );
  const compute = () => {
    const row = dice.pick(...dice.pick(INTEGER, INTEGER, FLOATING, COMPUTING));
    return MAY_TRAP.test(row.mnemonic) && !(wild && dice.oneIn(2)) ? compute() : fill(row);
  };
  const access = (base, span) => {
    const { mnemonic } = dice.pick(...MEMORY);
    if (mnemonic === 'synci') return encode(mnemonic, [dice.word(), base]);
    const usual = { b: 1, h: 2, d: dice.pick(8, 8, 4) }[mnemonic[1]] ?? 4;
    const width = wild && dice.oneIn(20) ? 1 : usual;
    const alignment = /^.w[lr]$/.test(mnemonic) ? 1 : width;
    return encode(mnemonic, [register(), dice.below(span) & -alignment, base]);
  };
  const slot = () => {
    if (!delaySlots) return [];
    if (wild && dice.oneIn(15)) return [dice.pick(dice.int32(), encode('jr', [RA]))];
    return [dice.oneIn(2) ? compute() : access(DATA, 32768)];
  };
  /** Steps a pseudo-random sequence, and leaves some of its bits in the scratch register. */
  const noise = (mask) => [
    encode('sll', [SCRATCH, NOISE, 2]),
    encode('addu', [NOISE, NOISE, SCRATCH]),
    encode('addiu', [NOISE, NOISE, 12345]),
    encode('srl', [SCRATCH, NOISE, 16]),
    encode('andi', [SCRATCH, SCRATCH, mask]),
  ];
  const constant = (to, value) => [
    encode('lui', [to, value >>> 16]),
    encode('ori', [to, to, value]),
  ];

  // A piece is a list of words. One that names a piece is a function of its own place and theirs.
  const count = Math.ceil(length / 4);
  const ahead = (index) => Math.min(count, index + 1 + dice.below(dice.pick(3, 10, count)));
  const behind = (index) => Math.max(1, index - dice.below(dice.pick(2, 8, count)));
  const branch = (mnemonic, sources, to) => (at, starts) =>
    encode(mnemonic, [...sources, starts[to] - at - 1]);
  const jump = (mnemonic, to) => (_, starts) => encode(mnemonic, [TEXT_START / 4 + starts[to]]);
  const addressOf = (to) =>
    [0, 1].map((half) => (_, starts) => constant(SCRATCH, TEXT_START + 4 * starts[to])[half]);
  const toItself = (index) =>
    dice.oneIn(2)
      ? [encode('beq', [register(), register(), -1])]
      : [...addressOf(index), encode('addiu', [SCRATCH, SCRATCH, 12]), encode('jr', [SCRATCH])];
  const kinds = [
    () => [compute(), compute(), compute()],
    () => [compute(), compute(), compute()],
    () => constant(register(), dice.word()),
    () =>
      dice.pick(
        () => {
          const first = 2 * dice.below(4);
          const words = dice.oneIn(2) ? dice.real(true) : [...dice.real(), ...dice.real()];
          return words.flatMap((word, half) => [
            ...constant(SCRATCH, word),
            encode('mtc1', [SCRATCH, first + half]),
          ]);
        },
        () => [
          ...constant(SCRATCH, dice.pick(0, 0, 4, dice.int32() & (wild ? -1 : 0xff80007f))),
          encode('ctc1', [SCRATCH, dice.pick(31, 31, 25, 26, 28)]),
          encode('cfc1', [register(), dice.pick(31, 31, 0, 25, 26, 28)]),
        ],
        () => [
          ...noise(0xff8),
          encode(dice.pick(...INDEXED).mnemonic, [register(), SCRATCH, DATA]),
        ],
        () => [
          encode(dice.pick('ext', 'ins'), [
            register(),
            register(),
            dice.below(16),
            1 + dice.below(17),
          ]),
          encode('rdhwr', [register(), dice.pick(29, 2)]),
        ],
      )(),
    () => [
      ...noise(0x7ff8),
      encode('addu', [SP, SCRATCH, DATA]),
      ...Array.from({ length: 5 }, () =>
        dice.oneIn(6) ? encode('addiu', [SP, SP, 24]) : access(SP, 24),
      ),
    ],
    // A function and then a call of it, which returns to whatever comes next.
    (index) => {
      const body = [compute(), encode('jr', [RA]), ...slot()];
      const skip = [encode('beq', [0, 0, body.length + delaySlots]), ...slot()];
      const direct = (_, starts) => encode('jal', [TEXT_START / 4 + starts[index] + skip.length]);
      const indirect = [
        ...addressOf(index),
        encode('addiu', [SCRATCH, SCRATCH, 4 * skip.length]),
        encode('jalr', [RA, SCRATCH]),
      ];
      return [...skip, ...body, ...dice.pick([direct], indirect), ...slot()];
    },
    () => [access(DATA, 256), access(DATA, dice.pick(256, 32768))],
    () => [...noise(0xffe0), encode('addu', [SCRATCH, SCRATCH, DATA]), access(SCRATCH, 32)],
    (index) => {
      const { mnemonic, operands } = dice.pick(...BRANCHES);
      return [branch(mnemonic, operands.slice(1).map(register), ahead(index)), ...slot()];
    },
    (index) => [...noise(dice.pick(1, 3)), branch('beq', [SCRATCH, 0], behind(index)), ...slot()],
    (index) =>
      dice.pick(
        () => [jump(dice.pick('j', 'jal'), ahead(index)), ...slot()],
        // A jump table, with four targets in a row.
        () => [
          ...noise(12),
          encode('addu', [SP, SCRATCH, 0]),
          ...addressOf(index),
          encode('addu', [SCRATCH, SCRATCH, SP]),
          encode('addiu', [SCRATCH, SCRATCH, 44 + 4 * delaySlots]),
          encode('jr', [SCRATCH]),
          ...slot(),
          ...[0, 1, 2, 3].map(compute),
        ],
        () => (wild ? [...toItself(index), ...slot()] : []),
        () => [
          ...noise(1),
          encode('bne', [SCRATCH, 0, 1 + delaySlots * 2]),
          ...slot(),
          encode('jr', [RA]),
          ...slot(),
        ],
        () => [
          ...addressOf(ahead(index)),
          encode('jalr', [dice.pick(0, SCRATCH, RA), SCRATCH]),
          ...slot(),
        ],
        () =>
          wild
            ? [dice.int32()]
            : [encode('addiu', [2, 0, dice.pick(102, 103, 111)]), encode('syscall', [])],
      )(),
  ];
  const pieces = [
    [...constant(DATA, DATA_START), ...constant(RA, TEXT_START)],
    ...Array.from({ length: count - 1 }, (_, index) => dice.pick(...kinds)(index + 1)),
    [jump('j', 1), ...slot()],
  ];
  let total = 0;
  const starts = pieces.map((piece) => (total += piece.length) - piece.length);
  return pieces.flat().map((word, at) => (typeof word === 'number' ? word : word(at, starts)));
}

export function imageOf(words, delaySlots) {
  const bytes = new Uint8Array(Int32Array.from(words).buffer);
  return {
    name: 'random',
    entry: TEXT_START,
    globalPointer: GLOBAL_POINTER,
    delaySlots,
    segments: [
      { address: TEXT_START, bytes, size: bytes.length, writable: false, executable: true },
    ],
    symbols: [],
    sources: [],
    lines: [],
  };
}
