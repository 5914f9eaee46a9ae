/** Just enough of WebAssembly's binary format: expressions, statements and a module. */
import type { Arena } from '../arena.js';

/** A byte, more code, or something that must be told apart until `encode` turns it into bytes. */
type Piece =
  | number
  | Code
  | { readonly kind: 'get' | 'set'; readonly local: number }
  | { readonly kind: 'scope'; readonly label: string | undefined; readonly body: Code }
  | { readonly kind: 'depth'; readonly label: string };

export type Code = readonly Piece[];

/** An expression. A number is a 32-bit constant. */
export type Value = Code | number;

export const I32 = 0x7f;
export const I64 = 0x7e;
export const F64 = 0x7c;
export const V128 = 0x7b;
const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const NO_RESULT = 0x40;
const END = 0x0b;
const GET = 0x20;
const SET = 0x21;

/** LEB128, for a whole number of up to 53 bits. */
function leb(number: number, signed: boolean): number[] {
  const rest = Math.floor(number / 128);
  const low = number - rest * 128;
  const isLast = rest === (signed && low >= 64 ? -1 : 0);
  return isLast ? [low] : [low | 128, ...leb(rest, signed)];
}

const unsigned = (number: number): number[] => leb(number, false);

const valueOf = (value: Value): Code =>
  typeof value === 'number' ? [0x41, ...leb(value | 0, true)] : value;

const operator =
  (...opcode: number[]) =>
  (...operands: Value[]): Code => [...operands.map(valueOf), ...opcode];

// prettier-ignore
export const i32 = {
  eqz: operator(0x45), eq: operator(0x46), ne: operator(0x47), lt: operator(0x48),
  ltU: operator(0x49), gt: operator(0x4a), le: operator(0x4c), ge: operator(0x4e),
  geU: operator(0x4f), clz: operator(0x67), ctz: operator(0x68), add: operator(0x6a), sub: operator(0x6b),
  mul: operator(0x6c), div: operator(0x6d), divU: operator(0x6e), and: operator(0x71),
  or: operator(0x72), xor: operator(0x73), shl: operator(0x74), shr: operator(0x75),
  shrU: operator(0x76), rotr: operator(0x78), wrap: operator(0xa7),
};

