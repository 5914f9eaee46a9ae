import type { Dialect } from '../isa/dialects.js';
import type { ProgramHandler } from './program-handler.js';
import type { Tripwires } from './tripwires.js';

/** Where the registers beyond the 32 general ones sit in `Cpu.registers`. */
export const HI = 32;
export const LO = 33;
/** The address of the last `ll`, and the word that it read. */
export const LINK_ADDRESS = 34;
export const LINK_VALUE = 35;
/** The address of the last `jr` or `jalr`, so that a wild jump can be blamed on its line. */
export const LAST_JUMP = 36;
/** What `rdhwr $29` reads. The kernel sets it for a C library. */
export const THREAD_POINTER = 37;
/** The address of a double of which only the first half has been moved, and that half. */
export const SPLIT_AT = 38;
export const SPLIT_WORD = 39;
/** `$f0` to `$f31`, as bits. It is even, so that a pair can be read as a double. */
export const F0 = 40;
/** FCSR */
export const FLOAT_CONTROL = 72;
/** The address of the last `ctc1` that asked for a mode which the unit lacks. */
export const REFUSED_MODE_AT = 73;
export const REGISTER_COUNT = 74;

/** The addresses that a process may fetch from. Processes of one program share one of these. */
export interface CodeSegment {
  readonly start: number;
  readonly end: number;
  readonly delaySlots: boolean;
  readonly dialect?: Dialect;
  /**
   * The words from `start` to `end`, when nothing can ever change them. An engine may decode from
   * here, but must still translate and time each fetch.
   */
  readonly words: Int32Array | undefined;
}

/** Why an engine stopped. */
export type Stop =
  /** It retired as many instructions as it was allowed. */
  | 'limit'
  /** The exception registers say why. `Cpu.pc` is where to carry on. */
  | 'exception'
  /** A device event is due. */
  | 'event'
  /** It met one of `Cpu.tripwires`. */
  | 'tripwire';

/**
 * Something that runs instructions. All engines give the same state and the same counts, wherever
 * they are stopped.
 *
 * Due events are noticed only after a taken branch or jump that does not go forwards, and after
 * its delay slot if there is one. Every loop has such a branch, and straight code stays unchecked.
 */
export interface Engine {
  /** Runs until `Cpu.instructions` reaches `limit`, or the kernel is needed. */
  run(limit: number): Stop;
}

/** The processor's state. Addresses are signed 32-bit integers, so kernel ones are negative. */
export class Cpu {
  pc = 0;
  code: CodeSegment = { start: 0, end: 0, delaySlots: false, words: undefined };
  /** Others that the process may jump to, such as its libraries. An engine may make one `code`. */
  segments: readonly CodeSegment[] = [];
  /** The running process's own exception handler, if its program has `.ktext` or `.kdata`. */
  handler: ProgramHandler | undefined = undefined;
  tripwires: Tripwires | undefined = undefined;

  /** Whether `pc` is a delay slot. The three fields below have meaning only then. */
  inDelaySlot = false;
  /** Where control goes after the slot. */
  branchTarget = 0;
  /** The register that the branch linked, and its old value: a fault in the slot undoes the link. */
  linkRegister = 0;
  linkSaved = 0;

  /** Counts of retired instructions, and of the loads and stores among them. */
  instructions = 0;
  loads = 0;
  stores = 0;
  /** Instructions that were fetched but did not retire. */
  abandoned = 0;

  /** `registers` has `REGISTER_COUNT` elements. */
  constructor(readonly registers: Int32Array) {}
}
