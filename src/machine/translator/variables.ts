/**
 * What translated code keeps, and where. The guest's registers stay in memory, at the arena's start:
 * a real program stays in one region for too few instructions to repay loading and saving them.
 */
import { Reg } from '../../isa/registers.js';
import { TICK_SHIFT } from '../reference-log.js';
import { type Code, F64, I32, i32, I64, load, NOTHING, store, type Value } from './wasm.js';

/** The variables of a region's function. */
export const Local = {
  /** The parameters. First the entry, and then the block to start at. `Loops` also steers by it. */
  at: 0,
  /** Where a jump leads, or whether a branch is taken. */
  target: 1,
  /** How many calls are open. */
  depth: 2,
  /** The addresses of an access. `physical` is in the arena, so 0 is none. */
  virtual: 3,
  physical: 4,
  /** As in `StampedCache.slotOf`. */
  slot: 5,
  /** As `Word.cursor`. */
  cursor: 6,
  /** `physical` for a fetch, so that the last load's or store's is kept. */
  fetched: 7,
  // These have 64 bits.
  product: 8,
  /** As `Word.ticks` and `Word.accesses` together, so that one addition counts everything. */
  counts: 9,
  // And these are doubles: the operands and the result of a floating-point operation.
  left: 10,
  right: 11,
  result: 12,
} as const;

export const LOCAL_TYPES = [I32, I32, I32, I32, I32, I64, I64, F64, F64, F64];

/** The functions that a region may call, from `slowPaths`. */
export const Callee = { fetch: 0, load: 1, store: 2, hostFloat: 3 } as const;

/** The words of the arena that follow the registers. */
export const Word = {
  /**
   * The time, if every access hit the first level. A tick is a quarter of a cycle, so that an access
   * and the two loads of its table walk have different stamps.
   */
  ticks: 128,
  /** Loads in the lower half, and stores in the upper. */
  accesses: 129,
  /** Translated code stops soon after `ticks` reaches this. Each miss brings it nearer by its cost. */
  deadline: 130,
  /** The address of the last jump, if that may have gone backwards. */
  from: 131,
  /** The site at which translated code gave up, or 0. */
  site: 132,
  /** What the register that a branch linked held before, while its delay slot runs. Or the address for `ENTRY_SITE`. */
  saved: 133,
  /** The offset in bytes of the next record in the log. */
  cursor: 134,
  // These count from 0: cycles, then the TLB misses that were handled here, and their effects.
  arithmetic: 135,
  translation: 136,
  fills: 137,
  fetchFills: 138,
  tableLoads: 139,
  abandoned: 140,
  /** The address space, or `NO_ASID` if every miss must go to the host. */
  asid: 141,
  // For a software-loaded TLB: `SoftwareMmu.context`, `Random.state` and the last miss.
  directory: 142,
  random: 143,
  missAddress: 144,
  missWhere: 145,
  /** A list of segments, which ends at a 0: each one's words, first address and entries' address. */
  segments: 146,
} as const;

export const MOST_SEGMENTS = 16;
export const WORD_COUNT = Word.segments + 3 * MOST_SEGMENTS + 1;
export const NO_ASID = -(2 ** 31);
export const STORES_SHIFT = 16;
/** What a region returns, in place of an address, when it gives up. */
export const NOWHERE = -1;
export const ARENA = { byteOffset: 0 };

const WORDS = Array.from({ length: Word.segments }, (_, word) => load.word(ARENA, word * 4));

export const read = (word: number): Value => (word === Reg.zero ? 0 : WORDS[word]);

export function write(word: number, value: Value): Code {
  return word === Reg.zero ? NOTHING : store.word(ARENA, word * 4, value);
}

export const increase = (word: number, amount: Value): Code =>
  write(word, i32.add(read(word), amount));

/** Spends cycles that `Word.ticks` does not count. */
export const delay = (cycles: Value): Code =>
  write(Word.deadline, i32.sub(read(Word.deadline), i32.shl(cycles, TICK_SHIFT)));
