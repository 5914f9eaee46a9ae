/** What the kernel's copies cost: its instructions, and its loads and stores in the caches. */
import type { Activity } from '../ground/statistics.js';
import type { Kernel } from '../kernel.js';

/** Charges for loading or storing `bytes`, which are part of physical memory. */
export function chargeMemory(
  { config, hardware, stats }: Kernel,
  activity: Activity,
  bytes: Uint8Array,
): void {
  if (config.costs.copyPerKiB === 0 || (activity === 'paging' && config.freePaging)) return;
  const physical = bytes.byteOffset - hardware.memory.bytes.byteOffset;
  stats.charge(activity, hardware.caches.stream(physical, bytes.length));
}

/** The same, with the instructions of the copy's loop. Use it for one side of each copy. */
export function chargeCopy(kernel: Kernel, activity: Activity, bytes: Uint8Array): void {
  kernel.stats.charge(activity, Math.ceil((bytes.length * kernel.config.costs.copyPerKiB) / 1024));
  chargeMemory(kernel, activity, bytes);
}
