import { doublesOf, singlesOf } from '../../../machine/float/registers.js';
import { hex } from '../../../support/format.js';
import { cFixed, cGeneral, oldJavaText } from '../../../support/real-text.js';
import type { KernelTask } from '../../ground/task.js';
import type { Call, Family } from '../call.js';
import type { Console } from '../../services/console.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { ProgramHandlers } from '../../processes/program-handlers.js';
import { type Reading, readInteger, readReal } from './numbers.js';

const NEWLINE = 10;
const RETURN = 13;
/** The most that is taken of a line that should be a number, as in SPIM. */
const LONGEST_NUMBER_LINE = 255;
const LONGEST_LINE = 1 << 20;

const encoder = new TextEncoder();

interface Parts {
  readonly console: Console;
  readonly userMemory: UserMemory;
  readonly programHandlers: ProgramHandlers;
}

type Names =
  | `print_${'int' | 'unsigned' | 'hex' | 'binary' | 'float' | 'double' | 'char' | 'string'}`
  | `read_${'int' | 'float' | 'double' | 'string' | 'char'}`;

const isMars = ({ process }: Call): boolean => process.program.image.dialect === 'mars';

export function consoleCalls({ console, programHandlers, userMemory }: Parts): Family<Names> {
  function print({ process }: Call, text: string): void {
    console.write(process.pid, 'stdout', encoder.encode(text));
  }

  /** Up to `limit` bytes of a line. SPIM leaves the rest for the next read, and MARS drops it. */
  function* readText(call: Call, limit: number): KernelTask<Uint8Array> {
    return (yield* readLine(call, isMars(call) ? LONGEST_LINE : limit)).subarray(0, limit);
  }

  /** A line of text, with a Windows line end made plain. */
  function* readLine(call: Call, limit: number): KernelTask<Uint8Array> {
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

  /** Input that MARS will not take. It kills the process, unless that has a handler. */
  function reject({ process }: Call, complaint: string): undefined {
    programHandlers.raiseInCall(process, `${complaint}; --dialect spim would go on`);
    return undefined;
  }

  function* readNumber(
    call: Call,
    kind: string,
    parse: (line: string) => Reading,
  ): KernelTask<number | undefined> {
    const line = new TextDecoder().decode(yield* readText(call, LONGEST_NUMBER_LINE));
    const { value, isExact } = parse(line);
    if (isExact || line === '') return value;
    const complaint = `the input ${JSON.stringify(line.trim())} is not ${kind}`;
    if (isMars(call)) return reject(call, complaint);
    console.warnAt(call.process, 'number', `${complaint}; read it as ${value}`);
    return value;
  }

  function* readInto(call: Call, registers: Float32Array | Float64Array): KernelTask {
    const value = yield* readNumber(call, 'a number', readReal);
    if (value !== undefined) registers[0] = value;
  }

  return {
    print_int: (call) => print(call, String(call.a0)),
    print_unsigned: (call) => print(call, String(call.a0 >>> 0)),
    print_hex: (call) => print(call, hex(call.a0)),
    print_binary: (call) => print(call, (call.a0 >>> 0).toString(2).padStart(32, '0')),
    print_char: ({ process, a0 }) => console.write(process.pid, 'stdout', Uint8Array.of(a0)),

    print_float(call) {
      const value = singlesOf(call.registers)[12];
      print(call, isMars(call) ? oldJavaText(value, 'single') : cFixed(value, 8));
    },

    print_double(call) {
      const value = doublesOf(call.registers)[12 / 2];
      print(call, isMars(call) ? oldJavaText(value, 'double') : cGeneral(value, 18));
    },

    print_string: ({ process, a0 }) =>
      console.writeWhole(process.pid, 'stdout', (take) => userMemory.scanString(process, a0, take)),

    read_int: (call) => readNumber(call, 'a 32-bit integer', readInteger),
    read_float: (call) => readInto(call, singlesOf(call.registers)),
    read_double: (call) => readInto(call, doublesOf(call.registers)),

    *read_string(call) {
      const { process, a0: buffer, a1: size } = call;
      if (size < 1 && !isMars(call)) return;
      const line = yield* readText(call, Math.max(0, Math.min(size - 1, LONGEST_LINE)));
      if (size < 1) return;
      const terminated = new Uint8Array(line.length + 1);
      terminated.set(line);
      yield* userMemory.write(process, buffer, terminated);
    },

    *read_char(call) {
      const byte = (yield* readText(call, 1)).at(0);
      if (byte === undefined) return NEWLINE;
      if (isMars(call) && byte === NEWLINE)
        return reject(call, 'read_char was given an empty line');
      return call.process.program.image.dialect === 'spim' ? (byte << 24) >> 24 : byte;
    },
  };
}
