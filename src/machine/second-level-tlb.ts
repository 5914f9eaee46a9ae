import type { Arena } from './arena.js';
import { ASID_COUNT } from './tlb.js';

const EMPTY = -1;

/** A set-associative cache of page-table entries, first in first out within each set. */
export class SecondLevelTlb {
  /** Each set's keys, newest first. A key joins a page number and an address space id. */
  readonly keys: Int32Array;
  readonly entries: Int32Array;
  readonly setMask: number;

  constructor(
    size: number,
    readonly ways: number,
    arena: Arena,
  ) {
    this.keys = arena.take(Int32Array, size).fill(EMPTY);
    this.entries = arena.take(Int32Array, size);
    this.setMask = (size / ways - 1) | 0;
  }

  /** The cached entry, or 0. */
  find(page: number, asid: number): number {
    const way = this.wayOf(page, asid);
    return way < 0 ? 0 : this.entries[way];
  }

  /** Updates the page's entry, or adds it in place of an empty way or else the set's oldest. */
  put(page: number, asid: number, entry: number): void {
    const { keys, entries } = this;
    let way = this.wayOf(page, asid);
    if (way < 0) {
      const first = (page & this.setMask) * this.ways;
      for (way = first; way < first + this.ways - 1 && keys[way] !== EMPTY;) way++;
      for (; way > first; way--) {
        keys[way] = keys[way - 1];
        entries[way] = entries[way - 1];
      }
      keys[way] = page * ASID_COUNT + asid;
    }
    entries[way] = entry;
  }

  drop(page: number, asid: number): void {
    const way = this.wayOf(page, asid);
    if (way >= 0) this.keys[way] = EMPTY;
  }

  dropAddressSpace(asid: number): void {
    const { keys } = this;
    for (let way = 0; way < keys.length; way++) {
      if (keys[way] % ASID_COUNT === asid) keys[way] = EMPTY;
    }
  }

  private wayOf(page: number, asid: number): number {
    const key = page * ASID_COUNT + asid;
    const first = (page & this.setMask) * this.ways;
    for (let way = first; way < first + this.ways; way++) {
      if (this.keys[way] === key) return way;
    }
    return -1;
  }
}
