import { Hook } from '../ground/hook.js';
import type { Meter } from '../ground/meter.js';
import type { Statistics } from '../ground/statistics.js';
import { type KernelTask, sleep, type Step } from '../ground/task.js';
import type { CoreMap } from '../records/core-map.js';
import type { Holds } from '../records/holds.js';
import type { Frame, Page } from '../records/page.js';
import type { Process } from '../records/process.js';
import type { Swap } from '../records/swap.js';
import type { DiskDriver } from '../services/disk-driver.js';
import type { FrameSupply } from '../services/frame-supply.js';
import type { PageBits } from '../services/page-bits.js';
import type { ReplacementSet } from '../services/replacement-set.js';
import type { FrameSource, Shares } from '../services/shares.js';
import type { Steps } from './steps.js';

interface Parts {
  readonly meter: Meter;
  readonly stats: Statistics;
  readonly coreMap: CoreMap;
  readonly holds: Holds;
  readonly swap: Swap;
  readonly bits: PageBits;
  readonly driver: DiskDriver;
  readonly shares: Shares;
  readonly supply: FrameSupply;
  readonly steps: Steps;
}

/** Finding a frame for a page, which usually means evicting another. */
export class Eviction {
  /** A process is about to evict a frame's page. */
  readonly onVictim = new Hook<Process, Frame>();
  /** May let a victim stay, so that the policy has to choose again. */
  reprieve: ((victim: Frame) => KernelTask<boolean>) | undefined = undefined;
  /** What to do when the process that has waited longest can take no frame, even by force. */
  lastResort: () => Step = () => false;

  constructor(private readonly parts: Parts) {}

  /** Reserves a frame for `page`, if one is spare or can be evicted now. It sleeps only for its victim's write. */
  *allocate(process: Process, page: Page, only?: FrameSource): KernelTask<Frame | undefined> {
    const { shares, steps, supply } = this.parts;
    for (const source of only ? [only] : shares.sourcesFor(process)) {
      const frame =
        source === 'spare' ? supply.takeSpare() : yield* this.evict(source, process, page);
      if (!frame) continue;
      supply.onTaken.call();
      yield steps.allocated(frame);
      return frame;
    }
    return undefined;
  }

  /**
   * What to do when `allocate` finds nothing. On return there may be a frame, or the page may no
   * longer need one, so the caller starts again.
   */
  *waitForFrame(process: Process): KernelTask {
    const { holds, supply } = this.parts;
    if (holds.breakFor(process)) return;
    if (holds.oldest === process) yield this.lastResort();
    yield* sleep(process, supply.waiters);
  }

  private *evict(
    set: ReplacementSet,
    process: Process,
    incoming: Page,
  ): KernelTask<Frame | undefined> {
    const { coreMap, driver, steps } = this.parts;
    while (set.hasVictim()) {
      // 3a. Choose a victim.
      const frame = set.chooseVictim(incoming);
      yield steps.chose(frame, set);
      if (this.reprieve && (yield* this.reprieve(frame))) continue;
      this.onVictim.call(process, frame);

      // 3b. Invalidate every entry that maps it, and drop those TLB entries.
      this.invalidate(frame);
      coreMap.move(frame, 'evicting');
      yield steps.evicted(frame);

      // 3c. Write it out if it is dirty. The frame is ours, so even a kill must wait for that.
      if (frame.dirty) driver.startWrite(frame);
      else coreMap.vacate(frame);
      while (frame.page) yield frame.page.transferEnd();
      return frame;
    }
    return undefined;
  }

  /** Afterwards nobody can store to the frame, so `frame.dirty` is final. The caller starts any write. */
  invalidate(frame: Frame): void {
    const { bits, meter, stats, swap } = this.parts;
    const page = frame.occupant;
    bits.unmapAll(page);
    if (frame.dirty && !page.inFile) swap.slotFor(page);
    for (const mapping of page.mappings) bits.recordSlot(mapping);
    stats.evictions++;
    meter.charge('paging', 'editEntry', page.sharers);
  }
}
