import { MAPPINGS_END, MAPPINGS_START } from '../../../isa/layout.js';
import { ADVICE, MAP } from '../../../isa/system-calls.js';
import { formatCount } from '../../../support/format.js';
import type { KernelConfig } from '../../ground/config.js';
import type { Range, Regions } from '../../pager/regions.js';
import { privateRegion } from '../../records/region.js';
import { PageStore } from '../../records/page.js';
import type { Console } from '../../services/console.js';
import { LARGEST_FILE, type PageCache } from '../../services/page-cache.js';
import { type Call, FAILED, type Family, type Handler, status } from '../call.js';

const ALL_FLAGS = MAP.read | MAP.write | MAP.shared;
const PATTERNS = ['normal', 'random', 'sequential'] as const;

interface Parts {
  readonly config: Pick<KernelConfig, 'pageSize'>;
  readonly console: Console;
  readonly files: PageCache;
  readonly regions: Regions;
}

type Names = 'mmap' | 'munmap' | 'msync' | 'mprotect' | 'madvise' | 'mlock' | 'munlock';

export function memoryCalls({
  config: { pageSize },
  console,
  files,
  regions,
}: Parts): Family<Names> {
  /** The pages that `$a0` and `$a1` cover, if there are any. */
  function pagesOf({ a0: address, a1: length }: Call): Range | undefined {
    if (address < 0 || length <= 0) return undefined;
    return { start: address & -pageSize, end: regions.roundUp(address + length) };
  }

  /** A call on a range that must be mapped throughout. */
  function onMappedRange(handle: (call: Call, range: Range) => ReturnType<Handler>): Handler {
    return (call) => {
      const range = pagesOf(call);
      return range && call.process.space.covers(range.start, range.end)
        ? handle(call, range)
        : FAILED;
    };
  }

  /**
   * What "don't need" drops. From a page boundary, the length is rounded up, as on Linux. From
   * anywhere else, which Linux refuses, only the pages that lie wholly inside go.
   */
  function pagesToDrop({ process, a0: address, a1: length }: Call, covered: Range): Range {
    const last = address + length;
    if (address !== covered.start) {
      const start = regions.roundUp(address);
      return { start, end: Math.max(start, last - (last % pageSize)) };
    }
    if (last !== covered.end)
      console.warnAt(
        process,
        'dontneed',
        `madvise's length of ${formatCount(length)} ends inside a page of ${formatCount(pageSize)} bytes; as on Linux, all of that page is dropped`,
      );
    return covered;
  }

  return {
    mmap({ process, a0: length, a1: flags, a2: descriptor, a3: offset }) {
      if (length <= 0 || flags & ~ALL_FLAGS) return FAILED;
      const size = regions.roundUp(length);
      const start = regions.findGap(process, size);
      if (start === undefined) return FAILED;
      const shared = (flags & MAP.shared) !== 0;
      const writable = (flags & MAP.write) !== 0;
      const readable = writable || (flags & MAP.read) !== 0;
      const region = {
        ...privateRegion('mapping', start, start + size),
        readable,
        writable,
        shared,
        origin: start,
      };
      if (descriptor === -1) {
        region.store = shared ? new PageStore('shared', 'shared memory') : undefined;
      } else {
        const open = process.descriptors.get(descriptor);
        if (!open || offset < 0 || offset % pageSize !== 0 || offset + size > LARGEST_FILE)
          return FAILED;
        region.mayWrite = open.writable || !shared;
        if (writable && !region.mayWrite) return FAILED;
        if (shared && open.writable && !files.mapForWriting(open.file, offset + size))
          return FAILED;
        region.store = open.file.pages;
        region.origin = start - offset;
      }
      regions.map(process, region);
      return start;
    },

    *munmap(call) {
      const range = pagesOf(call);
      if (range?.start !== call.a0 || range.start < MAPPINGS_START || range.end > MAPPINGS_END)
        return FAILED;
      return status(yield* regions.unmap(call.process, range));
    },

    msync: onMappedRange(function* ({ process }, range) {
      return status(yield* regions.sync(process, range));
    }),

    mprotect: onMappedRange(function* ({ process, a2: flags }, range) {
      if (flags & ~ALL_FLAGS) return FAILED;
      return status(
        yield* regions.protect(process, range, !!(flags & MAP.read), !!(flags & MAP.write)),
      );
    }),

    madvise: onMappedRange(function* (call, range) {
      const { process, a2: advice } = call;
      const pattern = PATTERNS.find((name) => ADVICE[name] === advice);
      if (pattern) return status(regions.advise(process, range, pattern));
      if (advice === ADVICE.dontneed)
        return status(regions.drop(process, pagesToDrop(call, range)));
      if (advice !== ADVICE.willneed) return FAILED;
      yield* regions.prefetch(process, range);
      return 0;
    }),

    mlock: onMappedRange(function* ({ process }, range) {
      return status(yield* regions.lock(process, range));
    }),

    munlock: onMappedRange(({ process }, range) => {
      regions.unlock(process, range);
      return 0;
    }),
  };
}
