/** Says why an exception is fatal, in the terms of the person who wrote the program. */
import { hasOddDouble, instructionOf } from '../../isa/decode.js';
import { disassemble } from '../../isa/disassemble.js';
import { DEVICES_START, GLOBAL_POINTER, MAPPINGS_START, USER_END } from '../../isa/layout.js';
import { FLOAT_CONTROL, LAST_JUMP } from '../../machine/cpu.js';
import { Raised, trapping } from '../../machine/float/control.js';
import type { Access } from '../../machine/exceptions.js';
import { formatSize, hex } from '../../support/format.js';
import type { Hardware } from '../ground/hardware.js';
import { Termination } from '../ground/task.js';
import type { Process } from '../records/process.js';
import type { Region } from '../records/region.js';
import { returnFromMain, runOffTheEnd } from './dialects.js';

/** An address this low is a null pointer plus an offset. */
const NULL_REACH = 0x10000;
/** An address this far below the stack's limit is still taken for the stack. */
const STACK_REACH = 16 * 2 ** 20;
/** The code that assemblers and GCC give the `break` or trap that guards a division. */
const DIVIDE_BY_ZERO = 7;

const VERBS: Readonly<Record<Access, string>> = {
  fetch: 'jump to',
  load: 'load from',
  store: 'store to',
};

const FLOAT_EXCEPTIONS: readonly [bit: number, name: string][] = [
  [Raised.invalid, 'invalid operation'],
  [Raised.divideByZero, 'division by zero'],
  [Raised.overflow, 'overflow'],
  [Raised.underflow, 'underflow'],
  [Raised.inexact, 'inexact result'],
];

function explainAddress({ space, program }: Process, address: number, access: Access): string {
  const region = space.regionAt(address);
  const stackBottom = space.regions.find(({ kind }) => kind === 'stack')?.start ?? USER_END;
  const action = `${VERBS[access]} ${hex(address)}`;
  if (address < NULL_REACH && !region) return `null pointer: ${action}`;
  if (address >= DEVICES_START)
    return `${action}: memory-mapped I/O is not supported; use the console's system calls`;
  if (address >= USER_END) return `${action}, a kernel address`;
  if (access === 'fetch') return `${action}, which is not code`;
  if (region?.kind === 'code') return `store to code: ${hex(address)} is read-only`;
  if (region) return `${action}, which is ${region.readable ? 'read-only' : 'protected'}`;
  if (address < stackBottom && address >= stackBottom - STACK_REACH) {
    return `stack overflow: ${action}, beyond the stack's limit of ${formatSize(USER_END - stackBottom)}; look for endless recursion, or raise limits.stack`;
  }
  if (address > GLOBAL_POINTER && address >= space.heapEnd && address < MAPPINGS_START) {
    const advice = program.image.linux ? '' : '; ask for more with sbrk';
    return `${action}, past the end of the heap at ${hex(space.heapEnd)}${advice}`;
  }
  return `${action}, which is not mapped`;
}

/** The region that allows an access. If there is none, the process dies. */
export function regionAllowing(process: Process, address: number, access: Access): Region {
  const region = process.space.regionAt(address);
  if (region && (access === 'store' ? region.writable : region.readable)) return region;
  throw badAccess(process, address, access);
}

function badAccess(process: Process, address: number, access: Access): Termination {
  return Termination.kill('bad-address', explainAddress(process, address, access), address);
}

function addressError(process: Process, address: number, access: Access): Termination {
  const { code, exitAddress } = process.program;
  if (access === 'fetch' && address === exitAddress) return returnFromMain(code.dialect);
  if (access === 'fetch' && address === code.end) return runOffTheEnd(code.dialect);
  const outside =
    access === 'fetch' ? address < code.start || address >= code.end : address >= USER_END;
  if (outside) return badAccess(process, address, access);
  const rule =
    address % 4 === 0
      ? "in MARS, a double's address must be a multiple of 8; --dialect spim allows it"
      : "a word's address must be a multiple of 4, and a half's of 2";
  return Termination.kill(
    'bus-error',
    `unaligned ${VERBS[access]} ${hex(address)}: ${rule}`,
    address,
  );
}

/** The code in a conditional trap. One that compares with a constant has no room for any. */
export function trapCode(instruction: number): number {
  return instruction >>> 26 === 0 ? (instruction >>> 6) & 0x3ff : 0;
}

/** How a process ends after any exception but a page fault or a system call. */
export function fatalException(
  process: Process,
  { cpu, exception }: Pick<Hardware, 'cpu' | 'exception'>,
): Termination {
  const { name, instruction } = exception;
  switch (name) {
    case 'AdEL':
    case 'AdES':
      return addressError(process, exception.badAddress, exception.access);
    case 'Ov':
      return Termination.kill(
        'overflow',
        'arithmetic overflow; addu, addiu and subu wrap round instead',
      );
    case 'Bp':
    case 'Tr': {
      const code = name === 'Bp' ? (instruction >>> 16) & 0x3ff : trapCode(instruction);
      const cause = name === 'Bp' ? 'break instruction' : 'conditional trap';
      if (code !== DIVIDE_BY_ZERO) return Termination.kill('trap', cause);
      // Linux makes this one trap a SIGFPE.
      return Termination.kill(
        process.program.image.linux ? 'division-by-zero' : 'trap',
        'division by zero',
      );
    }
    case 'FPE': {
      const raised = trapping(cpu.registers[FLOAT_CONTROL]);
      const [, what = 'unimplemented operation'] =
        FLOAT_EXCEPTIONS.find(([bit]) => raised & bit) ?? [];
      return Termination.kill(
        'floating-point',
        `floating-point exception: ${what}, for which FCSR asks to trap`,
      );
    }
    case 'CpU':
      return Termination.kill(
        'illegal-instruction',
        instructionOf(instruction)
          ? `${disassemble(instruction, exception.pc)} needs kernel mode`
          : `illegal instruction ${hex(instruction)}, for a coprocessor that programs cannot use`,
      );
    default:
      return Termination.kill(
        'illegal-instruction',
        hasOddDouble(instruction)
          ? 'a double takes an even register and the next, and this names an odd one'
          : `illegal instruction ${hex(instruction)}${exception.inDelaySlot ? ' in a delay slot' : ''}`,
      );
  }
}

/** The instruction to show for a fatal exception. A wild `jr` faults at its target, which has no line. */
export function blamedInstruction({ cpu, exception }: Hardware): number {
  const jump = cpu.registers[LAST_JUMP];
  const word = cpu.code.words?.[(jump - cpu.code.start) / 4];
  const badFetch = exception.name === 'AdEL' && exception.access === 'fetch';
  const ledHere = word !== undefined && cpu.registers[(word >>> 21) & 31] >>> 0 === exception.pc;
  return badFetch && ledHere ? jump : exception.pc;
}
