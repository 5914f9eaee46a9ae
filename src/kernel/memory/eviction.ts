/** Finding a frame for a page, which usually means evicting another. */
import { invariant } from '../../support/errors.js';
import { startWrite } from '../io/page-io.js';
import type { Kernel } from '../kernel.js';
import type { KernelEvent } from '../ground/events.js';
import { isOutOfMemory, killForMemory } from '../process/out-of-memory.js';
import type { Process } from '../process/process.js';
import { type KernelTask, sleep } from '../ground/task.js';
import type { Frame } from './core-map.js';
import { NONE, type Page } from './page.js';
import type { ReplacementSet } from './replacement-set.js';

/** The cleaning hand stops adding to a disk queue this long, and evicts its dirty victim instead. */
const LONGEST_CLEANING_QUEUE = 32;

/** Reserves a frame if one is free or can be evicted now. It sleeps only for its victim's write. */
export function* allocateFrame(
  kernel: Kernel,
  process: Process,
  page: Page,
): KernelTask<Frame | undefined> {
  for (const source of kernel.shares.sourcesFor(process)) {
    let frame: Frame | undefined;
    if (source === 'free') frame = kernel.coreMap.takeFree();
    else if (source === 'pool') frame = kernel.coreMap.takePooled();
    else frame = yield* evictFrom(kernel, source, page);
    if (!frame) continue;
    kernel.daemon?.checkWatermark();
    yield {
      type: 'allocate',
      frame: frame.number,
      from: typeof source === 'string' ? source : 'victim',
    };
    return frame;
  }
  return undefined;
}

/**
 * What to do when `allocateFrame` finds nothing. On return there may be a frame, or the page may no
 * longer need one, so the caller starts again.
 */
export function* waitForFrame(kernel: Kernel, process: Process): KernelTask {
  if (kernel.holds.breakFor(process)) return;
  if (kernel.holds.oldest === process && isOutOfMemory(kernel)) yield* killForMemory(kernel);
  yield* sleep(process, kernel.coreMap.waiters);
}

function* evictFrom(
  kernel: Kernel,
  set: ReplacementSet,
  incoming: Page,
): KernelTask<Frame | undefined> {
  while (set.hasVictim()) {
    const { frame, page, dirty, event } = chooseVictim(kernel, set, incoming);
    yield event;
    const { config, hardware } = kernel;
    if (dirty && config.cleaning && hardware.disk.queue.length < LONGEST_CLEANING_QUEUE) {
      // The cleaning hand leaves the page mapped, starts its write, and moves on.
      kernel.stats.cleaned++;
      yield { type: 'clean', ...page.name, frame: frame.number };
      startWrite(kernel, frame);
      continue;
    }
    yield evict(kernel, frame, 'fault');
    if (frame.dirty) {
      startWrite(kernel, frame);
      // The end of the write vacates the frame. It is ours, so even a kill must wait for that.
      while (frame.state === 'evicting') yield page.transferEnd();
    } else {
      kernel.coreMap.vacate(frame);
    }
    return frame;
  }
  return undefined;
}

/** Starts the writes that a policy asked for. A victim's own write is its eviction's business. */
export function cleanFor(kernel: Kernel, set: ReplacementSet, victim?: Frame): void {
  const pid = kernel.scheduler.current?.pid ?? 0;
  const owesSlot = victim?.page?.slot === NONE ? 1 : 0;
  for (const frame of set.toClean) {
    const { page } = frame;
    if (frame === victim || !page || !kernel.swap.hasRoomFor(page, owesSlot)) continue;
    kernel.stats.cleaned++;
    kernel.log.emit({ type: 'clean', ...page.name, frame: frame.number });
    startWrite(kernel, frame, pid, false);
  }
  set.toClean.clear();
}

interface Victim {
  readonly frame: Frame;
  readonly page: Page;
  readonly dirty: boolean;
  readonly event: KernelEvent;
}

export function chooseVictim(kernel: Kernel, set: ReplacementSet, incoming?: Page): Victim {
  const { frame, scan } = set.chooseVictim(incoming);
  cleanFor(kernel, set, frame);
  const { page } = frame;
  invariant(page, 'a victim holds a page');
  const dirty = kernel.bits.isDirty(frame);
  const { owner, address } = page.name;
  return {
    frame,
    page,
    dirty,
    event: { type: 'victim', owner, address, frame: frame.number, dirty, ...scan },
  };
}

/**
 * Invalidates every entry that maps a frame, in the tables and in the TLB. Afterwards nobody can
 * store to it, so `frame.dirty` is final; if it is set, the caller must start the write.
 */
export function evict(kernel: Kernel, frame: Frame, by: 'fault' | 'daemon'): KernelEvent {
  const { bits, stats, swap } = kernel;
  const { page } = frame;
  invariant(page, 'a victim holds a page');
  const first = page.mappings.at(0);
  const entryBefore = (first?.entry ?? 0) >>> 0;
  for (const mapping of page.mappings) bits.unmap(mapping);
  if (frame.dirty && page.store?.kind !== 'file') swap.slotFor(page);
  for (const mapping of page.mappings) bits.recordSlot(mapping);
  kernel.coreMap.deactivate(frame, by === 'fault' ? 'evicting' : 'pooled');
  stats.evictions++;
  stats.charge('paging', page.mappings.length * kernel.config.costs.editEntry);
  const { owner, address } = page.name;
  return {
    type: 'evict',
    owner,
    address,
    frame: frame.number,
    mappings: page.mappings.length,
    writeBack: frame.dirty,
    slot: page.slot,
    by,
    entryBefore,
    entryAfter: (first?.entry ?? 0) >>> 0,
  };
}