// prettier-ignore
export const i64 = {
  constant: (number: number): Code => [0x42, leb(number, true)],
  ge: operator(0x59), add: operator(0x7c), sub: operator(0x7d), mul: operator(0x7e),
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

/** Four 32-bit lanes at once. */
export const lanes = {
  splat: operator(0xfd, 0x11),
  eq: operator(0xfd, 0x37),
  /** Bits of the first operand where the third has ones, and else of the second. */
  select: operator(0xfd, 0x52),
  /** The lanes' sign bits, as a number. */
  signs: operator(0xfd, 0xa4, 0x01),
  /** The last lane of the first operand, then all but the last of the second. */
  slide: operator(0xfd, 0x0d, ...Array.from({ length: 16 }, (_, byte) => 12 + byte)),
};

/** The first operand if the third is not 0, or else the second. */
export const select = operator(0x1b);
export const returnWith = operator(0x0f);

/** Accesses the byte at `offset` in an array of the arena. A store takes its value last. */
const access =
  (...opcode: number[]) =>
  (array: Pick<ArrayBufferView, 'byteOffset'>, offset: Value, ...value: Value[]): Code => [
    operator(...opcode)(offset, ...value),
    0,
    unsigned(array.byteOffset),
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

export const get = (local: number): Code => [{ kind: 'get', local }];
export const set = (local: number, value: Value): Code => [valueOf(value), { kind: 'set', local }];
export const call = (index: number, ...operands: Value[]): Code => [
  operator(0x10)(...operands),
  unsigned(index),
];

const scope = (label: string | undefined, body: Code): Code => [
  NO_RESULT,
  { kind: 'scope', label, body },
];
const depth = (label: string): Piece => ({ kind: 'depth', label });

/** `jump` to a block's label leaves it, and to a loop's label repeats it. */
export const block = (label: string, ...body: Code): Code => [0x02, scope(label, body)];
export const loop = (label: string, ...body: Code): Code => [0x03, scope(label, body)];
export const jump = (label: string): Code => [0x0c, depth(label)];

export function when(condition: Value, body: Code, otherwise?: Code): Code {
  return [valueOf(condition), 0x04, scope(undefined, otherwise ? [body, 0x05, otherwise] : body)];
}

/** Jumps to the label at `index`, or to the last. */
export function jumpByIndex(index: Code, labels: readonly string[]): Code {
  return [index, 0x0e, unsigned(labels.length - 1), labels.map(depth)];
}

const isCode = Array.isArray as (piece: Piece) => piece is Code;

/** The bytes of code that jumps only to its own labels, and the variables that it gets and sets. */
export function encode(code: Code): { bytes: number[]; get: Set<number>; set: Set<number> } {
  const bytes: number[] = [];
  const locals = { get: new Set<number>(), set: new Set<number>() };
  const labels: (string | undefined)[] = [];
  const visit = (pieces: Code): void => {
    for (let index = 0; index < pieces.length; index++) {
      const piece = pieces[index];
      if (typeof piece === 'number') bytes.push(piece);
      else if (isCode(piece)) visit(piece);
      else if (piece.kind === 'depth')
        visit(unsigned(labels.length - 1 - labels.lastIndexOf(piece.label)));
      else if (piece.kind === 'scope') {
        labels.push(piece.label);
        visit([piece.body, END]);
        labels.pop();
      } else {
        locals[piece.kind].add(piece.local);
        visit([piece.kind === 'get' ? GET : SET, unsigned(piece.local)]);
      }
    }
  };
  visit(code);
  return { bytes, ...locals };
}

/** Every function takes some 32-bit integers and returns one. */
export interface WasmFunction {
  readonly parameters: number;
  /** The types of the variables after the parameters. */
  readonly locals: readonly number[];
  readonly body: Code;
}

export type HostFunction = (...operands: number[]) => number;

const vector = (items: Code): Code => [unsigned(items.length), items];
const sized = (...code: Code): Code => vector(encode(code).bytes);
const name = (text: string): Code => vector([...new TextEncoder().encode(text)]);
const section = (id: number, items: Code): Code => [id, sized(vector(items))];

/** False if the host has no WebAssembly, or a content security policy forbids compiling it. */
export function canCompile(arena: Arena): boolean {
  try {
    // This also fails with no memory to import, or with no vector instructions.
    instantiate(arena, [], [{ parameters: 0, locals: [V128], body: valueOf(0) }]);
    return true;
  } catch {
    return false;
  }
}

/** Compiles a module, and returns its last function. `call` numbers `imports`, then `functions`. */
export function instantiate(
  { memory }: Arena,
  imports: readonly HostFunction[],
  functions: readonly WasmFunction[],
): HostFunction {
  const arities = [...imports.map(({ length }) => length), ...functions.map((f) => f.parameters)];
  const { bytes } = encode([
    HEADER,
    section(
      1,
      arities.map((count) => [0x60, vector(Array(count).fill(I32)), vector([I32])]),
    ),
    section(2, [
      [name('host'), name('memory'), 2, 0, 0],
      ...imports.map((_, index) => [name('host'), name(`${index}`), 0, index]),
    ]),
    section(
      3,
      functions.map((_, index) => imports.length + index),
    ),
    section(7, [[name('main'), 0, arities.length - 1]]),
    section(
      10,
      functions.map(({ locals, body }) =>
        sized(vector(locals.map((type) => [1, type])), body, END),
      ),
    ),
  ]);
  const module = new WebAssembly.Module(Uint8Array.from(bytes));
  const host = { memory, ...Object.fromEntries(imports.entries()) };
  return new WebAssembly.Instance(module, { host } as WebAssembly.Imports).exports
    .main as HostFunction;
}
