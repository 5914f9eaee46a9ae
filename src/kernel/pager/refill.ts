import { SoftwareMmu } from '../../machine/software-mmu.js';
import type { RefillLicence } from '../../machine/translator/runtime.js';
import type { KernelConfig } from '../ground/config.js';
import type { EventLog } from '../ground/event-log.js';
import type { Refill } from '../ground/events.js';
import type { Hardware } from '../ground/hardware.js';
import type { Statistics } from '../ground/statistics.js';
import type { Process } from '../records/process.js';
import type { PageBits } from '../services/page-bits.js';
import type { Scheduler } from '../services/scheduler.js';

interface Parts {
  readonly config: Pick<KernelConfig, 'costs'>;
  readonly hardware: Pick<Hardware, 'clock' | 'exception' | 'mmu'>;
  readonly log: EventLog;
  readonly stats: Statistics;
  readonly bits: PageBits;
  readonly scheduler: Scheduler;
}

/** The fast vector for a miss in a software-loaded TLB. Its time counts as translation, as a walk's does. */
export class Refills {
  constructor(private readonly parts: Parts) {}

  /**
   * False if the general fault handler is needed.
   *
   * Tuned: it can run every few instructions, so it is a plain function and allocates nothing.
   */
  handle(process: Process): boolean {
    const { bits, config, hardware, log, stats } = this.parts;
    const { clock, exception } = hardware;
    const started = clock.translation;
    clock.translation += config.costs.refill;
    const outcome = bits.tracking.refill?.(exception.badAddress, exception.access) ?? 'fault';
    const cycles = clock.translation - started;
    stats.countRefill(process, exception.badAddress, cycles, outcome === 'first-use');
    if (log.active) this.report(process, outcome, cycles);
    return outcome !== 'fault';
  }

  /** Tuned: lets translated code do what `handle` does under the built-in scheme, while nobody listens. */
  get licence(): RefillLicence {
    const { config, log, scheduler, stats } = this.parts;
    return {
      cycles: config.costs.refill,
      holds: () => !log.hearsMisses,
      count(refills, cycles, pc) {
        stats.refills += refills;
        stats.refillCycles += cycles;
        scheduler.running().trapPc = pc >>> 0;
      },
    };
  }

  private report({ trapPc: pc, space }: Process, outcome: Refill, cycles: number): void {
    const { hardware, log } = this.parts;
    const { mmu } = hardware;
    if (!(mmu instanceof SoftwareMmu)) return;
    const { badAddress: address, access } = hardware.exception;
    const { entryHi } = mmu;
    const entryLo = outcome === 'fault' ? 0 : mmu.entryLo >>> 0;
    const slot = mmu.tlb.find(address >>> mmu.pageShift, space.asid);
    log.emit({ type: 'refill', pc, address, access, outcome, entryHi, entryLo, slot, cycles });
    if (outcome === 'first-use')
      log.emit({ type: 'fault', pc, address, access, kind: 'useBit', cycles });
  }
}
