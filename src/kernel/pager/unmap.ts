import type { KernelTask } from '../ground/task.js';
import type { AddressSpace } from '../records/address-space.js';
import type { Locks } from '../records/locks.js';
import type { Mapping, Page, PageStore } from '../records/page.js';
import type { FrameSupply } from '../services/frame-supply.js';
import type { PageBits } from '../services/page-bits.js';
import type { PageCache } from '../services/page-cache.js';

interface Parts {
  readonly locks: Locks;
  readonly bits: PageBits;
  readonly files: PageCache;
  readonly supply: FrameSupply;
}

/** Giving memory back. */
export class Unmapping {
  constructor(private readonly parts: Parts) {}

  /** Removes everything from `start` to `end`. It sleeps if that closes a file with dirty pages. */
  *removeRange(space: AddressSpace, start: number, end: number): KernelTask {
    this.dropPages(space, start, end);
    for (const region of space.isolate(start, end)) {
      space.removeRegion(region);
      if (region.store) yield* this.release(region.store);
    }
  }

  /** Forgets the touched pages from `start` to `end`, and returns how many. The regions stay. */
  dropPages(space: AddressSpace, start: number, end: number): number {
    const before = space.mappings.size;
    for (const mapping of space.eachMappingIn(start, end)) {
      this.unlock(mapping);
      this.detach(mapping);
      space.forget(mapping);
    }
    return before - space.mappings.size;
  }

  /** Points a mapping at another page, and moves its lock there. Its entry is left empty. */
  replacePage(mapping: Mapping, page: Page): void {
    this.detach(mapping);
    mapping.page = page;
    page.attach(mapping);
    if (mapping.locked) page.locks++;
  }

  unlock(mapping: Mapping): void {
    if (!mapping.locked) return;
    this.parts.locks.unlock(mapping);
    this.parts.supply.wakeWaiters();
  }

  /** One user fewer. After the last, a file is written out and anything else is freed. */
  *release(store: PageStore): KernelTask {
    if (--store.users > 0) return;
    if (store.kind === 'file') return yield* this.parts.files.close(store);
    for (const [index, page] of store.pages) {
      if (page.frame?.state === 'pinned') continue;
      this.parts.supply.discard(page);
      store.pages.delete(index);
    }
  }

  /** Parts a mapping from its page. A private page goes with its last mapping. */
  private detach(mapping: Mapping): void {
    const { page } = mapping;
    this.parts.bits.unmap(mapping);
    mapping.entry = 0;
    page.detach(mapping);
    if (mapping.locked) page.locks--;
    if (page.sharers === 0 && !page.store) this.parts.supply.discard(page);
  }
}
