import type { Engine, Stop } from '../../machine/cpu.js';
import { ExceptionCode } from '../../machine/exceptions.js';
import { SoftwareMmu } from '../../machine/software-mmu.js';
import type { Kernel } from '../kernel.js';
import type { Process } from './process.js';

/**
 * A restarted instruction makes its references again, and they may miss the TLB again. A hit rate
 * counts each reference once, at its first try, so this counts the misses to leave out.
 *
 * References are numbered by instruction: twice its number for the fetch, and one more for the data.
 */
export class Retries {
  /** On this MMU every miss traps, so the trap tells all. */
  private readonly missesTrap: boolean;

  constructor(
    private readonly kernel: Kernel,
    private readonly engine: Engine,
  ) {
    this.missesTrap = kernel.hardware.mmu instanceof SoftwareMmu;
  }

  /** `Engine.run`, except that it may stop short of `limit`. */
  run(process: Process, limit: number): Stop {
    const { hardware, scheduler, stats } = this.kernel;
    const { cpu, mmu, exception } = hardware;
    const fetch = scheduler.instructionsOf(process) * 2;
    const { triedUpTo } = process;
    const watched = !this.missesTrap && fetch <= triedUpTo;
    const { misses, fetchMisses } = mmu;
    const stop = this.engine.run(watched ? Math.min(limit, cpu.instructions + 1) : limit);
    if (watched) {
      const again = mmu.fetchMisses - fetchMisses;
      stats.repeatedFetchMisses += again;
      if (fetch < triedUpTo) stats.repeatedDataMisses += mmu.misses - misses - again;
    }
    if (stop !== 'exception' || exception.code > ExceptionCode.TLBS) return stop;
    const data = exception.access === 'fetch' ? 0 : 1;
    const tried = (scheduler.instructionsOf(process) + (exception.inDelaySlot ? 1 : 0)) * 2 + data;
    if (tried > triedUpTo) process.triedUpTo = tried;
    else if (exception.refill && data) stats.repeatedDataMisses++;
    else if (exception.refill) stats.repeatedFetchMisses++;
    return stop;
  }
}
