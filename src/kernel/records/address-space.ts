import type { Mmu } from '../../machine/mmu.js';
import type { PageTable } from './page-table.js';
import { invariant } from '../../support/errors.js';
import { MappingTable } from './mapping-table.js';
import { Mapping, type Mapper, NONE, Page } from './page.js';
import type { Program } from './program.js';
import { continues, type Region } from './region.js';

/** What a process can address: regions that say what is allowed, and the pages touched so far. */
export class AddressSpace implements Mapper {
  /** In address order. */
  readonly regions: Region[] = [];
  readonly mappings: MappingTable;
  /** `NONE` until it runs, and again if another process takes its id. */
  asid = NONE;
  /** The end of the heap. */
  heapEnd: number;
  /** It goes up whenever regions are added, removed or about to be changed. */
  version = 0;
  resident = 0;
  peakResident = 0;

  constructor(
    readonly pid: number,
    readonly program: Program,
    readonly table: PageTable,
    private readonly mmu: Mmu,
  ) {
    this.heapEnd = program.heapStart;
    this.mappings = new MappingTable(this, mmu.pageShift);
  }

  regionAt(address: number): Region | undefined {
    const region = this.regions[this.firstEndingAfter(address)];
    return region && region.start <= address ? region : undefined;
  }

  addRegion(region: Region): void {
    this.version++;
    this.regions.splice(this.firstEndingAfter(region.start), 0, region);
    if (region.store) region.store.users++;
  }

  /** The caller releases its store. */
  removeRegion(region: Region): void {
    this.regions.splice(this.firstEndingAfter(region.start), 1);
  }

  regionOf(mapping: Mapping): Region {
    const region = this.regionAt(mapping.address);
    invariant(region, 'a mapping lies in a region');
    return region;
  }

  /** Whether every address from `start` to `end` is in a region. */
  covers(start: number, end: number): boolean {
    let reached = start;
    for (const region of this.regionsIn(start, end))
      if (region.start <= reached) reached = region.end;
    return reached >= end;
  }

  /** How many regions `isolate` would add. */
  splitsAt(start: number, end: number): number {
    return [start, end].filter((edge) => (this.regionAt(edge)?.start ?? edge) !== edge).length;
  }

  /** The regions that overlap `start` to `end`. */
  regionsIn(start: number, end: number): Region[] {
    const first = this.firstEndingAfter(start);
    let last = first;
    while (last < this.regions.length && this.regions[last].start < end) last++;
    return this.regions.slice(first, last);
  }

  /** Joins regions that have become alike, from `start` to `end` and at either edge. */
  merge(start: number, end: number): void {
    const { regions } = this;
    for (let index = this.firstEndingAfter(start - 1); regions[index + 1]?.start <= end;) {
      const lower = regions[index];
      if (continues(lower, regions[index + 1])) {
        lower.end = regions.splice(index + 1, 1)[0].end;
        if (lower.store) lower.store.users--;
      } else {
        index++;
      }
    }
  }

  /** Splits regions at `start` and `end`, and returns those between. */
  isolate(start: number, end: number): Region[] {
    this.version++;
    for (const boundary of [start, end]) {
      const region = this.regionAt(boundary);
      if (!region || region.start === boundary) continue;
      const upper = { ...region, start: boundary };
      region.end = boundary;
      this.addRegion(upper);
    }
    return this.regionsIn(start, end);
  }

  mappingAt(address: number): Mapping | undefined {
    return this.mappings.get(address >>> this.mmu.pageShift);
  }

  /** The touched pages from `start` to `end`, in address order. */
  mappingsIn(start: number, end: number): Mapping[] {
    return [...this.eachMappingIn(start, end)];
  }

  /** The same, one at a time. */
  eachMappingIn(start: number, end: number): Iterable<Mapping> {
    const pageSize = this.mmu.offsetMask + 1;
    return this.mappings.between(Math.floor(start / pageSize), Math.ceil(end / pageSize));
  }

  /** The mapping for an address in `region`. The first touch creates it. */
  touch(address: number, region: Region): Mapping {
    return this.mappingAt(address) ?? this.attach(address, this.firstContents(address, region));
  }

  /** The page that the first touch of an address finds. */
  firstContents(address: number, region: Region): Page {
    const { pageShift } = this.mmu;
    if (region.store) return region.store.page((address - region.origin) >>> pageShift);
    return new Page(region.kind === 'data' ? this.program.blockOf(address >>> pageShift) : NONE);
  }

  attach(address: number, page: Page): Mapping {
    const mapping = new Mapping(this, address & ~this.mmu.offsetMask, page);
    this.mappings.add(mapping);
    return page.attach(mapping);
  }

  forget(mapping: Mapping): void {
    this.mappings.delete(mapping);
  }

  dropTlbEntry(address: number): void {
    if (this.asid !== NONE) this.mmu.drop(address >>> this.mmu.pageShift, this.asid);
  }

  /** The frame that the TLB gives for an address, or `NONE`. */
  frameInTlb(address: number): number {
    return this.asid === NONE
      ? NONE
      : this.mmu.cachedFrame(address >>> this.mmu.pageShift, this.asid);
  }

  private firstEndingAfter(address: number): number {
    let low = 0;
    let high = this.regions.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.regions[middle].end <= address) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
