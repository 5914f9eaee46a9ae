import { MAPPINGS_END, MAPPINGS_START } from '../../isa/layout.js';
import { formatCount } from '../../support/format.js';
import type { KernelConfig } from '../ground/config.js';
import type { Meter } from '../ground/meter.js';
import type { KernelTask } from '../ground/task.js';
import { continues, isCopyOnWrite, privateRegion, type Region } from '../records/region.js';
import type { Locks } from '../records/locks.js';
import type { Mapping } from '../records/page.js';
import type { Process } from '../records/process.js';
import type { Console } from '../services/console.js';
import type { PageBits } from '../services/page-bits.js';
import type { PageCache } from '../services/page-cache.js';
import type { Unmapping } from './unmap.js';
import type { UserMemory } from './user-memory.js';

const MOST_REGIONS = 4096;

/** Whole pages. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

interface Parts {
  readonly config: Pick<KernelConfig, 'pageSize'>;
  readonly meter: Meter;
  readonly locks: Locks;
  readonly bits: PageBits;
  readonly console: Console;
  readonly files: PageCache;
  readonly unmapping: Unmapping;
  readonly userMemory: UserMemory;
}

/** The changes that a process can ask for in its address space. Each says whether it was made. */
export class Regions {
  /** Starts reading part of a region that will be needed. It is only advice, so it may do nothing. */
  willNeed: ((process: Process, region: Region, range: Range) => KernelTask) | undefined =
    undefined;

  constructor(private readonly parts: Parts) {}

  roundUp(size: number): number {
    const { pageSize } = this.parts.config;
    return Math.ceil(size / pageSize) * pageSize;
  }

  /** Moves the end of the heap. New pages take no frame until they are touched. */
  *setHeapEnd(process: Process, end: number): KernelTask<boolean> {
    const { space, program } = process;
    if (end < program.heapStart || end > MAPPINGS_START) return false;
    const before = Math.max(this.roundUp(space.heapEnd), program.dataEnd);
    const after = Math.max(this.roundUp(end), program.dataEnd);
    if (after > before) {
      if (space.regionsIn(before, after).length > 0) return false;
      const top = space.regionAt(before - 1);
      const added = privateRegion('heap', before, after);
      if (top && continues(top, added)) top.end = after;
      else if (this.hasRoom(process, 1)) space.addRegion(added);
      else return false;
    } else if (after < before) {
      yield* this.parts.unmapping.removeRange(space, after, before);
    }
    space.heapEnd = end;
    return true;
  }

  /** The lowest gap of `size` bytes in the area for mappings, if the process may have one more region. */
  findGap(process: Process, size: number): number | undefined {
    let start = MAPPINGS_START;
    for (const region of process.space.regionsIn(MAPPINGS_START, MAPPINGS_END)) {
      if (start + size <= region.start) break;
      start = region.end;
    }
    return start + size <= MAPPINGS_END && this.hasRoom(process, 1) ? start : undefined;
  }

  /** Adds a region in a gap. */
  map({ space }: Process, region: Region): void {
    space.addRegion(region);
    space.merge(region.start, region.end);
  }

  *unmap(process: Process, range: Range): KernelTask<boolean> {
    const { unmapping } = this.parts;
    const { space } = process;
    const removed = space.regionsIn(range.start, range.end).length;
    if (!this.hasRoom(process, space.splitsAt(range.start, range.end) - removed)) return false;
    this.chargeEntries(unmapping.dropPages(space, range.start, range.end));
    yield* unmapping.removeRange(space, range.start, range.end);
    return true;
  }

  /** Writes the dirty pages of shared file mappings, and saves the files. */
  *sync({ space }: Process, range: Range): KernelTask<boolean> {
    const { config, files } = this.parts;
    let saved = true;
    for (const region of space.regionsIn(range.start, range.end)) {
      const { store, shared, origin } = region;
      if (store?.kind !== 'file' || !shared) continue;
      const { start, end } = overlap(region, range);
      const index = (address: number): number => (address - origin) / config.pageSize;
      if (!(yield* files.flush(store, index(start), index(end)))) saved = false;
    }
    return saved;
  }

