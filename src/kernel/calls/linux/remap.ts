/** `mremap`, by which `realloc` grows a large block. It moves entries, and copies no page. */
import type { KernelConfig } from '../../ground/config.js';
import type { Meter } from '../../ground/meter.js';
import type { KernelTask } from '../../ground/task.js';
import type { Range, Regions } from '../../pager/regions.js';
import type { Unmapping } from '../../pager/unmap.js';
import type { Process } from '../../records/process.js';
import type { Region } from '../../records/region.js';
import type { PageBits } from '../../services/page-bits.js';
import { LARGEST_FILE, type PageCache } from '../../services/page-cache.js';
import { fail, type LinuxFamily } from './abi.js';
import { isReplaceable } from './memory.js';

const Flag = { mayMove: 1, fixed: 2 } as const;

interface Parts {
  readonly config: Pick<KernelConfig, 'pageSize'>;
  readonly meter: Meter;
  readonly bits: PageBits;
  readonly files: PageCache;
  readonly regions: Regions;
  readonly unmapping: Unmapping;
}

export function remapCalls(parts: Parts): LinuxFamily<'mremap'> {
  const { bits, config, files, meter, regions, unmapping } = parts;

  function* unmap(process: Process, range: Range): KernelTask {
    if (!(yield* regions.unmap(process, range))) fail('ENOMEM');
  }

  /** Whether a file may be mapped as far as `end`. */
  function mayReach({ store, origin, shared, mayWrite }: Region, end: number): boolean {
    const file = store && files.fileOf(store);
    if (!file) return true;
    return shared && mayWrite
      ? files.mapForWriting(file, end - origin)
      : end - origin <= LARGEST_FILE;
  }

  /** Gives the pages of `from` to `to`, which is in a gap. */
  function* move(process: Process, from: Range, to: Region): KernelTask {
    const { space } = process;
    regions.map(process, { ...to });
    const kept = space.mappingsIn(from.start, Math.min(from.end, from.start + to.end - to.start));
    for (const { address, page, mapped } of kept) {
      const moved = space.attach(address - from.start + to.start, page);
      unmapping.dropPages(space, address, address + config.pageSize);
      if (mapped) bits.map(moved, to);
      else bits.recordSlot(moved);
    }
    meter.charge('systemCalls', 'editEntry', 2 * kept.length);
    yield* unmap(process, from);
  }

  return {
    *mremap(process, start, oldLength, newLength, flags, wanted) {
      const { space } = process;
      const from = { start, end: start + regions.roundUp(oldLength >>> 0) };
      const size = regions.roundUp(newLength >>> 0);
      const validFlags =
        flags === 0 || flags === Flag.mayMove || flags === (Flag.mayMove | Flag.fixed);
      if (start % config.pageSize !== 0 || oldLength === 0 || size === 0 || !validFlags)
        fail('EINVAL');
      const region = space.regionAt(start);
      if (!region || from.end > region.end) fail('EFAULT');
      if (region.kind !== 'mapping') fail('EINVAL');
      const added = { start: from.end, end: start + size };
      if (added.end <= from.end && !(flags & Flag.fixed)) {
        if (added.end < from.end) yield* unmap(process, { start: added.end, end: from.end });
        return start;
      }
      if (space.mappingsIn(from.start, from.end).some(({ locked }) => locked)) fail('EAGAIN');
      if (!regions.hasRoom(process, 3) || !mayReach(region, added.end)) fail('ENOMEM');

      const hasSpace =
        isReplaceable(process, added) && space.regionsIn(added.start, added.end).length === 0;
      if (hasSpace && !(flags & Flag.fixed)) {
        regions.map(process, { ...region, ...added });
        return start;
      }
      if (!(flags & Flag.mayMove)) fail('ENOMEM');
      const target =
        flags & Flag.fixed ? wanted : (regions.findGap(process, size) ?? fail('ENOMEM'));
      const to = {
        ...region,
        start: target,
        end: target + size,
        origin: region.origin + target - start,
      };
      const overlaps = to.start < from.end && from.start < to.end;
      if (target % config.pageSize !== 0 || overlaps || !isReplaceable(process, to)) fail('EINVAL');
      yield* unmap(process, to);
      yield* move(process, from, to);
      return target;
    },
  };
}
