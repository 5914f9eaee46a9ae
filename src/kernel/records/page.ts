/**
 * The records that point at one another. A `Page` is contents, a `Frame` is where they are in memory,
 * and a `Mapping` is one process's view of them.
 */
import { FRAME_DIRTY, FRAME_USED } from '../../isa/tlb-handler.js';
import type { Access } from '../../machine/exceptions.js';
import { invariant } from '../../support/errors.js';
import type { PageName } from '../ground/events.js';
import { WaitQueue } from '../ground/task.js';
import type { PageTable } from './page-table.js';

export const NONE = -1;

/** The children of forks whose mappings of a page are still packed. See `bequest.ts`. */
export interface Heirs {
  readonly count: number;
  mapped: boolean;
  mappings(): Mapping[];
}

const NO_HEIRS: readonly Heirs[] = [];
let mappingsMade = 0;

export function byAge(a: Mapping, b: Mapping): number {
  return a.since - b.since || a.address - b.address;
}

/** A page's worth of contents, wherever they are now: in a frame, on disk, or not yet anywhere. */
export class Page {
  frame: Frame | undefined = undefined;
  /** The swap slot that it owns, or `NONE`. */
  slot = NONE;
  private readonly attached: Mapping[] = [];
  heirs = NO_HEIRS;

  /** A transfer is in flight. That pins the frame. */
  busy = false;
  /** Who waits for the transfer. */
  waiters: WaitQueue | undefined = undefined;
  /** Nothing refers to it, and it is freed when the transfer ends. */
  dead = false;
  /** The last attempt to read it failed. */
  unreadable = false;
  /** How many instructions in progress, and how many `mlock`s, keep it in memory. */
  holds = 0;
  locks = 0;
  /** Its number in the run, once someone has asked. See `CoreMap.idOf`. */
  id = NONE;
  wasResident = false;

  constructor(
    /** The disk block to read it from, or `NONE` if it is all zeros. */
    public block: number,
    /** What it is part of, unless it is private. */
    readonly store?: PageStore,
    readonly index = 0,
  ) {}

  /** Every process's view of it, oldest first. */
  get mappings(): readonly Mapping[] {
    const { attached, heirs } = this;
    if (heirs.length === 0) return attached;
    return attached.concat(...heirs.map((each) => each.mappings())).sort(byAge);
  }

  /** How many those are. A private page with more than one is copy-on-write. */
  get sharers(): number {
    let count = this.attached.length;
    for (const each of this.heirs) count += each.count;
    return count;
  }

  /** Whether it is in memory and may be mapped. */
  get resident(): boolean {
    return this.frame?.state === 'active' || this.frame?.state === 'pinned';
  }

  /** Whether it is written to its file. Any other page goes to swap. */
  get inFile(): boolean {
    return this.store?.kind === 'file';
  }

  get name(): PageName {
    const first = this.mappings.at(0);
    return { owner: first?.space.pid ?? 0, address: first?.address ?? 0 };
  }

  attach(mapping: Mapping): Mapping {
    const { attached } = this;
    let place = attached.length;
    for (; place > 0 && byAge(attached[place - 1], mapping) > 0; place--)
      attached[place] = attached[place - 1];
    attached[place] = mapping;
    return mapping;
  }

  detach(mapping: Mapping): void {
    const { attached } = this;
    if (attached.at(-1) === mapping) attached.pop();
    else attached.splice(attached.indexOf(mapping), 1);
  }

  /** The queue to sleep on while it is busy. */
  transferEnd(): WaitQueue {
    return (this.waiters ??= new WaitQueue());
  }
}

/** Pages that processes find by number, and so share: a program's code, a file, shared memory. */
export class PageStore {
  readonly pages = new Map<number, Page>();
  /** How many regions map it, and for a file how many descriptors are open on it. */
  users = 0;
  /** Whether nothing can ever store to its pages. */
  readOnly: boolean;

