import { Random } from '../support/random.js';
import { type Arena, MEMORY_START } from './arena.js';
import type { TlbConfig } from './config.js';

export const ASID_COUNT = 64;

export const TlbFlag = {
  valid: 1,
  writable: 2,
  /** A store need not go back to the page table first. */
  dirty: 4,
  global: 8,
} as const;

const STORABLE = TlbFlag.valid | TlbFlag.writable | TlbFlag.dirty;
const EMPTY = -1;
const RANDOM_STREAM = 1;

export interface TlbEntry {
  readonly slot: number;
  readonly page: number;
  readonly asid: number;
  readonly frame: number;
  readonly flags: number;
}

/**
 * The first-level TLB: fully associative, shared by instructions and data.
 *
 * Tuned: hardware compares all entries at once, and the host cannot. So the entries of the current
 * address space are mirrored in arrays indexed by page number, and a hit is one array read.
 */
export class Tlb {
  readonly pages: Int32Array;
  readonly asids: Int32Array;
  readonly frames: Int32Array;
  readonly flags: Int32Array;
  /** By page: its frame's address plus `MEMORY_START`, or 0 if the access needs `Mmu.translate`. */
  readonly loadable: Int32Array;
  readonly storable: Int32Array;
  /** By page: its slot plus 1. */
  readonly slots: Int32Array;
  /** A ring of the replaceable slots by age, in which the oldest follows the newest. */
  readonly older: Int32Array;
  readonly newer: Int32Array;
  /** Its one element is `victim`. */
  readonly hand: Int32Array;
  asid = 0;
  /** Then a hit has to be seen, so nothing is `loadable` or `storable`. */
  readonly isLru: boolean;
  readonly random: Random | undefined;

  constructor(
    readonly config: TlbConfig,
    private readonly pageShift: number,
    seed: number,
    arena: Arena,
  ) {
    const { entries, wired, replacement } = config;
    const pageCount = 2 ** (32 - pageShift);
    this.pages = arena.take(Int32Array, entries).fill(EMPTY);
    this.asids = arena.take(Int32Array, entries);
    this.frames = arena.take(Int32Array, entries);
    this.flags = arena.take(Int32Array, entries);
    this.loadable = arena.take(Int32Array, pageCount);
    this.storable = arena.take(Int32Array, pageCount);
    this.slots = arena.take(Int32Array, pageCount);
    this.older = arena.take(Int32Array, entries);
    this.newer = arena.take(Int32Array, entries);
    for (let slot = wired; slot < entries; slot++)
      this.join(slot, slot + 1 < entries ? slot + 1 : wired);
    this.isLru = replacement === 'lru';
    this.random = replacement === 'random' ? new Random(seed, RANDOM_STREAM) : undefined;
    this.hand = arena.take(Int32Array, 1);
    this.hand[0] = this.victimAfter(entries - 1);
  }

  /** The slot that the next new entry will take: the oldest, or one chosen at random. */
  get victim(): number {
    return this.hand[0];
  }

  /** The slot that matches, or -1. Changes nothing. */
  find(page: number, asid: number): number {
    if (asid === this.asid) return this.slots[page] - 1;
    for (let slot = 0; slot < this.pages.length; slot++) {
      if (this.pages[slot] === page && this.matches(slot, asid)) return slot;
    }
    return -1;
  }

  hit(slot: number): void {
    if (this.isLru && slot >= this.config.wired) this.makeNewest(slot);
  }

  /** Puts a new entry in place of the victim, and returns its slot. */
  insert(page: number, asid: number, frame: number, flags: number): number {
    const slot = this.hand[0];
    this.write(slot, page, asid, frame, flags);
    this.hand[0] = this.victimAfter(slot);
    return slot;
  }

  write(slot: number, page: number, asid: number, frame: number, flags: number): void {
    this.unmirror(slot);
    this.pages[slot] = page;
    this.asids[slot] = asid;
    this.frames[slot] = frame;
    this.flags[slot] = flags;
    this.mirror(slot);
  }

  /** Empties a slot. Except under random replacement, it is the next to be filled. */
  clear(slot: number): void {
    this.write(slot, EMPTY, 0, 0, 0);
    if (this.random || slot < this.config.wired) return;
    this.makeNewest(slot);
    this.hand[0] = slot;
  }

  clearAddressSpace(asid: number): void {
    for (let slot = 0; slot < this.pages.length; slot++) {
      if (this.pages[slot] !== EMPTY && this.asids[slot] === asid) this.clear(slot);
    }
  }

  /** Sets the address space that lookups match. */
  select(asid: number): void {
    if (asid === this.asid) return;
    for (let slot = 0; slot < this.pages.length; slot++) this.unmirror(slot);
    this.asid = asid;
    for (let slot = 0; slot < this.pages.length; slot++) this.mirror(slot);
  }

  entries(): TlbEntry[] {
    return Array.from(this.pages, (page, slot) => ({
      slot,
      page,
      asid: this.asids[slot],
      frame: this.frames[slot],
      flags: this.flags[slot],
    })).filter(({ page }) => page !== EMPTY);
  }

  private matches(slot: number, asid: number): boolean {
    return this.asids[slot] === asid || (this.flags[slot] & TlbFlag.global) !== 0;
  }

  private mirror(slot: number): void {
    const page = this.pages[slot];
    if (page === EMPTY || !this.matches(slot, this.asid)) return;
    const flags = this.isLru ? 0 : this.flags[slot];
    const base = (this.frames[slot] << this.pageShift) + MEMORY_START;
    this.slots[page] = slot + 1;
    this.loadable[page] = flags & TlbFlag.valid ? base : 0;
    this.storable[page] = (flags & STORABLE) === STORABLE ? base : 0;
  }

  private unmirror(slot: number): void {
    const page = this.pages[slot];
    if (page === EMPTY || this.slots[page] !== slot + 1) return;
    this.slots[page] = this.loadable[page] = this.storable[page] = 0;
  }

  private victimAfter(slot: number): number {
    if (this.random === undefined) return this.newer[slot];
    const { entries, wired } = this.config;
    return wired + this.random.below(entries - wired);
  }

  private makeNewest(slot: number): void {
    const { older, newer, victim } = this;
    if (slot === victim) {
      this.hand[0] = newer[slot];
      return;
    }
    this.join(older[slot], newer[slot]);
    this.join(older[victim], slot);
    this.join(slot, victim);
  }

  private join(first: number, second: number): void {
    this.newer[first] = second;
    this.older[second] = first;
  }
}
