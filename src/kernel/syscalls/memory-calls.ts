import { MAPPINGS_END, MAPPINGS_START } from '../../isa/layout.js';
import { ADVICE, MAP } from '../../isa/system-calls.js';
import { invariant } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import { LARGEST_FILE } from '../io/files.js';
import { type AddressSpace, privateRegion, type Region } from '../memory/address-space.js';
import { isCopyOnWrite } from '../memory/page-bits.js';
import { type Mapping, PageStore } from '../memory/page.js';
import { prefetchRange } from '../memory/prefetch.js';
import { dropPages, unlock, unmapRange } from '../memory/unmap.js';
import { reachUser } from '../memory/user-memory.js';
import type { KernelTask } from '../ground/task.js';
import { type Call, FAILED, type Handler, warn } from './call.js';

const MOST_REGIONS = 4096;
const ALL_FLAGS = MAP.read | MAP.write | MAP.shared;

interface Range {
  readonly start: number;
  readonly end: number;
}

function roundUp({ kernel }: Call, size: number): number {
  return Math.ceil(size / kernel.config.pageSize) * kernel.config.pageSize;
}

/** The pages that `$a0` and `$a1` cover, if there are any. */
function pagesOf(call: Call): Range | undefined {
  const { kernel, a0: address, a1: length } = call;
  if (address < 0 || length <= 0) return undefined;
  return { start: address & -kernel.config.pageSize, end: roundUp(call, address + length) };
}

/** Whether the process may have `count` more regions. The first refusal says why. */
function hasRoom(call: Call, count: number): boolean {
  if (count <= 0 || call.process.space.regions.length + count <= MOST_REGIONS) return true;
  warn(
    call,
    'regions',
    `a process may have ${formatCount(MOST_REGIONS)} regions of memory that differ from their neighbours; the call failed`,
  );
  return false;
}

/** How many regions are added by splitting at both ends of a range. */
function splitsAt({ process }: Call, { start, end }: Range): number {
  return [start, end].filter((edge) => (process.space.regionAt(edge)?.start ?? edge) !== edge)
    .length;
}

/** A call on a range that must be mapped throughout. */
function onMappedRange(
  handle: (call: Call, range: Range, regions: Region[]) => ReturnType<Handler>,
): Handler {
  return (call) => {
    const range = pagesOf(call);
    if (!range) return FAILED;
    const regions = call.process.space.regionsIn(range.start, range.end);
    let reached = range.start;
    for (const { start, end } of regions) if (start <= reached) reached = end;
    return reached >= range.end ? handle(call, range, regions) : FAILED;
  };
}

function chargeEntries({ kernel }: Call, count: number): void {
  kernel.stats.charge('systemCalls', count * kernel.config.costs.editEntry);
}

/** The lowest gap of `size` bytes in the area for mappings. */
function findGap(space: AddressSpace, size: number): number | undefined {
  let start = MAPPINGS_START;
  for (const region of space.regionsIn(MAPPINGS_START, MAPPINGS_END)) {
    if (start + size <= region.start) break;
    start = region.end;
  }
  return start + size <= MAPPINGS_END ? start : undefined;
}

/** Moves the end of the heap. New pages take no frame until they are touched. */
export function* setHeapEnd(call: Call, end: number): KernelTask<boolean> {
  const { space, program } = call.process;
  if (end < program.heapStart || end > MAPPINGS_START) return false;
  const before = roundUp(call, space.heapEnd);
  const after = roundUp(call, end);
  if (after > before) {
    const top = space.regionAt(before - 1);
    if (top?.kind === 'heap' && top.writable && top.advice === 'normal') top.end = after;
    else if (hasRoom(call, 1)) space.addRegion(privateRegion('heap', before, after));
    else return false;
  } else if (after < before) {
    yield* unmapRange(call.kernel, space, after, before);
  }
  space.heapEnd = end;
  return true;
}

function regionOf({ space, address }: Mapping): Region {
  const region = space.regionAt(address);
  invariant(region, 'a mapping lies in a region');
  return region;
}

/** Brings locked pages in, and copies those that a store would, so that no fault is left. */
function* populate({ kernel, process }: Call, locked: readonly Mapping[]): KernelTask {
  for (const mapping of locked) {
    const region = regionOf(mapping);
    const access = region.writable && isCopyOnWrite(mapping, region) ? 'store' : 'load';
    yield* reachUser(kernel, process, mapping.address, access);
  }
}

/**
 * What "don't need" drops. From a page boundary, the length is rounded up, as on Linux. From
 * anywhere else, which Linux refuses, only the pages that lie wholly inside go.
 */
function pagesToDrop(call: Call, covered: Range): Range {
  const { kernel, a0: address, a1: length } = call;
  if (address !== covered.start) {
    const start = roundUp(call, address);
    return {
      start,
      end: Math.max(start, address + length - ((address + length) % kernel.config.pageSize)),
    };
  }
  if (address + length !== covered.end)
    warn(
      call,
      'dontneed',
      `madvise's length of ${formatCount(length)} ends inside a page of ${formatCount(kernel.config.pageSize)} bytes; as on Linux, all of that page is dropped`,
    );
  return covered;
}

