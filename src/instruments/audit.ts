import { invariant } from '../support/errors.js';
import type { Kernel } from '../kernel/kernel.js';
import { NONE } from '../kernel/records/page.js';

/**
 * Checks, once every process has ended, that all memory came back. Only the page cache may keep
 * frames, and only a transfer still in flight may keep anything else.
 */
export function auditForLeaks({ coreMap, swap, processes, locks }: Kernel): void {
  let slotsInFlight = 0;
  for (const { number, state, page } of coreMap.frames) {
    const kept = page?.store?.kind === 'file' || (page?.busy && page.dead);
    invariant(state === 'free' || kept, `frame ${number} is free at the end, not ${state}`);
    if (!page) continue;
    invariant(
      page.holds + page.locks + page.mappings.length === 0,
      `nothing holds frame ${number}`,
    );
    if (page.slot !== NONE) slotsInFlight++;
  }
  invariant(
    swap.inUse === slotsInFlight,
    `no swap slot leaks, but ${swap.inUse - slotsInFlight} did`,
  );
  invariant(locks.frames === 0, 'no page stays locked');
  invariant(
    processes.all.every(({ space }) => space.table.tables.length === 0),
    'no page table leaks',
  );
}
