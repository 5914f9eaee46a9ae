/** `mmap2` and its kin. */
import { LOWEST_ADDRESS, USER_END } from '../../../isa/layout.js';
import { hex } from '../../../support/format.js';
import type { KernelConfig } from '../../ground/config.js';
import type { Statistics } from '../../ground/statistics.js';
import { type KernelTask, Termination } from '../../ground/task.js';
import type { Faults } from '../../pager/fault.js';
import type { Range, Regions } from '../../pager/regions.js';
import type { UserMemory } from '../../pager/user-memory.js';
import { PageStore } from '../../records/page.js';
import type { Process } from '../../records/process.js';
import { privateRegion, type Region } from '../../records/region.js';
import { LARGEST_FILE, type PageCache } from '../../services/page-cache.js';
import { fail, type LinuxFamily } from './abi.js';
import { type DescriptorTable, isFile } from './descriptor-table.js';
import type { Devices } from './devices.js';
import { noteLibrary } from './libraries.js';

const Protection = { read: 1, write: 2, execute: 4, all: 7, growsDown: 0x01000000 } as const;
const Flag = {
  shared: 1,
  private: 2,
  fixed: 0x10,
  anonymous: 0x800,
  populate: 0x10000,
  noReplace: 0x100000,
} as const;
/** `mmap2` counts a file's offset in these, whatever the size of a page. */
const OFFSET_UNIT = 4096;
const PATTERNS = ['normal', 'random', 'sequential'] as const;
const Advice = { willNeed: 3, dontNeed: 4 } as const;
/** Advice that may be ignored: that pages are free or cold, or about huge pages and core dumps. */
const HINTS = [8, 14, 15, 16, 17, 20];

interface Parts {
  readonly config: Pick<KernelConfig, 'pageSize'>;
  readonly stats: Statistics;
  readonly files: PageCache;
  readonly faults: Faults;
  readonly regions: Regions;
  readonly userMemory: UserMemory;
  readonly devices: Devices;
  readonly table: DescriptorTable;
}

type Names =
  | 'brk'
  | 'mmap2'
  | 'munmap'
  | 'mprotect'
  | 'msync'
  | 'madvise'
  | 'mlock'
  | 'munlock'
  | 'mincore'
  | 'cacheflush';

function accessFor(protection: number): Pick<Region, 'readable' | 'writable' | 'executable'> {
  return {
    readable: (protection & Protection.all) !== 0,
    writable: (protection & Protection.write) !== 0,
    executable: (protection & Protection.execute) !== 0,
  };
}

/** Whether a process may map something in a range, or unmap it. Its program's own code has to stay. */
export function isReplaceable({ space, program }: Process, { start, end }: Range): boolean {
  if (start < LOWEST_ADDRESS || end > USER_END) return false;
  const holdsCode = start < program.code.end && program.code.start < end;
  return !holdsCode && space.regionsIn(start, end).every(({ kind }) => kind !== 'code');
}

