import { formatSize } from '../../support/format.js';
import type { KernelConfig } from '../ground/config.js';
import type { Statistics } from '../ground/statistics.js';
import { type Step, Termination } from '../ground/task.js';
import type { Eviction } from '../pager/eviction.js';
import type { CoreMap } from '../records/core-map.js';
import { NONE, type Page } from '../records/page.js';
import type { ProcessTable } from '../records/process-table.js';
import type { Process } from '../records/process.js';
import type { PageBits } from '../services/page-bits.js';
import type { Scheduler } from '../services/scheduler.js';
import type { Shares } from '../services/shares.js';

interface Parts {
  readonly config: Pick<KernelConfig, 'frames' | 'pageSize' | 'swapSlots'>;
  readonly stats: Statistics;
  readonly coreMap: CoreMap;
  readonly processes: ProcessTable;
  readonly bits: PageBits;
  readonly scheduler: Scheduler;
  readonly shares: Shares;
  readonly eviction: Eviction;
}

/** Whether only a lack of swap stops an eviction, and no transfer under way can change that. */
function isOutOfMemory({ coreMap, shares }: Parts): boolean {
  return (
    shares.sets().some((set) => set.needsSwap()) &&
    !coreMap.frames.some(({ state, page }) => state === 'reserved' || page?.busy)
  );
}

/**
 * The pages of a process that have a swap slot, or would need one to be evicted. Its shared memory
 * counts whole, since that lasts as long as any region of it, touched or not.
 */
function footprint(bits: PageBits, { space }: Process): number {
  const pages = new Set(space.mappings.pages());
  for (const store of new Set(space.regions.map((region) => region.store))) {
    if (store?.kind === 'shared') for (const page of store.pages.values()) pages.add(page);
  }
  const needsSlot = ({ frame, inFile }: Page): boolean => !!frame && !inFile && bits.isDirty(frame);
  return [...pages].filter((page) => page.slot !== NONE || needsSlot(page)).length;
}

/** Kills the largest process, or the newest among equals. If one is already dying, its memory will do. */
function killLargest({ bits, config, processes, scheduler, stats }: Parts): Step {
  const living = [...processes.living];
  if (living.some(({ termination }) => termination)) return false;
  const { process, pages } = living
    .map((process) => ({ process, pages: footprint(bits, process) }))
    .reduce((largest, next) => (next.pages >= largest.pages ? next : largest));
  const { frames, swapSlots, pageSize } = config;
  const cause = `out of memory: ${formatSize(frames * pageSize)} of frames and ${formatSize(swapSlots * pageSize)} of swap are full, and this process is the largest, with ${formatSize(pages * pageSize)}; raise --frames or swap.size`;
  stats.outOfMemoryKills++;
  scheduler.kill(process, Termination.kill('out-of-memory', cause));
  return { type: 'out-of-memory', victim: process.pid, pages };
}

/** The last resort, when every page that could be evicted is dirty and swap is full. */
export function addKiller(parts: Parts): void {
  parts.eviction.lastResort = () => isOutOfMemory(parts) && killLargest(parts);
}
