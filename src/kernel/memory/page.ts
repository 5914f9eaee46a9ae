import { invariant } from '../../support/errors.js';
import type { PageName } from '../ground/events.js';
import { WaitQueue } from '../ground/task.js';
import type { MappedPage } from '../services/tracking/tracking.js';
import type { AddressSpace } from './address-space.js';
import type { Frame } from './core-map.js';

export const NONE = -1;

/** A page's worth of contents, wherever they are now: in a frame, on disk, or not yet anywhere. */
export class Page {
  frame: Frame | undefined = undefined;
  /** The swap slot that it owns, or `NONE`. */
  slot = NONE;
  /** Every process's view of it. A private page with more than one is copy-on-write. */
  readonly mappings: Mapping[] = [];

  /** A transfer is in flight. That pins the frame. */
  busy = false;
  /** Nothing refers to it, and it is freed when the transfer ends. */
  dead = false;
  wasResident = false;
  /** The last attempt to read it failed. */
  unreadable = false;
  /** It was read ahead, and has not been asked for yet. */
  prefetched = false;
  /** How many instructions in progress, and how many `mlock`s, keep it in memory. */
  holds = 0;
  locks = 0;
  /** Its number in a recorded future; see `Future`. */
  serial = NONE;
  /** Its number for policies, once one has asked. */
  id = NONE;
  /** Who waits for the transfer. */
  waiters: WaitQueue | undefined = undefined;

  constructor(
    /** The disk block to read it from, or `NONE` if it is all zeros. */
    public block: number,
    /** What it is part of, unless it is private. */
    readonly store?: PageStore,
    readonly index = 0,
  ) {}

  /** The queue to sleep on while it is busy. */
  transferEnd(): WaitQueue {
    return (this.waiters ??= new WaitQueue());
  }

  get name(): PageName {
    const first = this.mappings.at(0);
    return { owner: first?.space.pid ?? 0, address: first?.address ?? 0 };
  }
}

/** Pages that processes find by number, and so share: a program's code, a file, shared memory. */
export class PageStore {
  readonly pages = new Map<number, Page>();
  /** How many regions map it, and for a file how many descriptors are open on it. */
  users = 0;

  constructor(
    readonly kind: 'code' | 'file' | 'shared',
    readonly name: string,
    /** Where page `index` is first read from. */
    readonly blockOf: (index: number) => number = () => NONE,
    /** For a file, the block that its first page is written to. Other pages go to swap. */
    readonly firstBlock = NONE,
  ) {}

  page(index: number): Page {
    let page = this.pages.get(index);
    if (!page) this.pages.set(index, (page = new Page(this.blockOf(index), this, index)));
    return page;
  }
}

/** A page at an address in one process. It lasts from first touch to unmapping, resident or not. */
export class Mapping implements MappedPage {
  /** Whether its entry names the page's frame. */
  mapped = false;
  writable = false;
  /** While it is locked: what its frame is counted under. See `Locks`. */
  claim: Page | Mapping | undefined = undefined;
  /** Which word of physical memory is its entry. */
  private readonly entryIndex: number;

  constructor(
    readonly space: AddressSpace,
    readonly address: number,
    public page: Page,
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

  dropTlbEntry(): void {
    this.space.dropTlbEntry(this.address);
  }
}
