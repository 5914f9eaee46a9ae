/** Swap as a map, and the disk's queue. */
import {
  copyInSwap,
  diskTable,
  identify,
  type SwapCopy,
  swappedPages,
} from '../../debugger/inspect/tables.js';
import type { Kernel } from '../../kernel/kernel.js';
import { type Owner, ownerOf } from './owners.js';

/** With more slots than this, a cell stands for several. */
const MOST_CELLS = 1024;
const MOST_REQUESTS = 64;

/** A cell with something in it. It describes its first slot in use. */
export interface SwapCell {
  readonly index: number;
  readonly slot: number;
  readonly owner: Owner;
  readonly copy: SwapCopy;
  readonly page: string;
  readonly name: string;
  readonly pids: string;
}

export interface QueuedRequest {
  readonly isWrite: boolean;
  readonly owner: Owner;
  readonly text: string;
}

export interface BackingStore {
  readonly slotsInUse: number;
  readonly slotsInCell: number;
  readonly cells: readonly SwapCell[];
  readonly queueLength: number;
  /** The first is being served. */
  readonly queue: readonly QueuedRequest[];
}

export function backingStore(kernel: Kernel): BackingStore {
  const pages = swappedPages(kernel);
  const reach = (pages.at(-1)?.slot ?? 0) + 1;
  const slotsInCell = 2 ** Math.max(0, Math.ceil(Math.log2(reach / MOST_CELLS)));
  const cells: SwapCell[] = [];
  for (const each of pages) {
    const index = Math.floor(each.slot / slotsInCell);
    if (cells.at(-1)?.index === index) continue;
    const [page, name, pids] = identify(kernel, each);
    const copy = copyInSwap(kernel, each);
    cells.push({ index, slot: each.slot, owner: ownerOf(each), copy, page, name, pids });
  }
  const requests = kernel.hardware.disk.queue;
  const { rows, total } = diskTable(kernel, { first: 0, count: MOST_REQUESTS });
  const queue = rows.map(([, direction, block, frames], turn) => ({
    isWrite: direction === 'write',
    owner: ownerOf(kernel.coreMap.frame(requests[turn].frames[0])?.page),
    text:
      direction === 'read'
        ? `read ${block} into frame ${frames}`
        : `write frame ${frames} to ${block}`,
  }));
  return { slotsInUse: kernel.swap.inUse, slotsInCell, cells, queueLength: total, queue };
}
