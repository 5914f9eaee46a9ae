/** Giving memory back. */
import type { Kernel } from '../kernel.js';
import type { KernelTask } from '../ground/task.js';
import type { AddressSpace } from './address-space.js';
import type { Mapping, Page, PageStore } from './page.js';

/** Frees a page's frame and slot, or leaves that to the end of its transfer. */
export function discard(kernel: Kernel, page: Page): void {
  page.dead = true;
  if (page.busy) return;
  if (page.frame) kernel.coreMap.free(page.frame);
  kernel.swap.release(page);
  kernel.coreMap.wakeWaiters();
}

/** Parts a mapping from its page. A private page goes with its last mapping. */
export function detach(kernel: Kernel, mapping: Mapping): void {
  const { page } = mapping;
  kernel.bits.unmap(mapping);
  mapping.entry = 0;
  page.mappings.splice(page.mappings.indexOf(mapping), 1);
  if (mapping.locked) page.locks--;
  if (page.mappings.length === 0 && !page.store) discard(kernel, page);
}

export function unlock(kernel: Kernel, mapping: Mapping): void {
  if (!mapping.locked) return;
  kernel.locks.unlock(mapping);
  kernel.coreMap.wakeWaiters();
}

/** Forgets the touched pages from `start` to `end`, and returns how many. The regions stay. */
export function dropPages(kernel: Kernel, space: AddressSpace, start: number, end: number): number {
  const mappings = space.mappingsIn(start, end);
  for (const mapping of mappings) {
    unlock(kernel, mapping);
    detach(kernel, mapping);
    space.forget(mapping);
  }
  return mappings.length;
}

/** Removes everything from `start` to `end`. It sleeps if that closes a file with dirty pages. */
export function* unmapRange(
  kernel: Kernel,
  space: AddressSpace,
  start: number,
  end: number,
): KernelTask {
  dropPages(kernel, space, start, end);
  for (const region of space.isolate(start, end)) {
    space.regions.splice(space.regions.indexOf(region), 1);
    if (region.store) yield* releaseStore(kernel, region.store);
  }
}

/** One user fewer. After the last, a file is written out and anything else is freed. */
export function* releaseStore(kernel: Kernel, store: PageStore): KernelTask {
  if (--store.users > 0) return;
  if (store.kind === 'file') return yield* kernel.files.close(store);
  for (const [index, page] of store.pages) {
    if (page.frame?.state === 'pinned') continue;
    discard(kernel, page);
    store.pages.delete(index);
  }
}
