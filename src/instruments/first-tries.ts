import type { Hardware } from '../kernel/ground/hardware.js';
import type { Scheduler } from '../kernel/services/scheduler.js';
import type { Engine, Stop } from '../machine/cpu.js';
import { ExceptionCode } from '../machine/exceptions.js';
import { SoftwareMmu } from '../machine/software-mmu.js';

/**
 * A restarted instruction makes its references again, and they may miss the TLB again. A hit rate
 * counts each reference once, at its first try, so this stands before the engine and counts the
 * misses to leave out.
 *
 * References are numbered by instruction: twice its number for the fetch, and one more for the data.
 */
export class FirstTries implements Engine {
  private repeatedFetches = 0;
  private repeatedData = 0;
  /** By pid: the last reference that trapped. */
  private readonly triedUpTo: number[] = [];
  /** On this MMU every miss traps, so the trap tells all. */
  private readonly missesTrap: boolean;

  constructor(
    private readonly engine: Engine,
    private readonly hardware: Pick<Hardware, 'cpu' | 'exception' | 'mmu'>,
    private readonly scheduler: Scheduler,
  ) {
    this.missesTrap = hardware.mmu instanceof SoftwareMmu;
  }

  get fetchMisses(): number {
    return this.hardware.mmu.fetchMisses - this.repeatedFetches;
  }

  get dataMisses(): number {
    const { misses, fetchMisses } = this.hardware.mmu;
    return misses - fetchMisses - this.repeatedData;
  }

  /** It may stop short of `limit`: a retry runs a step at a time. */
  run(limit: number): Stop {
    const { scheduler } = this;
    const { cpu, mmu, exception } = this.hardware;
    const process = scheduler.running();
    const fetch = scheduler.instructionsOf(process) * 2;
    const triedUpTo = this.triedUpTo[process.pid] ?? -1;
    const isRetry = fetch <= triedUpTo;
    const { misses, fetchMisses } = mmu;
    const stop = this.engine.run(isRetry ? Math.min(limit, cpu.instructions + 1) : limit);
    if (isRetry && !this.missesTrap) {
      const again = mmu.fetchMisses - fetchMisses;
      this.repeatedFetches += again;
      if (fetch < triedUpTo) this.repeatedData += mmu.misses - misses - again;
    }
    if (stop !== 'exception' || exception.code > ExceptionCode.TLBS) return stop;
    const data = exception.access === 'fetch' ? 0 : 1;
    const tried = (scheduler.instructionsOf(process) + (exception.inDelaySlot ? 1 : 0)) * 2 + data;
    if (tried > triedUpTo) this.triedUpTo[process.pid] = tried;
    else if (exception.refill && data) this.repeatedData++;
    else if (exception.refill) this.repeatedFetches++;
    return stop;
  }
}
