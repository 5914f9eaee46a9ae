import { MAPPINGS_END, MAPPINGS_START } from '../../isa/layout.js';
import { ADVICE, MAP } from '../../isa/system-calls.js';
import { LARGEST_FILE } from '../io/files.js';
import { type AddressSpace, privateRegion, type Region } from '../memory/address-space.js';
import { PageStore } from '../memory/page.js';
import { prefetchRange } from '../memory/prefetch.js';
import { dropPages, setLocked, unmapRange } from '../memory/unmap.js';
import { reachUser } from '../memory/user-memory.js';
import type { KernelTask } from '../ground/task.js';
import { type Call, FAILED, type Handler } from './call.js';

const MOST_REGIONS = 4096;
const ALL_FLAGS = MAP.read | MAP.write | MAP.shared;

interface Range {
  readonly start: number;
  readonly end: number;
}

function roundUp({ kernel }: Call, size: number): number {
  return Math.ceil(size / kernel.config.pageSize) * kernel.config.pageSize;
}

/** The pages that `$a0` and `$a1` cover, if there are any and the regions may be split for them. */
function pagesOf(call: Call): Range | undefined {
  const { kernel, process, a0: address, a1: length } = call;
  const { space } = process;
  if (address < 0 || length <= 0) return undefined;
  const start = address & -kernel.config.pageSize;
  const end = roundUp(call, address + length);
  const splits = [start, end].some((edge) => (space.regionAt(edge)?.start ?? edge) !== edge);
  return splits && space.regions.length >= MOST_REGIONS ? undefined : { start, end };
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
    else space.addRegion(privateRegion('heap', before, after));
  } else if (after < before) {
    yield* unmapRange(call.kernel, space, after, before);
  }
  space.heapEnd = end;
  return true;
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
    if (
      length <= 0 ||
      flags & ~ALL_FLAGS ||
      start === undefined ||
      space.regions.length >= MOST_REGIONS
    )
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
      if (shared && open.writable) open.file.changed = true;
      region.store = open.file.pages;
      region.origin = start - offset;
    }
    space.addRegion(region);
    return start;
  },

  *munmap(call) {
    const { kernel, process } = call;
    const range = pagesOf(call);
    if (
      !range ||
      range.start !== call.a0 ||
      range.start < MAPPINGS_START ||
      range.end > MAPPINGS_END
    )
      return FAILED;
    chargeEntries(call, dropPages(kernel, process.space, range.start, range.end));
    yield* unmapRange(kernel, process.space, range.start, range.end);
    return 0;
  },

  msync: onMappedRange(function* ({ kernel }, range, regions) {
    for (const { store, shared, origin, start, end } of regions) {
      const index = (address: number): number => (address - origin) / kernel.config.pageSize;
      if (store?.kind !== 'file' || !shared) continue;
      yield* kernel.files.flush(
        store,
        index(Math.max(start, range.start)),
        index(Math.min(end, range.end)),
      );
    }
    return 0;
  }),

  mprotect: onMappedRange((call, { start, end }, regions) => {
    const { kernel, process, a2: flags } = call;
    const writable = (flags & MAP.write) !== 0;
    const refuses = ({ kind, mayWrite }: Region): boolean =>
      kind === 'code' || (writable && !mayWrite);
    if (flags & ~ALL_FLAGS || regions.some(refuses)) return FAILED;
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
      if (space.mappingsIn(start, end).some(({ locked }) => locked)) return FAILED;
      chargeEntries(call, dropPages(kernel, space, start, end));
    } else {
      const pattern = (['normal', 'random', 'sequential'] as const).find(
        (name) => ADVICE[name] === advice,
      );
      if (!pattern) return FAILED;
      for (const region of space.isolate(start, end)) region.advice = pattern;
    }
    return 0;
  }),

  // It leaves enough frames unlocked for any one instruction.
  mlock: onMappedRange(function* ({ kernel, process }, { start, end }, regions) {
    const { pageSize, frames, minimumFrames } = kernel.config;
    const { space } = process;
    const already = space.mappingsIn(start, end).filter(({ locked }) => locked).length;
    const wanted = (end - start) / pageSize - already;
    if (
      kernel.lockedPages + wanted > frames - minimumFrames ||
      regions.some(({ readable }) => !readable)
    )
      return FAILED;
    for (const region of regions) {
      for (let at = Math.max(start, region.start); at < Math.min(end, region.end); at += pageSize) {
        setLocked(kernel, space.touch(at, region), true);
      }
    }
    for (let at = start; at < end; at += pageSize) yield* reachUser(kernel, process, at, 'load');
    return 0;
  }),

  munlock: onMappedRange(({ kernel, process }, { start, end }) => {
    for (const mapping of process.space.mappingsIn(start, end)) setLocked(kernel, mapping, false);
    return 0;
  }),
} satisfies Record<string, Handler>;
