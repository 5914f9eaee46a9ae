import { startWrite } from '../io/page-io.js';
import type { Kernel } from '../kernel.js';
import type { Frame } from './core-map.js';
import { chooseVictim, evict } from './eviction.js';

/**
 * The page-out daemon. It evicts ahead of need, so that a fault finds a frame waiting and the
 * victims' writes overlap computation. What it evicts waits in the pool with its contents, and a
 * fault on such a page takes it back with no I/O.
 */
export class Daemon {
  /** It runs as soon as the fault that woke it sleeps or returns. */
  awake = false;

  constructor(
    private readonly kernel: Kernel,
    private readonly watermarks: { readonly low: number; readonly high: number },
  ) {}

  checkWatermark(): void {
    if (this.kernel.coreMap.available < this.watermarks.low) this.awake = true;
  }

  run(): void {
    const { kernel } = this;
    const { coreMap, log } = kernel;
    const freeBefore = coreMap.available;
    this.awake = false;
    const victims: Frame[] = [];
    while (coreMap.available < this.watermarks.high) {
      const set = kernel.shares.largestFirst().find((candidate) => candidate.hasVictim());
      if (!set) break;
      const { frame, event } = chooseVictim(kernel, set);
      log.emit({ ...event, pid: 0 });
      log.emit({ ...evict(kernel, frame, 'daemon'), pid: 0 });
      victims.push(frame);
    }
    // The writes start last, so that neighbours among the victims can share a request.
    for (const frame of victims) if (frame.dirty) startWrite(kernel, frame, 0);
    kernel.stats.daemonRuns++;
    coreMap.wakeWaiters();
    log.emit({ type: 'daemon', pid: 0, freeBefore, freeAfter: coreMap.available });
  }
}
