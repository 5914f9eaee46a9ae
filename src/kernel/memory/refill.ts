import { SoftwareMmu } from '../../machine/software-mmu.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process/process.js';

/**
 * The fast vector for a miss in a software-loaded TLB. False if the general fault handler is
 * needed. Its time counts as translation, to compare with a hardware walk.
 *
 * Tuned: it can run every few instructions, so it is a plain function and allocates nothing.
 */
export function refill(kernel: Kernel, process: Process): boolean {
  const { hardware, stats, log } = kernel;
  const { clock, exception, mmu } = hardware;
  const { badAddress: address, access } = exception;
  const started = clock.translation;
  clock.translation += kernel.config.costs.refill;
  const outcome = kernel.bits.tracking.refill?.(address, access) ?? 'fault';
  const cycles = clock.translation - started;
  stats.refills++;
  stats.refillCycles += cycles;
  // This miss happened only because clearing the use bit dropped the entry.
  if (outcome === 'first-use') {
    stats.countFault(process, 'useBit', cycles);
    stats.useBitRefills++;
    stats.useBitRefillCycles += cycles;
  }
  if (log.active && mmu instanceof SoftwareMmu) {
    const pc = process.trapPc;
    const entryLo = outcome === 'fault' ? 0 : mmu.entryLo >>> 0;
    const slot = mmu.tlb.find(address >>> mmu.pageShift, process.space.asid);
    log.emit({
      type: 'refill',
      pc,
      address,
      access,
      outcome,
      entryHi: mmu.entryHi,
      entryLo,
      slot,
      cycles,
    });
    if (outcome === 'first-use')
      log.emit({ type: 'fault', pc, address, access, kind: 'useBit', cycles });
  }
  return outcome !== 'fault';
}
