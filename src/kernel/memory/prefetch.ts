/** Reading pages before they are asked for. It pays one seek for several pages, and may waste them. */
import { STACK_POINTER } from '../../isa/layout.js';
import { startRead } from '../io/page-io.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process/process.js';
import type { KernelTask } from '../ground/task.js';
import type { Region } from './address-space.js';
import { allocateFrame } from './eviction.js';
import { zeroFill } from './page-in.js';
import { NONE, type Page } from './page.js';

/** Pages read ahead in a region that `madvise` called sequential, unless the setting is higher. */
const SEQUENTIAL_READ_AHEAD = 16;

/** The most pages to bring in at once on a guess: half of what an instruction does not need. */
export function prefetchLimit({ config }: Kernel): number {
  return Math.ceil((config.frames - config.minimumFrames) / 2);
}

/** The pages that are on disk from `address` on, up to the first that is not. */
function* pagesOnDisk(
  kernel: Kernel,
  { space }: Process,
  region: Region,
  address: number,
  count: number,
): Generator<Page> {
  const { pageSize } = kernel.config;
  const end = Math.min(region.end, address + Math.min(count, prefetchLimit(kernel)) * pageSize);
  for (; address < end; address += pageSize) {
    const mapping = space.mappingAt(address);
    const page = mapping?.page ?? space.firstContents(address, region);
    if (page.frame || page.block === NONE) return;
    // With no table to spare, attaching could kill the process in the middle of a request.
    if (!mapping && kernel.tableMemory.available === 0) return;
    if (!mapping) space.attach(address, page);
    yield page;
  }
}

/** The pages to read along with a fault on the page at `address`, if read-ahead is on. */
export function readAheadOf(
  kernel: Kernel,
  process: Process,
  region: Region,
  address: number,
): Iterable<Page> | undefined {
  const { readAhead, pageSize } = kernel.config;
  const count =
    region.advice === 'sequential' ? Math.max(readAhead, SEQUENTIAL_READ_AHEAD) : readAhead;
  if (count === 0 || region.advice === 'random') return undefined;
  return pagesOnDisk(kernel, process, region, address + pageSize, count);
}

/**
 * Finds frames for as many of `candidates` as follow one another on disk, after `previous` if it is
 * given. It may evict, but does not wait for a frame. The caller must start their read.
 */
export function* gatherAhead(
  kernel: Kernel,
  process: Process,
  candidates: Iterable<Page>,
  previous?: Page,
): KernelTask<Page[]> {
  const gathered: Page[] = [];
  for (const page of candidates) {
    const wanted = (): boolean =>
      !page.frame && page.block !== NONE && (!previous || page.block === previous.block + 1);
    const frame = wanted() ? yield* allocateFrame(kernel, process, page) : undefined;
    if (!frame) break;
    if (!wanted()) {
      kernel.coreMap.free(frame);
      break;
    }
    kernel.coreMap.occupy(frame, page, 'reading');
    page.busy = page.prefetched = true;
    gathered.push(page);
    previous = page;
  }
  kernel.stats.prefetched += gathered.length;
  if (gathered.length > 0)
    yield { type: 'prefetch', address: gathered[0].name.address, pages: gathered.length };
  return gathered;
}

/** Starts reading what is on disk from `start` to `end`, up to the limit, and does not wait. */
export function* prefetchRange(
  kernel: Kernel,
  process: Process,
  region: Region,
  start: number,
  end: number,
): KernelTask {
  const { pageSize } = kernel.config;
  let budget = prefetchLimit(kernel);
  for (let address = start; address < end && budget > 0;) {
    const count = Math.min(budget, (end - address) / pageSize);
    const pages = yield* gatherAhead(
      kernel,
      process,
      pagesOnDisk(kernel, process, region, address, count),
    );
    if (pages.length > 0) startRead(kernel, process, pages);
    budget -= pages.length;
    address += Math.max(pages.length, 1) * pageSize;
  }
}

/** A new program's first code pages, in one request, and its first stack page. */
export function* preload(kernel: Kernel, process: Process): KernelTask {
  const { pageSize, preload: count } = kernel.config;
  const { space } = process;
  const entry = process.program.image.entry & -pageSize;
  const code = space.regionAt(entry);
  if (code)
    yield* prefetchRange(
      kernel,
      process,
      code,
      entry,
      Math.min(code.end, entry + count * pageSize),
    );
  const stack = space.regionAt(STACK_POINTER);
  if (!stack) return;
  const { page } = space.touch(STACK_POINTER, stack);
  const frame = yield* allocateFrame(kernel, process, page);
  if (!frame) return;
  page.prefetched = true;
  kernel.stats.prefetched++;
  yield* zeroFill(kernel, process, page, frame);
}
