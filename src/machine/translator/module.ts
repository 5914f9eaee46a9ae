/** WebAssembly's binary format: from trees of code to functions that the host can call. */
import type { Arena } from '../arena.js';
import {
  callByIndex,
  type Code,
  I32,
  type Piece,
  unsigned,
  V128,
  type WasmFunction,
} from './wasm.js';

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const END = 0x0b;
const WASM_PAGE = 65536;
/** A function's type is its number of parameters. */
const MOST_PARAMETERS = 3;

export type HostFunction = (...operands: number[]) => number;

const isCode = Array.isArray as (piece: Piece) => piece is Code;

/** Turns code into bytes. Every module passes through one buffer, which is kept for the next. */
class Encoder {
  bytes = new Uint8Array(0);
  length = 0;
  /** The places of the branches that are seldom taken. */
  hints: number[] = [];
  private readonly labels: (string | undefined)[] = [];

  write(code: Code): void {
    for (let index = 0; index < code.length; index++) {
      const piece = code[index];
      if (typeof piece === 'number') this.byte(piece);
      else if (isCode(piece)) this.write(piece);
      else if (piece.kind === 'seldom') this.hints.push(this.length);
      else if (piece.kind === 'depth')
        this.write(unsigned(this.labels.length - 1 - this.labels.lastIndexOf(piece.label)));
      else {
        this.labels.push(piece.label);
        this.write(piece.body);
        this.byte(END);
        this.labels.pop();
      }
    }
  }

  /** Puts the size of what `fill` writes before it, in five bytes. Returns where it starts. */
  sized(fill: () => void): number {
    this.write([0, 0, 0, 0, 0]);
    const start = this.length;
    fill();
    const size = this.length - start;
    for (let byte = 0; byte < 5; byte++)
      this.bytes[start - 5 + byte] = ((size >>> (7 * byte)) & 127) | (byte < 4 ? 128 : 0);
    return start;
  }

  section(id: number, ...code: Code): void {
    this.byte(id);
    this.sized(() => this.write(code));
  }

  private byte(value: number): void {
    if (this.length === this.bytes.length) {
      const { bytes } = this;
      (this.bytes = new Uint8Array(2 * bytes.length + WASM_PAGE)).set(bytes);
    }
    this.bytes[this.length++] = value;
  }
}

const encoder = new Encoder();

const vector = (items: Code): Code => [unsigned(items.length), items];
const name = (text: string): Code => vector([...text].map((letter) => letter.charCodeAt(0)));

/** What a module is given, besides the arena's memory. */
export interface Imports {
  readonly functions: readonly HostFunction[];
  readonly table?: WebAssembly.Table;
}

/**
 * Compiles a module, and returns its functions. `call` numbers those that it imports and then its
 * own. Each is encoded as soon as it is made, so that its tree dies young.
 */
export function instantiate(
  { memory }: Arena,
  { functions: imports, table }: Imports,
  functions: Iterable<WasmFunction>,
): HostFunction[] {
  const arities: number[] = [];
  const hints: Code[] = [];
  encoder.length = 0;
  for (const { parameters, locals, body } of functions) {
    const found: number[] = (encoder.hints = []);
    const start = encoder.sized(() =>
      encoder.write([vector(locals.map((type) => [1, type])), body, END]),
    );
    const index = imports.length + arities.push(parameters) - 1;
    hints.push([unsigned(index), vector(found.map((at) => [unsigned(at - start), 1, 0]))]);
  }
  const bodies = encoder.bytes.slice(0, encoder.length);

  encoder.length = 0;
  encoder.write(HEADER);
  const type = (_: unknown, count: number): Code => [0x60, vector(Array(count).fill(I32)), 1, I32];
  encoder.section(1, vector(Array.from({ length: MOST_PARAMETERS + 1 }, type)));
  // With the true size stated, the host need not guard an access to a fixed address.
  const pages = (memory?.buffer.byteLength ?? 0) / WASM_PAGE;
  const wanted = [
    [name('memory'), 2, 0, unsigned(pages)],
    ...(table ? [[name('table'), 1, 0x70, 0, 0]] : []),
    ...imports.map(({ length }, index) => [name(`${index}`), 0, length]),
  ];
  encoder.section(2, vector(wanted.map((one) => [name('host'), one])));
  encoder.section(3, vector(arities));
  const exported = arities.map((_, own) => [name(`${own}`), 0, unsigned(imports.length + own)]);
  encoder.section(7, vector(exported));
  encoder.section(0, name('metadata.code.branch_hint'), vector(hints));
  const count = unsigned(arities.length);
  encoder.write([10, unsigned(count.length + bodies.length), count]);

  const bytes = new Uint8Array(encoder.length + bodies.length);
  bytes.set(encoder.bytes.subarray(0, encoder.length));
  bytes.set(bodies, encoder.length);
  const host = { memory, table, ...Object.fromEntries(imports.entries()) };
  const module = new WebAssembly.Module(bytes);
  const { exports } = new WebAssembly.Instance(module, { host } as WebAssembly.Imports);
  return Object.values(exports) as HostFunction[];
}

/** False if the host has no WebAssembly, or a content security policy forbids compiling it. */
export function canCompile(arena: Arena): boolean {
  try {
    // This also fails with no memory to import, no vector instructions or no tail calls.
    const table = new WebAssembly.Table({ element: 'anyfunc', initial: 0 });
    const body = callByIndex(0, [], true);
    instantiate(arena, { functions: [], table }, [{ parameters: 0, locals: [V128], body }]);
    return true;
  } catch {
    return false;
  }
}
