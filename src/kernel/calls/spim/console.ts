import { hex } from '../../../support/format.js';
import type { KernelTask } from '../../ground/task.js';
import type { Call, Family } from '../call.js';
import type { Console } from '../../services/console.js';
import type { UserMemory } from '../../pager/user-memory.js';

const NEWLINE = 10;
const RETURN = 13;
/** The most that `read_int` takes of a line, as in SPIM. */
const LONGEST_NUMBER_LINE = 255;
const LONGEST_LINE = 1 << 20;

const encoder = new TextEncoder();

interface Parts {
  readonly console: Console;
  readonly userMemory: UserMemory;
}

type Names =
  | `print_${'int' | 'unsigned' | 'hex' | 'binary' | 'char' | 'string'}`
  | `read_${'int' | 'string' | 'char'}`;

export function consoleCalls({ console, userMemory }: Parts): Family<Names> {
  function print({ process }: Call, text: string): void {
    console.write(process.pid, 'stdout', encoder.encode(text));
  }

  /** A line of text, with a Windows line end made plain. */
  function* readText(call: Call, limit: number): KernelTask<Uint8Array> {
    const line = yield* console.readLine(limit);
    if (line.length === 0 && limit > 0) {
      console.warnAt(
        call.process,
        'end',
        'the input has ended; reads now give 0, an empty string or a newline',
      );
    }
    if (line.at(-1) !== NEWLINE || line.at(-2) !== RETURN) return line;
    line[line.length - 2] = NEWLINE;
    return line.subarray(0, -1);
  }

  return {
    print_int: (call) => print(call, String(call.a0)),
    print_unsigned: (call) => print(call, String(call.a0 >>> 0)),
    print_hex: (call) => print(call, hex(call.a0)),
    print_binary: (call) => print(call, (call.a0 >>> 0).toString(2).padStart(32, '0')),
    print_char: ({ process, a0 }) => console.write(process.pid, 'stdout', Uint8Array.of(a0)),

    print_string: ({ process, a0 }) =>
      console.writeWhole(process.pid, 'stdout', (take) => userMemory.scanString(process, a0, take)),

    // Like SPIM, it takes the digits that the line starts with, and keeps their low 32 bits.
    *read_int(call) {
      const line = new TextDecoder().decode(yield* readText(call, LONGEST_NUMBER_LINE));
      const [, sign, digits = '0'] = /^\s*([+-]?)(\d+)/.exec(line) ?? [];
      const exact = sign === '-' ? -BigInt(digits) : BigInt(digits);
      const fitsLong = BigInt.asIntN(64, exact) === exact;
      const value = fitsLong ? Number(BigInt.asIntN(32, exact)) : sign === '-' ? 0 : -1;
      if (line !== '' && (!/^\s*[+-]?\d+\s*$/.test(line) || BigInt(value) !== exact)) {
        console.warnAt(
          call.process,
          'number',
          `the input ${JSON.stringify(line.trim())} is not a 32-bit integer; read it as ${value}`,
        );
      }
      return value;
    },

    *read_string(call) {
      const { process, a0: buffer, a1: size } = call;
      if (size < 1) return;
      const line = yield* readText(call, Math.min(size - 1, LONGEST_LINE));
      const terminated = new Uint8Array(line.length + 1);
      terminated.set(line);
      yield* userMemory.write(process, buffer, terminated);
    },

    *read_char(call) {
      return (yield* readText(call, 1)).at(0) ?? NEWLINE;
    },
  };
}
