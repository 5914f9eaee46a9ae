import { STACK_POINTER } from '../../isa/layout.js';
import type { KernelConfig } from '../ground/config.js';
import type { Statistics } from '../ground/statistics.js';
import type { KernelTask } from '../ground/task.js';
import type { Eviction } from '../pager/eviction.js';
import type { PageIn } from '../pager/page-in.js';
import type { Range, Regions } from '../pager/regions.js';
import type { Lifecycle } from '../processes/lifecycle.js';
import type { Region } from '../records/region.js';
import type { CoreMap } from '../records/core-map.js';
import type { TableMemory } from '../records/page-table.js';
import { type Frame, NONE, type Page } from '../records/page.js';
import type { Process } from '../records/process.js';
import type { DiskDriver } from '../services/disk-driver.js';
import type { FrameSupply } from '../services/frame-supply.js';
import type { PageCache } from '../services/page-cache.js';

/** Pages read ahead in a region that `madvise` called sequential, unless the setting is higher. */
const SEQUENTIAL_READ_AHEAD = 16;

interface Parts {
  readonly config: Pick<
    KernelConfig,
    'frames' | 'minimumFrames' | 'pageSize' | 'prefetchFreeOnly' | 'preload' | 'readAhead'
  >;
  readonly stats: Statistics;
  readonly coreMap: CoreMap;
  readonly tableMemory: TableMemory;
  readonly driver: DiskDriver;
  readonly files: PageCache;
  readonly supply: FrameSupply;
  readonly eviction: Eviction;
  readonly pageIn: PageIn;
  readonly regions: Regions;
  readonly lifecycle: Lifecycle;
}

/** Reading pages before they are asked for. It pays one seek for several pages, and may waste them. */
export class Prefetch {
  /** The pages that it brought in, and that have not been asked for yet. */
  readonly unused = new Set<Page>();
  /** The most pages to bring in at once on a guess: half of what an instruction does not need. */
  readonly limit: number;

  constructor(private readonly parts: Parts) {
    this.limit = Math.ceil((parts.config.frames - parts.config.minimumFrames) / 2);
  }

  /**
   * Reads a page that is wanted, and in the same request those that follow it. If it was evicted
   * before its process could use it, memory is too short for guesses.
   */
  *readAhead(process: Process, frame: Frame, again: boolean, address?: number): KernelTask {
    const page = frame.occupant;
    const next =
      address === undefined ? this.afterInFile(page) : this.afterInMemory(process, address);
    const ahead = next && !again ? yield* this.gather(process, next, { previous: page }) : [];
    this.parts.driver.startRead(process, [frame, ...ahead]);
  }

  /** Starts reading what is on disk in part of a region, up to the limit, and does not wait. */
  *range(process: Process, region: Region, { start, end }: Range): KernelTask {
    const { pageSize } = this.parts.config;
    let budget = this.limit;
    for (let address = start; address < end && budget > 0;) {
      const count = Math.min(budget, (end - address) / pageSize);
      const frames = yield* this.gather(process, this.onDisk(process, region, address, count));
      if (frames.length > 0) this.parts.driver.startRead(process, frames);
      budget -= frames.length;
      address += Math.max(frames.length, 1) * pageSize;
    }
  }

  /** Starts reading the page at `address`, because it followed `after`. False if it did not. */
  *one(process: Process, address: number, after: number): KernelTask<boolean> {
    const region = process.space.regionAt(address);
    if (!region?.readable || region.advice === 'random') return false;
    const frames = yield* this.gather(process, this.onDisk(process, region, address, 1), { after });
    if (frames.length > 0) this.parts.driver.startRead(process, frames);
    return frames.length > 0;
  }

  /** A new program's first code pages, in one request, and its first stack page. */
  *preload(process: Process): KernelTask {
    const { config, pageIn, stats } = this.parts;
    const { space } = process;
    const start = process.program.image.entry & -config.pageSize;
    const end = start + config.preload * config.pageSize;
    const code = space.regionAt(start);
    if (code) yield* this.range(process, code, { start, end: Math.min(code.end, end) });
    const stack = space.regionAt(STACK_POINTER);
    if (!stack) return;
    const { page } = space.touch(STACK_POINTER, stack);
    const frame = yield* this.frameFor(process, page);
    if (!frame) return;
    this.unused.add(page);
    stats.prefetched++;
    yield* pageIn.zeroFill(process, page, frame);
  }

