import { Hook } from '../ground/hook.js';
import { type KernelTask, sleep, Termination } from '../ground/task.js';
import type { CoreMap } from '../records/core-map.js';
import type { Holds } from '../records/holds.js';
import { type Frame, type Mapping, NONE, Page } from '../records/page.js';
import type { Process } from '../records/process.js';
import type { Copier } from '../services/copying.js';
import type { DiskDriver } from '../services/disk-driver.js';
import type { FrameSupply } from '../services/frame-supply.js';
import type { Eviction } from './eviction.js';
import type { Steps } from './steps.js';
import type { Unmapping } from './unmap.js';

type Arrival = 'major' | 'zeroFill' | 'minor';

interface Parts {
  readonly coreMap: CoreMap;
  readonly holds: Holds;
  readonly copier: Copier;
  readonly driver: DiskDriver;
  readonly supply: FrameSupply;
  readonly eviction: Eviction;
  readonly steps: Steps;
  readonly unmapping: Unmapping;
}

export const UNREADABLE = Termination.kill(
  'bus-error',
  'the disk could not read a page that it needs',
);

/** Bringing a page's contents into a frame. */
export class PageIn {
  /** A process is about to look for a page. */
  readonly onWanted = new Hook<Process, Page, number | undefined>();
  /** Starts the read of a page into its prepared frame. `again` if this fault has read it once, and lost it. */
  read: (process: Process, frame: Frame, again: boolean, address?: number) => KernelTask;

  constructor(private readonly parts: Parts) {
    // eslint-disable-next-line require-yield -- One page alone needs no more frames, so it never waits.
    this.read = function* (process, frame) {
      parts.driver.startRead(process, [frame]);
    };
  }

  /**
   * Makes a page resident and holds it there. Its process sleeps during any disk I/O, and is killed
   * if the page cannot be read. `address` is where the process sees the page, if it maps it.
   */
  *bring(process: Process, page: Page, address?: number): KernelTask<Arrival> {
    const { driver, eviction, holds, supply } = this.parts;
    let kind: Arrival = 'minor';
    let reads = 0;
    // Each turn looks at the page afresh, because other processes run whenever this one sleeps.
    for (;;) {
      holds.add(process, page);
      this.onWanted.call(process, page, address);
      if (page.resident) return kind;

      // 5. Sleep, while another process runs, until DMA completes and the disk interrupts.
      if (page.frame) {
        const arriving = page.frame.state === 'reading';
        yield* sleep(process, page.transferEnd());
        if (arriving && page.unreadable) throw UNREADABLE;
        if (arriving) kind = 'major';
        continue;
      }

      // 3. Allocate a frame, evicting if need be.
      const frame = yield* eviction.allocate(process, page);
      if (!frame) {
        yield* eviction.waitForFrame(process);
      } else if (page.frame) {
        supply.free(frame); // Another process has brought it in meanwhile.
      } else if (page.block === NONE) {
        kind = 'zeroFill';
        yield* this.zeroFill(process, page, frame);
      } else {
        // 4. Start the disk read.
        kind = 'major';
        driver.prepareRead(frame, page);
        yield* this.read(process, frame, reads++ > 0, address);
      }
    }
  }

  *zeroFill(process: Process, page: Page, frame: Frame): KernelTask {
    const { copier, coreMap, steps, supply } = this.parts;
    copier.zero(frame);
    coreMap.occupy(frame, page, 'active');
    supply.activate(frame, process);
    yield steps.zeroed(frame);
  }

  /** Gives a mapping a private copy of its resident page. */
  *copyOnWrite(process: Process, mapping: Mapping): KernelTask {
    const { copier, coreMap, eviction, holds, steps, supply, unmapping } = this.parts;
    // The bytes wait in a kernel buffer, so the original may be the victim and one frame is enough.
    const from = mapping.frame;
    const bytes = copier.bytesOf(from).slice();
    const copy = new Page(NONE);
    holds.add(process, copy);
    holds.drop(process, mapping.page);
    let frame: Frame | undefined;
    while (!(frame = yield* eviction.allocate(process, copy))) {
      yield* eviction.waitForFrame(process);
      holds.add(process, copy);
    }
    copier.touch('paging', copier.bytesOf(from));
    frame.dirty = true;
    holds.add(process, copy);
    coreMap.occupy(frame, copy, 'active');
    supply.activate(frame, process);
    copier.fill(frame, bytes);
    unmapping.replacePage(mapping, copy);
    yield steps.copied(from, frame);
  }
}
