import { invariant } from '../../support/errors.js';
import { NONE, type Page } from './page.js';

/** Slots in a cluster, and so the pages in a run of neighbours that are kept together. */
const CLUSTER = 16;

/** The clusters that one address space or store has been given, by the number of the run of pages. */
type Clusters = Map<number, number>;

interface Position {
  readonly clusters: Clusters;
  readonly run: number;
  readonly offset: number;
}

/**
 * The swap area: the first blocks of the disk, one slot a page.
 *
 * Neighbours in memory get neighbouring slots, in whatever order they are evicted, so that one
 * request can move several. The first page out of a run takes a whole cluster of slots for the run.
 * That is only a preference: when no cluster is empty, a page takes any free slot.
 */
export class Swap {
  inUse = 0;
  peak = 0;
  private readonly taken: Uint8Array;
  /** By cluster: how many of its slots are taken, and which run it was given to. */
  private readonly filled: Uint8Array;
  private readonly holders: (Position | undefined)[] = [];
  private readonly clusters = new WeakMap<object, Clusters>();
  /** No slot below this is free, and no cluster below that is empty. */
  private lowestFree = 0;
  private lowestEmpty = 0;

  constructor(
    readonly slots: number,
    private readonly pageSize: number,
  ) {
    this.taken = new Uint8Array(slots);
    this.filled = new Uint8Array(Math.ceil(slots / CLUSTER));
  }

  get full(): boolean {
    return this.inUse === this.slots;
  }

  /** Whether the page has somewhere to be written, besides `promised` slots that others need. */
  hasRoomFor(page: Page, promised = 0): boolean {
    return this.inUse + promised < this.slots || page.slot !== NONE || page.inFile;
  }

  /** The slot that a page has, or the one beside its neighbours' if that is free, or `NONE`. */
  placeOf(page: Page): number {
    if (page.slot !== NONE) return page.slot;
    const { clusters, run, offset } = this.positionOf(page);
    const slot = (clusters.get(run) ?? NaN) * CLUSTER + offset;
    return this.taken[slot] === 0 ? slot : NONE;
  }

  /** The page's slot. It is given one if need be. */
  slotFor(page: Page): number {
    if (page.slot !== NONE) return page.slot;
    invariant(!this.full, 'a victim has room in swap');
    const beside = this.placeOf(page);
    page.slot = beside !== NONE ? beside : (this.inNewCluster(page) ?? this.anyFree());
    this.taken[page.slot] = 1;
    this.filled[Math.floor(page.slot / CLUSTER)]++;
    this.peak = Math.max(this.peak, ++this.inUse);
    return page.slot;
  }

  release(page: Page): void {
    if (page.slot === NONE) return;
    const cluster = Math.floor(page.slot / CLUSTER);
    this.taken[page.slot] = 0;
    this.lowestFree = Math.min(this.lowestFree, page.slot);
    this.inUse--;
    page.slot = page.block = NONE;
    if (--this.filled[cluster] > 0) return;
    this.lowestEmpty = Math.min(this.lowestEmpty, cluster);
    const holder = this.holders[cluster];
    if (holder?.clusters.get(holder.run) === cluster) holder.clusters.delete(holder.run);
    this.holders[cluster] = undefined;
  }

  private inNewCluster(page: Page): number | undefined {
    const cluster = this.filled.indexOf(0, this.lowestEmpty);
    this.lowestEmpty = cluster < 0 ? this.filled.length : cluster;
    const position = this.positionOf(page);
    const slot = cluster * CLUSTER + position.offset;
    if (cluster < 0 || slot >= this.slots) return undefined;
    position.clusters.set(position.run, cluster);
    this.holders[cluster] = position;
    return slot;
  }

  private anyFree(): number {
    return (this.lowestFree = this.taken.indexOf(0, this.lowestFree));
  }

  /** A shared page's neighbours are those of its store, and a private page's those of its address. */
  private positionOf({ store, index, mappings }: Page): Position {
    const owner = store ?? mappings[0].space;
    const number = store ? index : mappings[0].address / this.pageSize;
    let clusters = this.clusters.get(owner);
    if (!clusters) this.clusters.set(owner, (clusters = new Map()));
    return { clusters, run: Math.floor(number / CLUSTER), offset: number % CLUSTER };
  }
}