  constructor(
    readonly kind: 'code' | 'file' | 'shared',
    public name: string,
    /** Where page `index` is first read from. */
    readonly blockOf: (index: number) => number = () => NONE,
    /** For a file, the block that its first page is written to. Other pages go to swap. */
    readonly firstBlock = NONE,
  ) {
    this.readOnly = kind === 'code';
  }

  page(index: number): Page {
    let page = this.pages.get(index);
    if (!page) this.pages.set(index, (page = new Page(this.blockOf(index), this, index)));
    return page;
  }
}

/**
 *   free -> reserved -> (reading) -> active -> (evicting) -> reserved -> ...
 *                                      | ^
 *                                      v |
 *                                     pooled -> reserved
 *
 * `reserved` is empty and promised to a fault. `evicting` waits for its victim's write. `pooled`
 * was evicted ahead of need and still holds its page. `pinned` is code outside the paged frames.
 */
export type FrameState =
  'free' | 'reserved' | 'reading' | 'active' | 'evicting' | 'pooled' | 'pinned';

/** A list that a frame with a page in it is on: a policy's, or a pool. */
export interface FrameSet {
  add(frame: Frame): void;
  remove(frame: Frame): void;
}

export class Frame {
  state: FrameState = 'free';
  /** While it is reserved: the state that it came from. */
  formerly: FrameState = 'free';
  page: Page | undefined = undefined;
  /** The use bit as a sampler found it, kept for the policy. */
  sampled = false;
  /** The list that it is on, and its place there. */
  set: FrameSet | undefined = undefined;
  place = 0;
  /** The process that brought its page in. */
  owner = 0;

  /** `bits` has a byte for each frame, where a refill handler can reach it. */
  constructor(
    readonly number: number,
    private readonly bits: Uint8Array,
  ) {}

  get used(): boolean {
    return (this.bits[this.number] & FRAME_USED) !== 0;
  }

  set used(value: boolean) {
    this.bits[this.number] = (this.bits[this.number] & ~FRAME_USED) | (value ? FRAME_USED : 0);
  }

  get dirty(): boolean {
    return (this.bits[this.number] & FRAME_DIRTY) !== 0;
  }

  set dirty(value: boolean) {
    this.bits[this.number] = (this.bits[this.number] & ~FRAME_DIRTY) | (value ? FRAME_DIRTY : 0);
  }

  /** Its page, where it must have one. */
  get occupant(): Page {
    invariant(this.page, 'the frame holds a page');
    return this.page;
  }
}

/** As much of an address space as one of its mappings knows. */
export interface Mapper {
  readonly pid: number;
  readonly table: PageTable;
  /** How many of its mappings have a frame, and the most that ever had. */
  resident: number;
  peakResident: number;
  mappingAt(address: number): Mapping | undefined;
  dropTlbEntry(address: number): void;
  frameInTlb(address: number): number;
}

/** A page at an address in one process. It lasts from first touch to unmapping, resident or not. */
export class Mapping {
  /** Whether its entry names the page's frame. */
  mapped = false;
  writable = false;
  /** While it is locked: what its frame is counted under. See `Locks`. */
  claim: Page | Mapping | undefined = undefined;
  /** Which word of physical memory is its entry. */
  private readonly entryIndex: number;

  constructor(
    readonly space: Mapper,
    readonly address: number,
    public page: Page,
    /** It orders mappings by age. */
    readonly since = mappingsMade++,
  ) {
    this.entryIndex = space.table.entryAddress(address) >> 2;
  }

  get locked(): boolean {
    return this.claim !== undefined;
  }

  get frame(): Frame {
    invariant(this.page.frame, 'a mapped page has a frame');
    return this.page.frame;
  }

  get entry(): number {
    return this.space.table.words[this.entryIndex];
  }

  set entry(value: number) {
    this.space.table.words[this.entryIndex] = value;
  }

  /** Whether the process may make this access, whatever its entry now says. */
  allows(access: Access): boolean {
    return this.mapped && (access !== 'store' || this.writable);
  }

  dropTlbEntry(): void {
    this.space.dropTlbEntry(this.address);
  }
}
