/** Writing a dirty page's dirty neighbours in the same request, which pays one seek for them all. */
import type { Kernel } from '../kernel.js';
import type { Frame } from './core-map.js';
import type { Page } from './page.js';

function neighbour(page: Page, distance: number, pageSize: number): Page | undefined {
  if (page.store) return page.store.pages.get(page.index + distance);
  const [{ space, address }] = page.mappings;
  const found = space.mappingAt(address + distance * pageSize)?.page;
  return found?.store ? undefined : found;
}

/** The frames to write along with `frame`, itself included, in the order of their blocks. */
export function clusterAround({ bits, config, swap }: Kernel, frame: Frame, page: Page): Frame[] {
  const slot = page.store?.kind === 'file' ? undefined : swap.slotFor(page);
  const cluster = [frame];
  for (const step of [1, -1]) {
    for (let distance = step; cluster.length < config.writeCluster; distance += step) {
      const next = neighbour(page, distance, config.pageSize);
      // A page that stays mapped can be called clean only if there is a bit to say otherwise.
      const willing =
        next?.frame?.state === 'pooled' || (next?.frame?.state === 'active' && config.dirtyBit);
      if (!next?.frame || !willing || next.busy || !bits.isDirty(next.frame)) break;
      if (slot !== undefined && (slot + distance < 0 || swap.placeOf(next) !== slot + distance))
        break;
      if (step > 0) cluster.push(next.frame);
      else cluster.unshift(next.frame);
    }
  }
  return cluster;
}
