import type { Kernel } from '../kernel.js';
import type { Process } from './process.js';
import type { WorkingSets } from './working-sets.js';

/** A process is let back in only if it leaves some slack, or it would soon be suspended again. */
const ADMISSION_FILL = 7 / 8;

/**
 * The cure for thrashing: while the working sets exceed memory, suspend processes until the rest
 * fit. A suspended process's pages go unused, so the policy evicts them in its own time.
 */
export class LoadControl {
  /** Who is to stay off the CPU, and since when; longest first. */
  private readonly suspended = new Map<Process, number>();
  /** When a process was let back in for having waited too long. It then outranks the others. */
  private readonly favoured = new WeakMap<Process, number>();
  /** A process's instruction count when it last left the CPU suspended. */
  private readonly parkedAt = new WeakMap<Process, number>();
  private majorFaultsSeen = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly workingSets: WorkingSets,
    private readonly longestSuspension: number,
  ) {}

  /** Runs after each measurement of the working sets. */
  balance(): void {
    const { hardware, stats } = this.kernel;
    const { now } = hardware.clock;
    const [oldest] = this.suspended;
    if (oldest && now - oldest[1] >= this.longestSuspension) {
      this.favoured.set(oldest[0], now);
      this.resume(oldest[0]);
    }
    const faulting = stats.faults.major > this.majorFaultsSeen;
    this.majorFaultsSeen = stats.faults.major;
    if (faulting) this.shed();
    this.admit();
  }

  /** Resumes the longest suspended for as long as they fit. */
  admit(): void {
    for (const process of this.suspended.keys()) {
      const active = this.active();
      if (active.length > 0 && this.demand([...active, process]) > this.capacity * ADMISSION_FILL)
        return;
      this.resume(process);
    }
  }

  /** Resumes the longest suspended whether it fits or not. False if there is none. */
  resumeAny(): boolean {
    const [oldest] = this.suspended.keys();
    if (oldest) this.resume(oldest);
    return oldest !== undefined;
  }

  resume(process: Process): void {
    const { hardware, log, scheduler } = this.kernel;
    const since = this.suspended.get(process);
    if (since === undefined) return;
    this.suspended.delete(process);
    if (process.state === 'suspended') scheduler.makeReady(process);
    log.emit({ type: 'resume', pid: process.pid, suspendedFor: hardware.clock.now - since });
  }

  /** Takes the CPU from a process on its way back to user mode, if it has been suspended. */
  park(process: Process): boolean {
    if (!this.suspended.has(process)) return false;
    // It gives up its held pages, so it must get somewhere between one suspension and the next.
    if (this.parkedAt.get(process) === process.instructions) return false;
    this.parkedAt.set(process, process.instructions);
    this.kernel.holds.release(process);
    this.kernel.log.emit({ type: 'stop', why: 'suspend' });
    this.kernel.scheduler.leave('suspended');
    return true;
  }

  /** The first to go is the least favoured, then the lowest in priority, then the newest. */
  private shed(): void {
    const { hardware, log, stats } = this.kernel;
    const favour = (process: Process): number => this.favoured.get(process) ?? 0;
    const active = this.active().sort(
      (a, b) => favour(b) - favour(a) || b.priority - a.priority || a.pid - b.pid,
    );
    for (let demand; active.length > 1 && (demand = this.demand(active)) > this.capacity;) {
      const [process] = active.splice(-1);
      this.suspended.set(process, hardware.clock.now);
      process.suspensions++;
      stats.suspensions++;
      log.emit({ type: 'suspend', pid: process.pid, demand: Math.round(demand) });
    }
  }

  private get capacity(): number {
    const { frames, daemon } = this.kernel.config;
    return frames - (daemon?.high ?? 0);
  }

  /** Those that compete for memory. A parent that waits for its children does not. */
  private active(): Process[] {
    return [...this.kernel.processes.living].filter(
      (process) =>
        !this.suspended.has(process) &&
        !process.termination &&
        process.sleepingOn !== process.childEnded,
    );
  }

  private demand(processes: readonly Process[]): number {
    return processes.reduce((sum, process) => sum + this.workingSets.demandOf(process), 0);
  }
}
