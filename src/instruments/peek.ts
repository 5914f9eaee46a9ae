/** A process's memory, read without a fault, a TLB lookup or a cycle. */
import type { Kernel } from '../kernel/kernel.js';
import { NONE, Page } from '../kernel/records/page.js';
import type { Process } from '../kernel/records/process.js';
import type { Region } from '../kernel/records/region.js';

/** The page at an address, or a stand-in for the one that its first touch would find. */
export function pageAt(
  { space }: Process,
  address: number,
  region: Region,
  pageSize: number,
): Page {
  const touched = space.mappingAt(address)?.page;
  const { store } = region;
  if (touched || !store) return touched ?? space.firstContents(address, region);
  const index = Math.floor((address - region.origin) / pageSize);
  return store.pages.get(index) ?? new Page(store.blockOf(index), store, index);
}

/** The aligned word around an address, wherever its page is. Undefined outside every region. */
export function peekPaged(kernel: Kernel, process: Process, address: number): number | undefined {
  const { memory, disk } = kernel.hardware;
  const { pageSize } = kernel.config;
  const region = process.space.regionAt(address);
  if (!region) return undefined;
  const { frame, block } = pageAt(process, address, region, pageSize);
  const offset = address & (pageSize - 4);
  if (frame && frame.state !== 'reading')
    return memory.words[(frame.number * pageSize + offset) / 4];
  if (block === NONE) return 0;
  // A page names only a block that has been written, so this creates none.
  const bytes = disk.block(block);
  return new DataView(bytes.buffer, bytes.byteOffset).getInt32(offset, true);
}
