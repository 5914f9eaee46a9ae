/** Bringing a page's contents into a frame. */
import { invariant } from '../../support/errors.js';
import { startRead } from '../io/page-io.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process/process.js';
import { type KernelTask, sleep, Termination } from '../ground/task.js';
import type { Frame } from './core-map.js';
import { chargeCopy, chargeMemory } from './copying.js';
import { allocateFrame, waitForFrame } from './eviction.js';
import { type Mapping, NONE, Page } from './page.js';
import { gatherAhead } from './prefetch.js';
import { detach } from './unmap.js';

/**
 * Makes a page resident and holds it there. Its process sleeps during any disk I/O, and is killed
 * if the page cannot be read. `neighbours` are pages worth reading in the same request.
 */
export function* pageIn(
  kernel: Kernel,
  process: Process,
  page: Page,
  neighbours?: Iterable<Page>,
): KernelTask<'major' | 'zeroFill' | 'minor'> {
  let kind: 'major' | 'zeroFill' | 'minor' = 'minor';
  // Each turn looks at the page afresh, because other processes run whenever this one sleeps.
  for (;;) {
    kernel.holds.add(process, page);
    switch (page.frame?.state) {
      case 'active':
      case 'pinned':
        if (page.prefetched) kernel.stats.prefetchUseful++;
        page.prefetched = false;
        return kind;
      case 'pooled':
        kernel.stats.reclaimed++;
        kernel.coreMap.activate(page.frame, kernel.shares.setOf(process), process.pid);
        kernel.daemon?.checkWatermark();
        break;
      case 'reading':
        kind = 'major';
        yield* sleep(process, page.transferEnd());
        if (!page.unreadable) break;
        kernel.stats.unreadableKills++;
        throw Termination.kill('bus-error', 'the disk could not read a page that it needs');
      case 'evicting':
        yield* sleep(process, page.transferEnd());
        break;
      default: {
        const frame = yield* allocateFrame(kernel, process, page);
        if (!frame) {
          yield* waitForFrame(kernel, process);
        } else if (page.frame) {
          kernel.coreMap.free(frame);
        } else if (page.block === NONE) {
          kind = 'zeroFill';
          yield* zeroFill(kernel, process, page, frame);
        } else {
          kind = 'major';
          kernel.coreMap.occupy(frame, page, 'reading');
          page.busy = true;
          const ahead = neighbours ? yield* gatherAhead(kernel, process, neighbours, page) : [];
          startRead(kernel, process, [page, ...ahead]);
        }
      }
    }
  }
}

export function* zeroFill(kernel: Kernel, process: Process, page: Page, frame: Frame): KernelTask {
  const { config, hardware } = kernel;
  hardware.memory.frame(frame.number).fill(0);
  kernel.stats.charge('paging', (config.pageSize / 1024) * config.costs.zeroPerKiB);
  settle(kernel, process, page, frame);
  yield { type: 'zero-fill', frame: frame.number };
}

/** Gives a mapping a private copy of its resident page. */
export function* copyOnWrite(kernel: Kernel, process: Process, mapping: Mapping): KernelTask {
  const { hardware, holds } = kernel;
  const original = mapping.page;
  invariant(original.frame, 'a page to copy is resident');
  // The bytes wait in a kernel buffer, so the original may be the victim and one frame is enough.
  const from = original.frame.number;
  const bytes = hardware.memory.frame(from).slice();
  const copy = new Page(NONE);
  holds.add(process, copy);
  holds.drop(process, original);
  let frame: Frame | undefined;
  while (!(frame = yield* allocateFrame(kernel, process, copy))) {
    yield* waitForFrame(kernel, process);
    holds.add(process, copy);
  }
  chargeMemory(kernel, 'paging', hardware.memory.frame(from));
  hardware.memory.frame(frame.number).set(bytes);
  frame.dirty = true;
  holds.add(process, copy);
  settle(kernel, process, copy, frame);
  chargeCopy(kernel, 'paging', hardware.memory.frame(frame.number));
  detach(kernel, mapping);
  mapping.page = copy;
  copy.mappings.push(mapping);
  if (mapping.locked) copy.locks++;
  yield { type: 'copy', from, frame: frame.number };
}

/** The kernel has filled a frame itself, and what the caches held of it is gone. */
function settle(kernel: Kernel, process: Process, page: Page, frame: Frame): void {
  kernel.hardware.caches.invalidateFrame(frame.number);
  kernel.coreMap.occupy(frame, page, 'active');
  kernel.coreMap.activate(frame, kernel.shares.setOf(process), process.pid);
}
