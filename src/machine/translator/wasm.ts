/** Just enough of WebAssembly's instructions, as a tree of expressions and statements. */

/** A byte, more code, or something that must be told apart until it is encoded. */
export type Piece =
  | number
  | Code
  | { readonly kind: 'scope'; readonly label: string | undefined; readonly body: Code }
  | { readonly kind: 'depth'; readonly label: string }
  | { readonly kind: 'seldom' };

export type Code = readonly Piece[];

/** An expression. A number is a 32-bit constant. */
export type Value = Code | number;

export const I32 = 0x7f;
export const I64 = 0x7e;
export const F64 = 0x7c;
export const V128 = 0x7b;
const NO_RESULT = 0x40;

/** Adds the LEB128 of a whole number, which a double must hold exactly. */
function withLeb(bytes: number[], number: number, signed: boolean): number[] {
  for (let rest = number; ;) {
    const higher = Math.floor(rest / 128);
    const low = (rest - higher * 128) | 0;
    const isLast = higher === (signed && low >= 64 ? -1 : 0);
    bytes.push(isLast ? low : low | 128);
    if (isLast) return bytes;
    rest = higher;
  }
}

export const unsigned = (number: number): number[] => withLeb([], number, false);

export function valueOf(value: Value): Code {
  if (typeof value !== 'number') return value;
  return value >= -64 && value < 64 ? [0x41, value & 127] : withLeb([0x41], value | 0, true);
}

/** It takes up to three operands. A list of them would be much slower until the host optimises. */
const operator =
  (...opcode: number[]) =>
  (a: Value, b?: Value, c?: Value): Code => {
    if (b === undefined) return [valueOf(a), opcode];
    return c === undefined
      ? [valueOf(a), valueOf(b), opcode]
      : [valueOf(a), valueOf(b), valueOf(c), opcode];
  };

// prettier-ignore
export const i32 = {
  eqz: operator(0x45), eq: operator(0x46), ne: operator(0x47), lt: operator(0x48),
  ltU: operator(0x49), gt: operator(0x4a), le: operator(0x4c), leU: operator(0x4d), ge: operator(0x4e),
  geU: operator(0x4f), clz: operator(0x67), ctz: operator(0x68), add: operator(0x6a), sub: operator(0x6b),
  mul: operator(0x6c), div: operator(0x6d), divU: operator(0x6e), and: operator(0x71),
  or: operator(0x72), xor: operator(0x73), shl: operator(0x74), shr: operator(0x75),
  shrU: operator(0x76), rotr: operator(0x78), wrap: operator(0xa7),
};

// prettier-ignore
export const i64 = {
  constant: (number: number): Code => withLeb([0x42], number, true),
  halves: (high: number, low: number): Code => withLeb([0x42], high * 2 ** 32 + low, true),
  add: operator(0x7c), sub: operator(0x7d), mul: operator(0x7e),
  or: operator(0x84), shl: operator(0x86), shrU: operator(0x88),
  ctz: operator(0x7a), extend: operator(0xac), extendU: operator(0xad), bitsOf: operator(0xbd),
};

// prettier-ignore
export const f64 = {
  constant: (number: number): Code => [0x44, ...new Uint8Array(Float64Array.of(number).buffer)],
  eq: operator(0x61), ne: operator(0x62), lt: operator(0x63), gt: operator(0x64), le: operator(0x65),
  abs: operator(0x99), neg: operator(0x9a), ceil: operator(0x9b), floor: operator(0x9c),
  trunc: operator(0x9d), nearest: operator(0x9e), sqrt: operator(0x9f), add: operator(0xa0),
  sub: operator(0xa1), mul: operator(0xa2), div: operator(0xa3), toI32: operator(0xaa),
  toF32: operator(0xb6), fromI32: operator(0xb7), fromI64: operator(0xb9), fromF32: operator(0xbb),
};

const shuffle = (...order: number[]): ReturnType<typeof operator> =>
  operator(0xfd, 0x0d, ...order.flatMap((lane) => [0, 1, 2, 3].map((byte) => lane * 4 + byte)));

