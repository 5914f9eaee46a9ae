/**
 * Tuned: to call an observer for each access costs far more than the access. So translated code
 * writes records instead, and hands them over whenever it stops. The kernel has not run in between,
 * and no reference among them is a retry.
 *
 * Every load and store has a record. A fetch has none if it follows the one before in the same cache
 * line, and its instruction takes no time for arithmetic: such a fetch is only counted, as `skipped`
 * in the next record. The first record is a fetch, and the last is an `end`.
 */
import { type Arena, MEMORY_START } from './arena.js';
import type { Access } from './exceptions.js';

export const RecordKind = { fetch: 0, load: 1, store: 2, end: 3 } as const;
/** By `RecordKind`. */
export const ACCESSES: readonly Access[] = ['fetch', 'load', 'store'];

/** The words of a record. */
export const RecordField = { address: 0, physical: 1, summary: 2, time: 3 } as const;
export const RECORD_WORDS = 4;
export const MOST_RECORDS = 2 ** 15;

/** `summary` has the kind in its lowest bits, then `skipped`, and then `translation`. */
export const SKIPPED_SHIFT = 2;
export const TRANSLATION_SHIFT = 12;
export const SKIPPED_BITS = 2 ** TRANSLATION_SHIFT - 2 ** SKIPPED_SHIFT;
/** `time` is in quarters of a cycle. */
export const TICK_SHIFT = 2;

export class ReferenceLog {
  readonly words: Int32Array;
  length = 0;
  /** The cycle at which a record's `time` would be 0. */
  origin = 0;
  /** Whether the last fetch belongs to an instruction that has yet to retire. */
  endsInFetch = false;

  constructor(
    readonly arena: Arena,
    readonly pageShift: number,
  ) {
    this.words = arena.takeScratch(MOST_RECORDS * RECORD_WORDS);
  }

  /** Every reference in turn, as an observer would have been given it. */
  forEach(visit: (address: number, access: Access, frame: number) => void): void {
    let [pc, codeFrame] = [0, 0];
    for (let record = 0; record < this.length; record++) {
      for (let left = this.skipped(record); left > 0; left--) visit((pc += 4), 'fetch', codeFrame);
      const kind = this.kind(record);
      if (kind === RecordKind.end) return;
      if (kind === RecordKind.fetch) [pc, codeFrame] = [this.address(record), this.frame(record)];
      visit(this.address(record), ACCESSES[kind], this.frame(record));
    }
  }

  /** The address of the instruction that made a record. */
  pc(record: number): number {
    let since = 0;
    for (; this.kind(record) !== RecordKind.fetch; record--) since += this.skipped(record);
    return this.address(record) + 4 * since;
  }

  kind(record: number): number {
    return this.words[record * 4 + 2] & 3;
  }

  /** The fetches between this record and the one before. */
  skipped(record: number): number {
    return (this.words[record * 4 + 2] >> 2) & 1023;
  }

  address(record: number): number {
    return this.words[record * 4];
  }

  frame(record: number): number {
    return (this.words[record * 4 + 1] - MEMORY_START) >> this.pageShift;
  }

  /** The cycle at which an observer would have been called: after the TLB, and before the caches. */
  cycle(record: number): number {
    return this.origin + (this.words[record * 4 + 3] >> 2) + this.translation(record);
  }

  /** The cycles that a TLB miss took, just before that. */
  translation(record: number): number {
    return this.words[record * 4 + 2] >>> 12;
  }
}
