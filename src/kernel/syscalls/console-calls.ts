import { hex } from '../../support/format.js';
import { scanUserString, writeUser } from '../memory/user-memory.js';
import type { KernelTask } from '../ground/task.js';
import type { OutputStream } from '../ground/host.js';
import { type Call, type Handler, warn } from './call.js';

const NEWLINE = 10;
const RETURN = 13;
/** The most that `read_int` takes of a line, as in SPIM. */
const LONGEST_NUMBER_LINE = 255;
const LONGEST_LINE = 1 << 20;

const encoder = new TextEncoder();

function print({ kernel, process }: Call, text: string): void {
  kernel.console.write(process.pid, 'stdout', encoder.encode(text));
}

/**
 * Prints what `gather` collects from user memory in one piece, so that a fault in the middle lets
 * no other process's output in. `take` returns false once the output limit is passed.
 */
export function* printWhole(
  { kernel, process }: Call,
  stream: OutputStream,
  gather: (take: (piece: Uint8Array) => boolean) => KernelTask,
): KernelTask {
  const pieces: Uint8Array[] = [];
  let { room } = kernel.console;
  try {
    yield* gather((piece) => {
      pieces.push(piece);
      return (room -= piece.length) >= 0;
    });
  } finally {
    for (const piece of pieces) kernel.console.write(process.pid, stream, piece);
  }
}

/** A line of text, with a Windows line end made plain. */
function* readText(call: Call, limit: number): KernelTask<Uint8Array> {
  const { console } = call.kernel;
  const line = yield* console.readLine(limit);
  if (line.length === 0 && limit > 0) {
    warn(call, 'end', 'the input has ended; reads now give 0, an empty string or a newline');
  }
  if (line.at(-1) !== NEWLINE || line.at(-2) !== RETURN) return line;
  line[line.length - 2] = NEWLINE;
  return line.subarray(0, -1);
}

export const CONSOLE_CALLS = {
  print_int: (call) => print(call, String(call.a0)),
  print_unsigned: (call) => print(call, String(call.a0 >>> 0)),
  print_hex: (call) => print(call, hex(call.a0)),
  print_binary: (call) => print(call, (call.a0 >>> 0).toString(2).padStart(32, '0')),
  print_char: ({ kernel, process, a0 }) =>
    kernel.console.write(process.pid, 'stdout', Uint8Array.of(a0)),

  print_string: (call) =>
    printWhole(call, 'stdout', (take) => scanUserString(call.kernel, call.process, call.a0, take)),

  // Like SPIM, it takes the digits that the line starts with, and keeps their low 32 bits.
  *read_int(call) {
    const line = new TextDecoder().decode(yield* readText(call, LONGEST_NUMBER_LINE));
    const [, sign, digits = '0'] = /^\s*([+-]?)(\d+)/.exec(line) ?? [];
    const exact = sign === '-' ? -BigInt(digits) : BigInt(digits);
    const fitsLong = BigInt.asIntN(64, exact) === exact;
    const value = fitsLong ? Number(BigInt.asIntN(32, exact)) : sign === '-' ? 0 : -1;
    if (line !== '' && (!/^\s*[+-]?\d+\s*$/.test(line) || BigInt(value) !== exact)) {
      warn(
        call,
        'number',
        `the input ${JSON.stringify(line.trim())} is not a 32-bit integer; read it as ${value}`,
      );
    }
    return value;
  },

  *read_string(call) {
    const { kernel, process, a0: buffer, a1: size } = call;
    if (size < 1) return;
    const line = yield* readText(call, Math.min(size - 1, LONGEST_LINE));
    const terminated = new Uint8Array(line.length + 1);
    terminated.set(line);
    yield* writeUser(kernel, process, buffer, terminated);
  },

  *read_char(call) {
    return (yield* readText(call, 1)).at(0) ?? NEWLINE;
  },
} satisfies Record<string, Handler>;
