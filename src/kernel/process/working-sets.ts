import type { Kernel } from '../kernel.js';
import type { Process } from './process.js';
import type { Program } from './program.js';

/**
 * A process's working set is the pages that it used in its last `window` instructions. The kernel
 * cannot see uses, so on a timer it notes which use bits are set and clears them. On an MMU with no
 * use bit, that measurement costs a trap for each page in each interval.
 */
export class WorkingSets {
  /** By process: its working set as last measured, with a shared page divided among its users. */
  private readonly demands = new WeakMap<Process, number>();
  /** By program: the largest demand of any of its processes. */
  private readonly programDemands = new Map<Program, number>();

  constructor(
    private readonly kernel: Kernel,
    private readonly window: number,
  ) {}

  sample(): void {
    const { bits, coreMap, config, processes, stats } = this.kernel;
    const active = coreMap.frames.filter(({ state }) => state === 'active');
    for (const frame of active) bits.sampleUse(frame);
    stats.charge('paging', active.length * config.costs.scanFrame);
    for (const process of processes.living) {
      if (process.state !== 'suspended' && !process.exiting) this.measure(process);
    }
  }

  measure(process: Process): void {
    const { bits, log } = this.kernel;
    let pages = 0;
    let demand = 0;
    for (const mapping of process.space.mappings.values()) {
      const { page } = mapping;
      if (page.frame?.state === 'pinned') continue;
      const recent = process.instructions - mapping.lastUse < this.window;
      if (!recent && !(mapping.mapped && bits.tracking.isUsed(mapping))) continue;
      pages++;
      demand += 1 / page.mappings.length;
    }
    this.demands.set(process, demand);
    const { program } = process;
    this.programDemands.set(program, Math.max(demand, this.programDemands.get(program) ?? 0));
    process.peakWorkingSet = Math.max(process.peakWorkingSet, pages);
    log.emit({ type: 'working-set', pid: process.pid, pages });
  }

  /**
   * The frames that a process needs. One that has yet to run for a whole window has not shown
   * that, and is assumed to need what its program has needed so far.
   */
  demandOf(process: Process): number {
    const measured = this.demands.get(process) ?? 0;
    if (process.instructions >= this.window) return measured;
    return Math.max(measured, this.programDemands.get(process.program) ?? 0);
  }
}
