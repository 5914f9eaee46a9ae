import type { Engine } from '../../../machine/cpu.js';
import type { Access } from '../../../machine/exceptions.js';
import type { Mmu } from '../../../machine/mmu.js';
import type { Hardware } from '../../ground/hardware.js';
import type { Faults } from '../../pager/fault.js';
import type { Process } from '../../records/process.js';
import type { Scheduler } from '../../services/scheduler.js';
import type { Tracking } from '../../services/tracking/tracking.js';

interface Parts {
  readonly hardware: Pick<Hardware, 'cpu' | 'exception' | 'mmu'>;
  readonly scheduler: Scheduler;
  readonly faults: Faults;
}

interface Attempt {
  readonly address: number;
  readonly access: Access;
  readonly epc: number;
  readonly inDelaySlot: boolean;
}

/** `tracking`, but while `spares` says so, it records an access and adds no entry to the TLB. */
export function sparingTheTlb(tracking: Tracking, mmu: Mmu, spares: () => boolean): Tracking {
  return {
    ...tracking,
    touch(page, access) {
      if (!spares() || mmu.tlb.find(page.address >>> mmu.pageShift, mmu.tlb.asid) >= 0)
        return tracking.touch(page, access);
      page.frame.used = true;
      if (access === 'store') page.frame.dirty = true;
    },
  };
}

/**
 * After a page fault the kernel leaves the TLB to the handler, so the access misses a second time.
 *
 * That access is tried before its instruction is fetched again. Entries then arrive in the order
 * that the built-in scheme loads them, and a handler that follows its rules takes the same traps.
 */
export class SecondMisses {
  private readonly attempts = new WeakMap<Process, Attempt>();

  constructor(private readonly parts: Parts) {
    parts.faults.onFault.add(({ process, address, access }) => {
      const { epc, inDelaySlot } = parts.hardware.exception;
      this.attempts.set(process, { address, access, epc, inDelaySlot });
    });
  }

  /** Whether the running process is in a page fault, or has yet to try its access again. */
  get due(): boolean {
    const { current } = this.parts.scheduler;
    return current !== undefined && this.attempts.has(current);
  }

  /** `engine`, but with any access that is due made first. */
  before(engine: Engine): Engine {
    return { run: (limit) => (this.due && this.misses() ? 'exception' : engine.run(limit)) };
  }

  private misses(): boolean {
    const { hardware, scheduler } = this.parts;
    const { cpu, exception, mmu } = hardware;
    const process = scheduler.running();
    const attempt = this.attempts.get(process);
    this.attempts.delete(process);
    if (attempt?.epc !== cpu.pc) return false;
    if (mmu.tlb.find(attempt.address >>> mmu.pageShift, mmu.tlb.asid) >= 0) return false;
    mmu.translate(attempt.address, attempt.access);
    exception.epc = attempt.epc;
    exception.inDelaySlot = attempt.inDelaySlot;
    return true;
  }
}
