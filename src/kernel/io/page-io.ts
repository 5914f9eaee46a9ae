/** The disk driver, and what happens to pages when their transfers end. */
import { invariant } from '../../support/errors.js';
import type { Kernel } from '../kernel.js';
import type { Frame } from '../memory/core-map.js';
import { NONE, type Page } from '../memory/page.js';
import { clusterAround } from '../memory/write-cluster.js';
import { discard } from '../memory/unmap.js';
import type { Process } from '../process/process.js';

interface Transfer {
  readonly direction: 'read' | 'write';
  readonly block: number;
  readonly frames: readonly number[];
}

/** A failed read is tried a few more times. A failed write is tried until it succeeds. */
function submit(
  kernel: Kernel,
  pid: number,
  transfer: Transfer,
  done: (succeeded: boolean) => void,
  attempt = 1,
): void {
  const { config, hardware, log } = kernel;
  const { direction, block, frames } = transfer;
  kernel.stats.charge('paging', config.costs.diskRequest);
  if (log.active)
    log.emit({
      type: 'disk-request',
      pid,
      ...transfer,
      attempt,
      queued: hardware.disk.queue.length,
    });
  hardware.disk.submit({
    direction,
    block,
    frames,
    handler(completion) {
      if (log.active) log.emit({ type: 'disk-interrupt', pid, ...transfer, ...completion });
      for (const number of frames) {
        for (const { stopwatch } of kernel.coreMap.frame(number).page?.waiters?.sleepers ?? []) {
          stopwatch.lap('queue', completion.started);
          stopwatch.lap(direction, completion.finished);
          stopwatch.lap('cpu', hardware.clock.now - config.costs.interrupt);
          stopwatch.lap('kernel', hardware.clock.now);
        }
      }
      const retry = completion.failed && (direction === 'write' || attempt <= config.readRetries);
      if (retry) submit(kernel, pid, transfer, done, attempt + 1);
      else done(!completion.failed);
    },
  });
}

function frameOf(page: Page): Frame {
  invariant(page.frame, 'a page in transfer has a frame');
  return page.frame;
}

/** Reads busy pages that lie together on disk into their frames. It does not wait. */
export function startRead(kernel: Kernel, process: Process, pages: readonly Page[]): void {
  const { coreMap, swap, stats } = kernel;
  for (const page of pages) {
    page.unreadable = false;
    if (page.slot !== NONE) stats.swapIns++;
  }
  const set = kernel.shares.setOf(process);
  set.arriving++;
  const frames = pages.map((page) => frameOf(page).number);
  submit(kernel, process.pid, { direction: 'read', block: pages[0].block, frames }, (succeeded) => {
    set.arriving--;
    for (const page of pages) {
      const frame = frameOf(page);
      page.unreadable = !succeeded;
      if (succeeded) coreMap.activate(frame, set, process.pid);
      else coreMap.free(frame);
      // A resident page keeps its slot, to spare a write, unless the slot is needed more.
      if (succeeded && swap.full && page.slot !== NONE) {
        swap.release(page);
        page.mappings.forEach((mapping) => kernel.bits.recordSlot(mapping));
        frame.dirty = true;
      }
      endTransfer(kernel, page);
    }
  });
}

/**
 * Writes a dirty frame to its file or its swap slot. It does not wait. The page may stay mapped:
 * its dirty bit is cleared first, so a store during the write makes it dirty again.
 */
export function startWrite(
  kernel: Kernel,
  frame: Frame,
  pid = kernel.scheduler.running().pid,
  withNeighbours = true,
): void {
  const { page } = frame;
  invariant(page && !page.busy, 'a page has one transfer at a time');
  const frames = withNeighbours ? clusterAround(kernel, frame, page) : [frame];
  const pages = frames.map((one) => beginWrite(kernel, one));
  kernel.stats.clustered += frames.length - 1;
  const transfer = {
    direction: 'write',
    block: pages[0].block,
    frames: frames.map(({ number }) => number),
  } as const;
  submit(kernel, pid, transfer, () => {
    if (frame.state === 'evicting') kernel.coreMap.vacate(frame);
    for (const written of pages) endTransfer(kernel, written);
  });
}

function beginWrite(kernel: Kernel, frame: Frame): Page {
  const { page } = frame;
  invariant(page, 'a dirty frame holds a page');
  const file = page.store?.kind === 'file' ? page.store : undefined;
  page.block = file ? file.firstBlock + page.index : kernel.swap.slotFor(page);
  page.busy = true;
  kernel.bits.clearDirty(frame);
  kernel.stats.writeBacks++;
  if (!file) kernel.stats.swapOuts++;
  return page;
}

function endTransfer(kernel: Kernel, page: Page): void {
  page.busy = false;
  if (page.waiters) kernel.scheduler.wake(page.waiters);
  page.waiters = undefined;
  if (page.dead) discard(kernel, page);
  kernel.coreMap.wakeWaiters();
}
