import { formatSize } from '../../support/format.js';
import type { Kernel } from '../kernel.js';
import { NONE } from '../memory/page.js';
import { type KernelTask, Termination } from '../ground/task.js';
import type { Process } from './process.js';

/** Whether only a lack of swap stops an eviction, and no transfer under way can change that. */
export function isOutOfMemory({ coreMap, shares }: Kernel): boolean {
  return (
    shares.sets().some((set) => set.needsSwap()) &&
    !coreMap.frames.some(({ state, page }) => state === 'reserved' || page?.busy)
  );
}

/**
 * The pages of a process that have a swap slot, or would need one to be evicted. Its shared memory
 * counts whole, since that lasts as long as any region of it, touched or not.
 */
function footprint({ bits }: Kernel, { space }: Process): number {
  const pages = new Set([...space.mappings.values()].map(({ page }) => page));
  for (const store of new Set(space.regions.map((region) => region.store))) {
    if (store?.kind === 'shared') for (const page of store.pages.values()) pages.add(page);
  }
  return [...pages].filter(
    ({ slot, frame, store }) =>
      slot !== NONE || (frame && store?.kind !== 'file' && bits.isDirty(frame)),
  ).length;
}

/**
 * The last resort, when every page that could be evicted is dirty and swap is full: kill the
 * largest process, or the newest among equals. If one is already dying, its memory will do.
 */
export function* killForMemory(kernel: Kernel): KernelTask {
  const living = [...kernel.processes.living];
  if (living.some(({ termination }) => termination)) return;
  const { process, pages } = living
    .map((process) => ({ process, pages: footprint(kernel, process) }))
    .reduce((largest, next) => (next.pages >= largest.pages ? next : largest));
  const { frames, swapSlots, pageSize } = kernel.config;
  const cause = `out of memory: ${formatSize(frames * pageSize)} of frames and ${formatSize(swapSlots * pageSize)} of swap are full, and this process is the largest, with ${formatSize(pages * pageSize)}; raise --frames or swap.size`;
  kernel.stats.outOfMemoryKills++;
  kernel.processes.kill(process, Termination.kill('out-of-memory', cause));
  yield { type: 'out-of-memory', victim: process.pid, pages };
}
