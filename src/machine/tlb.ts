import { Random } from '../support/random.js';
import type { Arena } from './arena.js';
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
  /** By page: its frame's physical address plus 1, or 0 if the access needs `Mmu.translate`. */
  readonly loadable: Int32Array;
  readonly storable: Int32Array;
  /** The slot that the next new entry will take. */
  victim = 0;
  asid = 0;

  /** By page: its slot plus 1. */
  private readonly slots: Int32Array;
  /** A ring of the replaceable slots, oldest first, headed by index `entries`. */
  private readonly older: Int32Array;
  private readonly newer: Int32Array;
  private readonly random: Random | undefined;
  private watched = false;

  constructor(
    readonly config: TlbConfig,
    private readonly pageShift: number,
    seed: number,
    arena: Arena,
  ) {
    const { entries, wired } = config;
    this.pages = new Int32Array(entries).fill(EMPTY);
    this.asids = new Int32Array(entries);
    this.frames = new Int32Array(entries);
    this.flags = new Int32Array(entries);
    const pageCount = 2 ** (32 - pageShift);
    this.loadable = arena.take(Int32Array, pageCount);
    this.storable = arena.take(Int32Array, pageCount);
    this.slots = new Int32Array(pageCount);
    this.older = new Int32Array(entries + 1).fill(entries);
    this.newer = new Int32Array(entries + 1).fill(entries);
    for (let slot = wired; slot < entries; slot++) this.linkAfter(slot, this.older[entries]);
    this.random = config.replacement === 'random' ? new Random(seed, RANDOM_STREAM) : undefined;
    this.chooseVictim();
  }

  /** Whether every access must take the slow path, because a hit has to be seen. */
  get seesHits(): boolean {
    return this.watched || this.config.replacement === 'lru';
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
    if (this.config.replacement === 'lru') this.makeNewest(slot);
  }

  /** Puts a new entry in place of the victim, and returns its slot. */
  insert(page: number, asid: number, frame: number, flags: number): number {
    const slot = this.victim;
    this.write(slot, page, asid, frame, flags);
    if (this.random) this.chooseVictim();
    else this.makeNewest(slot);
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
    this.unlink(slot);
    this.linkAfter(slot, this.config.entries);
    this.chooseVictim();
  }

  clearAddressSpace(asid: number): void {
    for (let slot = 0; slot < this.pages.length; slot++) {
      if (this.pages[slot] !== EMPTY && this.asids[slot] === asid) this.clear(slot);
    }
  }

  /** Sets the address space that lookups match. */
  select(asid: number): void {
    if (asid !== this.asid) this.remirror(asid, this.watched);
  }

  /** While watched, no access bypasses `Mmu.translate`. */
  watch(watched: boolean): void {
    this.remirror(this.asid, watched);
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
    const flags = this.seesHits ? 0 : this.flags[slot];
    const base = (this.frames[slot] << this.pageShift) + 1;
    this.slots[page] = slot + 1;
    this.loadable[page] = flags & TlbFlag.valid ? base : 0;
    this.storable[page] = (flags & STORABLE) === STORABLE ? base : 0;
  }

  private unmirror(slot: number): void {
    const page = this.pages[slot];
    if (page === EMPTY || this.slots[page] !== slot + 1) return;
    this.slots[page] = this.loadable[page] = this.storable[page] = 0;
  }

  private remirror(asid: number, watched: boolean): void {
    for (let slot = 0; slot < this.pages.length; slot++) this.unmirror(slot);
    this.asid = asid;
    this.watched = watched;
    for (let slot = 0; slot < this.pages.length; slot++) this.mirror(slot);
  }

  private chooseVictim(): void {
    const { entries, wired } = this.config;
    this.victim = this.random ? wired + this.random.below(entries - wired) : this.newer[entries];
  }

  private makeNewest(slot: number): void {
    if (slot < this.config.wired) return;
    this.unlink(slot);
    this.linkAfter(slot, this.older[this.config.entries]);
    this.chooseVictim();
  }

  private unlink(slot: number): void {
    this.newer[this.older[slot]] = this.newer[slot];
    this.older[this.newer[slot]] = this.older[slot];
  }

  private linkAfter(slot: number, previous: number): void {
    const following = this.newer[previous];
    this.older[slot] = previous;
    this.newer[slot] = following;
    this.newer[previous] = this.older[following] = slot;
  }
}
