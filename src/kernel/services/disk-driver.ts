import type { DiskCompletion } from '../../machine/disk.js';
import { invariant } from '../../support/errors.js';
import type { KernelConfig } from '../ground/config.js';
import type { EventLog } from '../ground/event-log.js';
import type { Transfer } from '../ground/events.js';
import type { Hardware } from '../ground/hardware.js';
import type { Meter } from '../ground/meter.js';
import type { Statistics } from '../ground/statistics.js';
import { type Frame, NONE, type Page } from '../records/page.js';
import type { Process } from '../records/process.js';
import type { Swap } from '../records/swap.js';
import type { CoreMap } from '../records/core-map.js';
import type { FrameSupply } from './frame-supply.js';
import type { PageBits } from './page-bits.js';
import type { Scheduler } from './scheduler.js';
import type { Shares } from './shares.js';

interface Parts {
  readonly config: Pick<KernelConfig, 'costs' | 'readRetries' | 'swapSlots'>;
  readonly hardware: Pick<Hardware, 'clock' | 'disk'>;
  readonly log: EventLog;
  readonly meter: Meter;
  readonly stats: Statistics;
  readonly coreMap: CoreMap;
  readonly swap: Swap;
  readonly bits: PageBits;
  readonly scheduler: Scheduler;
  readonly shares: Shares;
  readonly supply: FrameSupply;
}

/** Starts transfers of pages, and sees to the pages when the disk interrupts. Nothing here waits. */
export class DiskDriver {
  /** The frames that go in one request with a dirty one, in the order of their blocks. */
  companions: (frame: Frame) => readonly Frame[] = (frame) => [frame];
  private nextBlock: number;

  constructor(private readonly parts: Parts) {
    this.nextBlock = parts.config.swapSlots;
  }

  /** Sets aside a run of disk blocks, after swap, for a program or a file. */
  reserveBlocks(count: number): number {
    // The gap keeps one file's last block from seeming to continue into the next file.
    const first = this.nextBlock + 1;
    this.nextBlock = first + count;
    return first;
  }

  /** Readies a reserved frame to receive a page. Whoever wants the page from now on waits for it. */
  prepareRead(frame: Frame, page: Page): void {
    this.parts.coreMap.occupy(frame, page, 'reading');
    page.busy = true;
    page.unreadable = false;
  }

  /** Reads into prepared frames, whose pages lie together on disk. */
  startRead(process: Process, frames: readonly Frame[]): void {
    const { shares, stats, supply } = this.parts;
    for (const { occupant } of frames) if (occupant.slot !== NONE) stats.swapIns++;
    const set = shares.setOf(process);
    set.arriving++;
    this.submit(process.pid, 'read', frames, (succeeded) => {
      set.arriving--;
      for (const frame of frames) {
        const page = frame.occupant;
        page.unreadable = !succeeded;
        if (succeeded) supply.activate(frame, process, set);
        else supply.free(frame);
        if (succeeded) this.yieldSlot(frame);
        this.endTransfer(page);
      }
    });
  }

  /**
   * Writes a dirty frame to its file or its swap slot. The page may stay mapped: its dirty bit is
   * cleared first, so a store during the write makes it dirty again.
   */
  startWrite(frame: Frame, pid = this.parts.log.pid, frames = this.companions(frame)): void {
    const pages = frames.map((one) => this.prepareWrite(one));
    this.submit(pid, 'write', frames, () => {
      if (frame.state === 'evicting') this.parts.coreMap.vacate(frame);
      for (const page of pages) this.endTransfer(page);
    });
  }

  private prepareWrite(frame: Frame): Page {
    const { bits, stats, swap } = this.parts;
    const page = frame.occupant;
    invariant(!page.busy, 'a page has one transfer at a time');
    const file = page.inFile ? page.store : undefined;
    page.block = file ? file.firstBlock + page.index : swap.slotFor(page);
    page.busy = true;
    bits.clearDirty(frame);
    stats.writeBacks++;
    if (!file) stats.swapOuts++;
    return page;
  }

  /** A resident page keeps its slot, to spare a write, unless the slot is needed more. */
  private yieldSlot(frame: Frame): void {
    const { bits, swap } = this.parts;
    const page = frame.occupant;
    if (!swap.full || page.slot === NONE) return;
    swap.release(page);
    for (const mapping of page.mappings) bits.recordSlot(mapping);
    frame.dirty = true;
  }

  private endTransfer(page: Page): void {
    const { scheduler, supply } = this.parts;
    page.busy = false;
    if (page.waiters) scheduler.wake(page.waiters);
    page.waiters = undefined;
    if (page.dead) supply.discard(page);
    supply.wakeWaiters();
  }

  /** A failed read is tried a few more times. A failed write is tried until it succeeds. */
  private submit(
    pid: number,
    direction: Transfer['direction'],
    frames: readonly Frame[],
    done: (succeeded: boolean) => void,
    attempt = 1,
  ): void {
    const { config, hardware, log, meter } = this.parts;
    const { block } = frames[0].occupant;
    const numbers = frames.map(({ number }) => number);
    const queued = hardware.disk.load;
    meter.charge('paging', 'diskRequest');
    if (log.active)
      log.emit({ type: 'disk-request', direction, block, frames: numbers, attempt, queued }, pid);
    const handler = (completion: DiskCompletion): void => {
      if (log.active)
        log.emit({ type: 'disk-interrupt', direction, block, frames: numbers, ...completion }, pid);
      this.timeWaits(frames, direction, completion);
      const retry = completion.failed && (direction === 'write' || attempt <= config.readRetries);
      if (retry) this.submit(pid, direction, frames, done, attempt + 1);
      else done(!completion.failed);
    };
    hardware.disk.submit({ direction, block, frames: numbers, handler });
  }

  /** Tells each process that waited for a transfer where its time went. */
  private timeWaits(
    frames: readonly Frame[],
    direction: Transfer['direction'],
    { started, finished }: DiskCompletion,
  ): void {
    const { now } = this.parts.hardware.clock;
    for (const { occupant } of frames) {
      for (const { stopwatch } of occupant.waiters?.sleepers ?? []) {
        stopwatch.lap('queue', started);
        stopwatch.lap(direction, finished);
        stopwatch.lap('cpu', now - this.parts.config.costs.interrupt);
        stopwatch.lap('kernel', now);
      }
    }
  }
}