  *protect(
    process: Process,
    { start, end }: Range,
    readable: boolean,
    writable: boolean,
    executable = false,
  ): KernelTask<boolean> {
    const { bits, locks } = this.parts;
    const { space } = process;
    const refuses = ({ kind, mayWrite }: Region): boolean =>
      kind === 'code' || (writable && !mayWrite);
    if (space.regionsIn(start, end).some(refuses)) return false;
    if (!this.hasRoom(process, space.splitsAt(start, end))) return false;
    // A locked page that becomes writable needs a frame of its own.
    const locked = writable ? space.mappingsIn(start, end).filter((one) => one.locked) : [];
    if (!locks.lock(locked.map((one) => [one, { ...space.regionOf(one), writable }]))) return false;
    for (const region of space.isolate(start, end)) {
      region.writable = writable;
      region.executable = executable;
      region.readable = writable || readable;
      const mapped = space.mappingsIn(region.start, region.end).filter((one) => one.mapped);
      for (const mapping of mapped) {
        if (region.readable) bits.map(mapping, region);
        else bits.unmap(mapping);
      }
      this.chargeEntries(mapped.length);
    }
    space.merge(start, end);
    yield* this.populate(process, locked);
    return true;
  }

  /** Says how a range will be used, which governs read-ahead. */
  advise(process: Process, { start, end }: Range, advice: Region['advice']): boolean {
    const { space } = process;
    if (!this.hasRoom(process, space.splitsAt(start, end))) return false;
    for (const region of space.isolate(start, end)) region.advice = advice;
    space.merge(start, end);
    return true;
  }

  *prefetch(process: Process, range: Range): KernelTask {
    for (const region of process.space.regionsIn(range.start, range.end))
      if (this.willNeed) yield* this.willNeed(process, region, overlap(region, range));
  }

  /** Afterwards a private page has its first contents again, and a shared one is unchanged. */
  drop({ space }: Process, { start, end }: Range): boolean {
    if (space.mappingsIn(start, end).some(({ locked }) => locked)) return false;
    this.chargeEntries(this.parts.unmapping.dropPages(space, start, end));
    return true;
  }

  *lock(process: Process, range: Range): KernelTask<boolean> {
    const { config, locks } = this.parts;
    const regions = process.space.regionsIn(range.start, range.end);
    const tooMany = (range.end - range.start) / config.pageSize > locks.most;
    if (tooMany || regions.some(({ readable }) => !readable)) return false;
    const wanted: [Mapping, Region][] = [];
    for (const region of regions) {
      const { start, end } = overlap(region, range);
      for (let at = start; at < end; at += config.pageSize)
        wanted.push([process.space.touch(at, region), region]);
    }
    if (!locks.lock(wanted)) return false;
    yield* this.populate(
      process,
      wanted.map(([mapping]) => mapping),
    );
    return true;
  }

  unlock({ space }: Process, { start, end }: Range): void {
    for (const mapping of space.mappingsIn(start, end)) this.parts.unmapping.unlock(mapping);
  }

  /** Brings locked pages in, and copies those that a store would, so that no fault is left. */
  private *populate(process: Process, locked: readonly Mapping[]): KernelTask {
    for (const mapping of locked) {
      const region = process.space.regionOf(mapping);
      const access = region.writable && isCopyOnWrite(mapping, region) ? 'store' : 'load';
      yield* this.parts.userMemory.reach(process, mapping.address, access);
    }
  }

  /** Whether the process may have `count` more regions. The first refusal says why. */
  hasRoom(process: Process, count: number): boolean {
    if (count <= 0 || process.space.regions.length + count <= MOST_REGIONS) return true;
    this.parts.console.warnAt(
      process,
      'regions',
      `a process may have ${formatCount(MOST_REGIONS)} regions of memory that differ from their neighbours; the call failed`,
    );
    return false;
  }

  private chargeEntries(count: number): void {
    this.parts.meter.charge('systemCalls', 'editEntry', count);
  }
}

function overlap(a: Range, b: Range): Range {
  return { start: Math.max(a.start, b.start), end: Math.min(a.end, b.end) };
}