/** Four 32-bit lanes at once. */
export const lanes = {
  splat: operator(0xfd, 0x11),
  eq: operator(0xfd, 0x37),
  min: operator(0xfd, 0xb6, 0x01),
  /** Bits of the first operand where the third has ones, and else of the second. */
  select: operator(0xfd, 0x52),
  /** The lanes' sign bits, as a number. */
  signs: operator(0xfd, 0xa4, 0x01),
  /** The last lane of the first operand, then all but the last of the second. */
  slide: shuffle(3, 4, 5, 6),
  swapHalves: shuffle(2, 3, 0, 1),
  swapNeighbours: shuffle(1, 0, 3, 2),
};

/** The first operand if the third is not 0, or else the second. */
export const select = operator(0x1b);
export const returnWith = operator(0x0f);

export const NOTHING: Code = [];

/** Accesses the byte at `offset` in an array of the arena. A store takes its value last. */
const access =
  (...opcode: number[]) =>
  (array: Pick<ArrayBufferView, 'byteOffset'>, offset: Value, value: Value = NOTHING): Code => [
    valueOf(offset),
    valueOf(value),
    opcode,
    withLeb([0], array.byteOffset, false),
  ];

// prettier-ignore
export const load = {
  word: access(0x28), pair: access(0x29), single: access(0x2a), double: access(0x2b),
  byte: access(0x2c), byteU: access(0x2d), half: access(0x2e), halfU: access(0x2f), lanes: access(0xfd, 0x00),
};
export const store = {
  word: access(0x36),
  pair: access(0x37),
  single: access(0x38),
  double: access(0x39),
  byte: access(0x3a),
  half: access(0x3b),
  lanes: access(0xfd, 0x0b),
};

/** A function has fewer than 128 variables, and a module imports fewer than 128 functions. */
export const get = (local: number): Code => [0x20, local];
export const set = (local: number, value: Value): Code => [valueOf(value), 0x21, local];
/** Sets a variable, and gives its new value. */
export const tee = (local: number, value: Value): Code => [valueOf(value), 0x22, local];
export const call = (index: number, ...operands: Value[]): Code => [
  operands.map(valueOf),
  0x10,
  index,
];
/** Calls a function in the module's table. If that `isLast`, it takes this one's place on the stack. */
export const callByIndex = (index: Value, operands: Value[], isLast: boolean): Code => [
  operands.map(valueOf),
  valueOf(index),
  [isLast ? 0x13 : 0x11, operands.length, 0],
];

const scope = (label: string | undefined, body: Code): Piece => ({ kind: 'scope', label, body });
const depth = (label: string): Piece => ({ kind: 'depth', label });

/** `jump` to a block's label leaves it, and to a loop's label repeats it. */
export const block = (label: string, ...body: Code): Code => [0x02, NO_RESULT, scope(label, body)];
export const loop = (label: string, ...body: Code): Code => [0x03, NO_RESULT, scope(label, body)];
export const jump = (label: string): Code => [0x0c, depth(label)];
export const jumpIf = (condition: Code, label: string): Code => [condition, 0x0d, depth(label)];

export function when(condition: Value, body: Code, otherwise?: Code): Code {
  const both = otherwise ? [body, 0x05, otherwise] : body;
  return [valueOf(condition), 0x04, NO_RESULT, scope(undefined, both)];
}

const SELDOM: Piece = { kind: 'seldom' };

/** A condition that is seldom true, so that the host may put what it guards out of the way. */
export const seldom = (condition: Value): Code => [valueOf(condition), SELDOM];

/**
 * Runs the last case whose key is at most `value`, or else the first. They are in order of key.
 *
 * Tuned: hosts predict a few comparisons much better than one jump through a table.
 */
export function choose(value: Code, cases: readonly (readonly [number, Code])[]): Code {
  if (cases.length === 1) return cases[0][1];
  const middle = cases.length >> 1;
  const [lower, upper] = [cases.slice(0, middle), cases.slice(middle)];
  return when(i32.lt(value, upper[0][0]), choose(value, lower), choose(value, upper));
}

/** Every function takes some 32-bit integers and returns one. */
export interface WasmFunction {
  readonly parameters: number;
  /** The types of the variables after the parameters. */
  readonly locals: readonly number[];
  readonly body: Code;
}