  private afterInMemory(process: Process, address: number): Iterable<Page> | undefined {
    const { pageSize, readAhead } = this.parts.config;
    const region = process.space.regionAt(address);
    if (!region || region.advice === 'random') return undefined;
    const count = Math.max(readAhead, region.advice === 'sequential' ? SEQUENTIAL_READ_AHEAD : 0);
    return count > 0 ? this.onDisk(process, region, address + pageSize, count) : undefined;
  }

  private *afterInFile({ store, index }: Page): Generator<Page> {
    const { config, files } = this.parts;
    const file = store && files.fileOf(store);
    const last = index + Math.min(config.readAhead, this.limit);
    while (file && ++index <= last && index * config.pageSize < file.size)
      yield file.pages.page(index);
  }

  /** The pages that are on disk from `address` on, up to the first that is not. */
  private *onDisk(
    { space }: Process,
    region: Region,
    address: number,
    count: number,
  ): Generator<Page> {
    const { config, tableMemory } = this.parts;
    const end = Math.min(region.end, address + Math.min(count, this.limit) * config.pageSize);
    for (; address < end; address += config.pageSize) {
      const mapping = space.mappingAt(address);
      const page = mapping?.page ?? space.firstContents(address, region);
      if (page.frame || page.block === NONE) return;
      // With no table to spare, attaching could kill the process in the middle of a request.
      if (!mapping && tableMemory.available === 0) return;
      if (!mapping) space.attach(address, page);
      yield page;
    }
  }

  /**
   * Finds frames for as many of `candidates` as follow one another on disk, after `previous` if it is
   * given. The caller must start their read. `after` is the address that history says they follow.
   */
  private *gather(
    process: Process,
    candidates: Iterable<Page>,
    { previous, after }: { previous?: Page; readonly after?: number } = {},
  ): KernelTask<Frame[]> {
    const { driver, stats, supply } = this.parts;
    const gathered: Frame[] = [];
    for (const page of candidates) {
      const wanted = (): boolean =>
        !page.frame && page.block !== NONE && (!previous || page.block === previous.block + 1);
      const frame = wanted() ? yield* this.frameFor(process, page) : undefined;
      if (!frame) break;
      if (!wanted()) {
        supply.free(frame);
        break;
      }
      driver.prepareRead(frame, page);
      this.unused.add(page);
      gathered.push(frame);
      previous = page;
    }
    stats.prefetched += gathered.length;
    if (gathered.length > 0)
      yield {
        type: 'prefetch',
        address: gathered[0].occupant.name.address,
        pages: gathered.length,
        ...(after !== undefined && { after }),
      };
    return gathered;
  }

  /** It may evict, unless guesses are confined to free frames, but does not wait for a frame. */
  private *frameFor(process: Process, page: Page): KernelTask<Frame | undefined> {
    const { config, eviction, stats } = this.parts;
    if (!config.prefetchFreeOnly) return yield* eviction.allocate(process, page);
    const frame = yield* eviction.allocate(process, page, 'spare');
    if (frame) return frame;
    stats.prefetchDeclined++;
    yield { type: 'no-prefetch', ...page.name };
    return undefined;
  }
}

/** It is always there, since a program can ask for it with `madvise`. */
export function addPrefetch(parts: Parts): Prefetch {
  const { config, coreMap, lifecycle, pageIn, regions, stats } = parts;
  const prefetch = new Prefetch(parts);
  const { unused } = prefetch;
  pageIn.read = (...request) => prefetch.readAhead(...request);
  regions.willNeed = (process, region, range) => prefetch.range(process, region, range);
  if (config.preload > 0)
    lifecycle.onSpawn.add((process) => (process.task = prefetch.preload(process)));
  pageIn.onWanted.add((_, page) => {
    if (unused.size > 0 && page.resident && unused.delete(page)) stats.prefetchUseful++;
  });
  coreMap.onVacate.add((page) => {
    if (unused.size > 0 && unused.delete(page)) stats.prefetchWasted++;
  });
  return prefetch;
}
