import type { MmuMode } from '../../../machine/config.js';
import type { Access } from '../../../machine/exceptions.js';
import type { SoftwareMmu } from '../../../machine/software-mmu.js';
import type { Refill } from '../../ground/events.js';

/** A frame's entry in the core map, with the use and dirty bits that software keeps. */
export interface TrackedFrame {
  readonly number: number;
  used: boolean;
  dirty: boolean;
}

/** One process's view of a resident page. */
export interface MappedPage {
  /** The page's first virtual address. */
  readonly address: number;
  readonly frame: TrackedFrame;
  /** The true permission: whether the process may store here, whatever its entry now says. */
  readonly writable: boolean;
  /** The page-table entry, in simulated memory. */
  entry: number;
  dropTlbEntry(): void;
}

/**
 * A way to learn which pages are used and which are dirty.
 *
 * A frame is used if its core-map bit is set or `isUsed` holds for any of its mappings, and likewise
 * dirty. The kernel copies both answers into the core map before `map` or `unmap`. It clears the
 * core map's bit itself when it calls `clearUsed` or `clearDirty`.
 */
export interface Tracking {
  /** Writes the entry of a page that has arrived, or whose permission has changed. */
  map(page: MappedPage): void;
  /** The process may make this access, but trapped. Record it, and let the retry succeed. */
  touch(page: MappedPage, access: Access): void;
  /** Makes the page unreachable, through the table and through the TLB. */
  unmap(page: MappedPage): void;
  isUsed(page: MappedPage): boolean;
  isDirty(page: MappedPage): boolean;
  /** Arranges to learn of the next access. */
  clearUsed(page: MappedPage): void;
  /** Arranges to learn of the next store. */
  clearDirty(page: MappedPage): void;
  /** The TLB-miss handler, on the `mips` MMU only. */
  refill?(address: number, access: Access): Refill;
}

/** The R3000's TLB registers and instructions, and a timed load for walking the table. */
export type SoftwareTlb = Pick<
  SoftwareMmu,
  | 'entryHi'
  | 'entryLo'
  | 'index'
  | 'random'
  | 'context'
  | 'pageShift'
  | 'probe'
  | 'read'
  | 'writeIndexed'
  | 'writeRandom'
  | 'loadTableWord'
>;

export interface TrackingContext {
  /** The `tracking.dropTlbEntry` setting: whether clearing a use bit drops the page's TLB entry. */
  readonly dropTlbEntry: boolean;
  /** The core map. */
  frame(number: number): TrackedFrame;
  /** Throws on any MMU but `mips`. */
  softwareTlb(): SoftwareTlb;
}

/** A tracking scheme. A plug-in's default export is one of these. */
export interface TrackingDefinition {
  readonly name: string;
  /** The hardware that it runs on. */
  readonly mmu: MmuMode;
  /** @internal Never true of a plug-in, which may know a page again by its object. */
  readonly isBuiltIn?: boolean;
  create(context: TrackingContext): Tracking;
}