export function memoryCalls(parts: Parts): LinuxFamily<Names> {
  const { config, devices, faults, files, regions, stats, table, userMemory } = parts;
  const { pageSize } = config;

  // On Linux, a mapped page that lies wholly past the end of its file cannot be touched.
  faults.onFault.add(({ process, address }) => {
    const region = process.program.image.linux && process.space.regionAt(address);
    const file = region?.store && files.fileOf(region.store);
    if (!file || address - region.origin < regions.roundUp(file.size)) return;
    const cause = `${hex(address)} is mapped, but lies past the end of ${file.pages.name}; ftruncate makes a file longer`;
    throw Termination.kill('bus-error', cause, address);
  });

  function pagesOf(address: number, length: number): Range {
    if (address % pageSize !== 0) fail('EINVAL');
    return { start: address >>> 0, end: regions.roundUp((address >>> 0) + (length >>> 0)) };
  }

  function mappedPagesOf({ space }: Process, address: number, length: number): Range {
    const range = pagesOf(address, length);
    return space.covers(range.start, range.end) ? range : fail('ENOMEM');
  }

  /** `mlock` takes an address anywhere in a page. */
  function pagesAround(process: Process, address: number, length: number): Range {
    return mappedPagesOf(process, address & -pageSize, length + (address & (pageSize - 1)));
  }

  /** Where a new mapping goes. With no flag that insists, `wanted` is only a hint. */
  function place(process: Process, wanted: number, size: number, flags: number): number {
    const range = { start: wanted, end: wanted + size };
    const possible = wanted % pageSize === 0 && isReplaceable(process, range);
    const free = possible && process.space.regionsIn(range.start, range.end).length === 0;
    if (!(flags & (Flag.fixed | Flag.noReplace)))
      return free ? wanted : (regions.findGap(process, size) ?? fail('ENOMEM'));
    if (!possible) fail('EINVAL');
    return free || !(flags & Flag.noReplace) ? wanted : fail('EEXIST');
  }

  /** `region`, with its pages taken from a descriptor's file. */
  function backed(process: Process, region: Region, descriptor: number, offset: number): Region {
    const open = table.get(process, descriptor);
    if (!isFile(open)) return open === devices.zero ? region : fail('ENODEV');
    const extent = offset + region.end - region.start;
    const mayWrite = open.writable || !region.shared;
    if (offset % pageSize !== 0) fail('EINVAL');
    if (!open.readable || (region.writable && !mayWrite)) fail('EACCES');
    if (extent > LARGEST_FILE) fail('ENOMEM');
    if (region.shared && open.writable && !files.mapForWriting(open.file, extent)) fail('ENOMEM');
    return { ...region, mayWrite, store: open.file.pages, origin: region.start - offset };
  }

  function* populate(process: Process, region: Region): KernelTask {
    const file = region.store && files.fileOf(region.store);
    const end = Math.min(region.end, file ? region.origin + file.size : Infinity);
    const access = region.writable && !region.shared ? 'store' : 'load';
    for (let at = region.start; at < end; at += pageSize)
      yield* userMemory.reach(process, at, access);
  }

  function isResident({ space }: Process, address: number): boolean {
    const { store, origin = 0 } = space.regionAt(address) ?? {};
    const page = space.mappingAt(address)?.page ?? store?.pages.get((address - origin) / pageSize);
    return page?.resident === true || page?.frame?.state === 'pooled';
  }

  return {
    /** It never fails: it returns the end of the heap, moved or not. */
    *brk(process, end) {
      yield* regions.setHeapEnd(process, end);
      return process.space.heapEnd;
    },

    *mmap2(process, wanted, length, protection, flags, descriptor, units) {
      if (length === 0 || !(flags & (Flag.shared | Flag.private))) fail('EINVAL');
      const size = regions.roundUp(length >>> 0);
      const start = place(process, wanted, size, flags);
      const shared = (flags & Flag.shared) !== 0;
      let region: Region = {
        ...privateRegion('mapping', start, start + size),
        ...accessFor(protection),
        shared,
        store: shared ? new PageStore('shared', 'shared memory') : undefined,
        origin: start,
      };
      if (!(flags & Flag.anonymous))
        region = backed(process, region, descriptor, (units >>> 0) * OFFSET_UNIT);
      if (!regions.hasRoom(process, 2) || !(yield* regions.unmap(process, region))) fail('ENOMEM');
      regions.map(process, { ...region });
      noteLibrary(files, process, region);
      if (flags & Flag.populate && region.readable) yield* populate(process, region);
      return start;
    },

    *munmap(process, address, length) {
      const range = pagesOf(address, length);
      if (length === 0 || !isReplaceable(process, range)) fail('EINVAL');
      if (!(yield* regions.unmap(process, range))) fail('ENOMEM');
    },

    *mprotect(process, address, length, protection) {
      if (protection & ~(Protection.all | Protection.growsDown)) fail('EINVAL');
      const range = mappedPagesOf(process, address, length);
      if (length === 0) return;
      const { readable, writable, executable } = accessFor(protection);
      const covered = process.space.regionsIn(range.start, range.end);
      if (covered.some(({ kind, mayWrite }) => kind === 'code' || (writable && !mayWrite)))
        fail('EACCES');
      if (!(yield* regions.protect(process, range, readable, writable, executable))) fail('ENOMEM');
    },

    *msync(process, address, length) {
      if (!(yield* regions.sync(process, mappedPagesOf(process, address, length)))) fail('EIO');
    },

    *madvise(process, address, length, advice) {
      const range = mappedPagesOf(process, address, length);
      if (advice in PATTERNS) {
        if (!regions.advise(process, range, PATTERNS[advice])) fail('EAGAIN');
      } else if (advice === Advice.willNeed) {
        yield* regions.prefetch(process, range);
      } else if (
        advice === Advice.dontNeed ? !regions.drop(process, range) : !HINTS.includes(advice)
      ) {
        fail('EINVAL');
      }
    },

    *mlock(process, address, length) {
      if (!(yield* regions.lock(process, pagesAround(process, address, length)))) fail('ENOMEM');
    },

    munlock: (process, address, length) =>
      regions.unlock(process, pagesAround(process, address, length)),

    *mincore(process, address, length, result) {
      const { start, end } = mappedPagesOf(process, address, length);
      stats.looks++;
      const flags = Uint8Array.from({ length: (end - start) / pageSize }, (_, index) =>
        Number(isResident(process, start + index * pageSize)),
      );
      yield* userMemory.write(process, result, flags);
    },

    /** The caches hold no bytes of their own, so new code is seen at once. */
    cacheflush: () => 0,
  };
}
