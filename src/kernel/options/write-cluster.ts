import type { KernelConfig } from '../ground/config.js';
import type { Statistics } from '../ground/statistics.js';
import type { Frame, Page } from '../records/page.js';
import type { Swap } from '../records/swap.js';
import type { DiskDriver } from '../services/disk-driver.js';
import type { PageBits } from '../services/page-bits.js';

interface Parts {
  readonly config: Pick<KernelConfig, 'dirtyBit' | 'pageSize' | 'writeCluster'>;
  readonly stats: Statistics;
  readonly swap: Swap;
  readonly bits: PageBits;
  readonly driver: DiskDriver;
}

function neighbour(page: Page, distance: number, pageSize: number): Page | undefined {
  if (page.store) return page.store.pages.get(page.index + distance);
  const [{ space, address }] = page.mappings;
  const found = space.mappingAt(address + distance * pageSize)?.page;
  return found?.store ? undefined : found;
}

/** The frame of the page `distance` away, if that is dirty and its block is as far away. */
function companion({ bits, config, swap }: Parts, page: Page, distance: number): Frame | undefined {
  const next = neighbour(page, distance, config.pageSize);
  const frame = next?.frame;
  // A page that stays mapped can be called clean only if there is a bit to say otherwise.
  const willing = frame?.state === 'pooled' || (frame?.state === 'active' && config.dirtyBit);
  if (!next || !willing || next.busy || !bits.isDirty(frame)) return undefined;
  if (page.inFile) return frame;
  const slot = page.slot + distance;
  return slot >= 0 && swap.placeOf(next) === slot ? frame : undefined;
}

/** Writes a dirty page's dirty neighbours in the same request, which pays one seek for them all. */
export function addWriteClusters(parts: Parts): void {
  const { config, driver, stats, swap } = parts;
  driver.companions = (frame) => {
    const page = frame.occupant;
    if (!page.inFile) swap.slotFor(page);
    const cluster = [frame];
    for (const step of [1, -1]) {
      for (let distance = step; cluster.length < config.writeCluster; distance += step) {
        const next = companion(parts, page, distance);
        if (!next) break;
        if (step > 0) cluster.push(next);
        else cluster.unshift(next);
      }
    }
    stats.clustered += cluster.length - 1;
    return cluster;
  };
}