export const MEMORY_CALLS = {
  *sbrk(call) {
    const { heapEnd } = call.process.space;
    return (yield* setHeapEnd(call, heapEnd + Math.ceil(call.a0 / 4) * 4)) ? heapEnd : FAILED;
  },

  mmap(call) {
    const { kernel, process, a0: length, a1: flags, a2: descriptor } = call;
    const { space } = process;
    const size = roundUp(call, length);
    const start = findGap(space, size);
    if (length <= 0 || flags & ~ALL_FLAGS || start === undefined || !hasRoom(call, 1))
      return FAILED;
    const shared = (flags & MAP.shared) !== 0;
    const writable = (flags & MAP.write) !== 0;
    const region = {
      ...privateRegion('mapping', start, start + size),
      readable: writable || (flags & MAP.read) !== 0,
      writable,
      shared,
      origin: start,
    };
    if (descriptor === -1) {
      region.store = shared ? new PageStore('shared', 'shared memory') : undefined;
    } else {
      const open = process.descriptors.get(descriptor);
      const offset = call.a3;
      if (
        !open ||
        offset < 0 ||
        offset % kernel.config.pageSize !== 0 ||
        offset + size > LARGEST_FILE
      )
        return FAILED;
      region.mayWrite = open.writable || !shared;
      if (writable && !region.mayWrite) return FAILED;
      if (shared && open.writable && !kernel.files.mapForWriting(open.file, offset + size))
        return FAILED;
      region.store = open.file.pages;
      region.origin = start - offset;
    }
    space.addRegion(region);
    space.merge(start, start + size);
    return start;
  },

  *munmap(call) {
    const { kernel, process } = call;
    const range = pagesOf(call);
    if (
      !range ||
      range.start !== call.a0 ||
      range.start < MAPPINGS_START ||
      range.end > MAPPINGS_END ||
      !hasRoom(call, splitsAt(call, range) - process.space.regionsIn(range.start, range.end).length)
    )
      return FAILED;
    chargeEntries(call, dropPages(kernel, process.space, range.start, range.end));
    yield* unmapRange(kernel, process.space, range.start, range.end);
    return 0;
  },

  msync: onMappedRange(function* ({ kernel }, range, regions) {
    let saved = true;
    for (const { store, shared, origin, start, end } of regions) {
      const index = (address: number): number => (address - origin) / kernel.config.pageSize;
      if (store?.kind !== 'file' || !shared) continue;
      const flushed = yield* kernel.files.flush(
        store,
        index(Math.max(start, range.start)),
        index(Math.min(end, range.end)),
      );
      saved &&= flushed;
    }
    return saved ? 0 : FAILED;
  }),

  mprotect: onMappedRange(function* (call, range, regions) {
    const { kernel, process, a2: flags } = call;
    const { start, end } = range;
    const writable = (flags & MAP.write) !== 0;
    const refuses = ({ kind, mayWrite }: Region): boolean =>
      kind === 'code' || (writable && !mayWrite);
    if (flags & ~ALL_FLAGS || regions.some(refuses) || !hasRoom(call, splitsAt(call, range)))
      return FAILED;
    // A locked page that becomes writable needs a frame of its own.
    const locked = writable ? process.space.mappingsIn(start, end).filter((one) => one.locked) : [];
    const relocked = locked.map((one) => [one, { ...regionOf(one), writable }] as const);
    if (!kernel.locks.lock(relocked)) return FAILED;
    for (const region of process.space.isolate(start, end)) {
      region.writable = writable;
      region.readable = writable || (flags & MAP.read) !== 0;
      const mapped = process.space.mappingsIn(region.start, region.end).filter((one) => one.mapped);
      for (const mapping of mapped) {
        if (region.readable) kernel.bits.map(mapping, region);
        else kernel.bits.unmap(mapping);
      }
      chargeEntries(call, mapped.length);
    }
    process.space.merge(start, end);
    yield* populate(call, locked);
    return 0;
  }),

  madvise: onMappedRange(function* (call, { start, end }, regions) {
    const { kernel, process, a2: advice } = call;
    const { space } = process;
    if (advice === ADVICE.willneed) {
      for (const region of regions) {
        yield* prefetchRange(
          kernel,
          process,
          region,
          Math.max(start, region.start),
          Math.min(end, region.end),
        );
      }
    } else if (advice === ADVICE.dontneed) {
      const doomed = pagesToDrop(call, { start, end });
      if (space.mappingsIn(doomed.start, doomed.end).some(({ locked }) => locked)) return FAILED;
      chargeEntries(call, dropPages(kernel, space, doomed.start, doomed.end));
    } else {
      const pattern = (['normal', 'random', 'sequential'] as const).find(
        (name) => ADVICE[name] === advice,
      );
      if (!pattern || !hasRoom(call, splitsAt(call, { start, end }))) return FAILED;
      for (const region of space.isolate(start, end)) region.advice = pattern;
      space.merge(start, end);
    }
    return 0;
  }),

  mlock: onMappedRange(function* (call, { start, end }, regions) {
    const { kernel, process } = call;
    const { pageSize } = kernel.config;
    const tooMany = (end - start) / pageSize > kernel.locks.most;
    if (tooMany || regions.some(({ readable }) => !readable)) return FAILED;
    const wanted: [Mapping, Region][] = [];
    for (const region of regions) {
      for (let at = Math.max(start, region.start); at < Math.min(end, region.end); at += pageSize)
        wanted.push([process.space.touch(at, region), region]);
    }
    if (!kernel.locks.lock(wanted)) return FAILED;
    yield* populate(
      call,
      wanted.map(([mapping]) => mapping),
    );
    return 0;
  }),

  munlock: onMappedRange(({ kernel, process }, { start, end }) => {
    for (const mapping of process.space.mappingsIn(start, end)) unlock(kernel, mapping);
    return 0;
  }),
} satisfies Record<string, Handler>;
