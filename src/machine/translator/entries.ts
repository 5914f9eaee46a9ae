import type { Arena } from '../arena.js';
import type { CodeSegment } from '../cpu.js';
import type { Survey } from './blocks.js';

/** Room for the largest program whose words are decoded. */
const POOL_WORDS = 2 ** 24 + 1;
/** A jump through a register is tested for so many of the targets that it has had. */
const MOST_TARGETS = 16;
/** An entry has its region's index in the table above these bits, and its block's number in them. */
export const BLOCK_BITS = 10;
/** The entry of a word that only the interpreter can run. */
export const NEVER = -(2 ** 31);

/**
 * What is known of each word of a program. Where a translated block starts, it is positive, and the
 * dispatcher finds the block by it. Elsewhere it is minus the times that the interpreter has been
 * sent there.
 */
export class Entries implements Survey {
  /** The addresses that have become warm, and may not have been translated. */
  warm: number[] = [];
  /** By the address of a jump through a register: how often it was seen to lead to each address. */
  private readonly jumps = new Map<number, Map<number, number>>();

  constructor(
    readonly code: CodeSegment,
    readonly words: Int32Array,
    readonly shunned: ReadonlySet<number> | undefined,
  ) {}

  /** An address's place in `words`, or -1. */
  indexOf(address: number): number {
    const { start, end } = this.code;
    return address < start || address >= end || (address & 3) !== 0 ? -1 : (address - start) >> 2;
  }

  noteJump(from: number, to: number): void {
    const counts = this.jumps.get(from) ?? new Map<number, number>();
    this.jumps.set(from, counts.set(to, (counts.get(to) ?? 0) + 1));
  }

  targetsOf(jump: number): number[] {
    const byCount = [...(this.jumps.get(jump) ?? [])].sort(([, a], [, b]) => b - a);
    return byCount.slice(0, MOST_TARGETS).map(([target]) => target);
  }

  isWarm(address: number): boolean {
    return this.at(address) < 0;
  }

  isEntry(address: number): boolean {
    return this.at(address) > 0;
  }

  at(address: number): number {
    const index = this.indexOf(address);
    return index < 0 ? 0 : this.words[index];
  }
}

/** The entries of all programs. They must be in the arena, which never takes anything back. */
export class EntryPool {
  private readonly words: Int32Array;
  private readonly programs = new Map<CodeSegment, Entries>();
  private used = 0;

  constructor(arena: Arena) {
    this.words = arena.takeScratch(POOL_WORDS);
  }

  /** Undefined if there is no room until `clear`. */
  entriesOf(code: CodeSegment, shunned: ReadonlySet<number> | undefined): Entries | undefined {
    const length = (code.end - code.start) / 4;
    if (!this.programs.has(code) && this.used + length < POOL_WORDS) {
      const words = this.words.subarray(this.used, this.used + length);
      // One more word stands for every address outside the program.
      this.words.fill(0, this.used, (this.used += length + 1));
      this.programs.set(code, new Entries(code, words, shunned));
    }
    return this.programs.get(code);
  }

  clear(): void {
    this.programs.clear();
    this.used = 0;
  }
}
