import { sourceLineAt } from '../../isa/image.js';
import { hex } from '../../support/format.js';
import { scanUserString, writeUser } from '../memory/user-memory.js';
import type { KernelTask } from '../ground/task.js';
import type { Call, Handler } from './call.js';

const NEWLINE = 10;
const RETURN = 13;
/** The most that `read_int` takes of a line, as in SPIM. */
const LONGEST_NUMBER_LINE = 255;
const LONGEST_LINE = 1 << 20;

const encoder = new TextEncoder();

function print({ kernel, process }: Call, text: string): void {
  kernel.console.write(process.pid, 'stdout', encoder.encode(text));
}

function warn({ kernel, process }: Call, kind: string, message: string): void {
  const source = sourceLineAt(process.program.image, process.trapPc);
  const place = source ? `${source.file}:${source.line}` : hex(process.trapPc);
  kernel.console.warnOnce(kind, `${place}: ${message}`);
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

  print_string: ({ kernel, process, a0 }) =>
    scanUserString(kernel, process, a0, (piece) => {
      kernel.console.write(process.pid, 'stdout', piece);
      return !kernel.console.overflowed;
    }),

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
