import type { Process } from '../records/process.js';
import type { WorkingSets } from './working-sets.js';
import type { KernelConfig } from '../ground/config.js';
import type { Hardware } from '../ground/hardware.js';
import type { EventLog } from '../ground/event-log.js';
import type { Statistics } from '../ground/statistics.js';
import type { Holds } from '../records/holds.js';
import type { ProcessTable } from '../records/process-table.js';
import type { Scheduler } from '../services/scheduler.js';
import type { Admission, Turns } from '../services/turns.js';
import type { Lifecycle } from '../processes/lifecycle.js';

/** A process is let back in only if it leaves some slack, or it would soon be suspended again. */
const ADMISSION_FILL = 7 / 8;

interface Parts {
  readonly config: Pick<KernelConfig, 'daemon' | 'frames'>;
  readonly hardware: Pick<Hardware, 'clock'>;
  readonly log: EventLog;
  readonly stats: Statistics;
  readonly holds: Holds;
  readonly processes: ProcessTable;
  readonly scheduler: Scheduler;
  readonly turns: Turns;
  readonly lifecycle: Lifecycle;
}

/**
 * The cure for thrashing: while the working sets exceed memory, suspend processes until the rest
 * fit. A suspended process's pages go unused, so the policy evicts them in its own time.
 */
class LoadControl implements Admission {
  /** Who is to stay off the CPU, and since when; longest first. */
  private readonly suspended = new Map<Process, number>();
  /** When a process was let back in for having waited too long. It then outranks the others. */
  private readonly favoured = new WeakMap<Process, number>();
  /** A process's instruction count when it last left the CPU suspended. */
  private readonly parkedAt = new WeakMap<Process, number>();
  private majorFaultsSeen = 0;

  constructor(
    private readonly parts: Parts,
    private readonly workingSets: WorkingSets,
    private readonly longestSuspension: number,
  ) {}

  /** Runs after each measurement of the working sets. */
  balance(): void {
    const { hardware, stats } = this.parts;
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
  admitAny(): boolean {
    const [oldest] = this.suspended.keys();
    if (oldest) this.resume(oldest);
    return oldest !== undefined;
  }

  resume(process: Process): void {
    const { hardware, log, scheduler } = this.parts;
    const since = this.suspended.get(process);
    if (since === undefined) return;
    this.suspended.delete(process);
    if (process.state === 'suspended') scheduler.makeReady(process);
    log.emit({ type: 'resume', suspendedFor: hardware.clock.now - since }, process.pid);
  }

  /** Takes the CPU from a process on its way back to user mode, if it has been suspended. */
  park(process: Process): boolean {
    if (!this.suspended.has(process)) return false;
    // It gives up its held pages, so it must get somewhere between one suspension and the next.
    if (this.parkedAt.get(process) === process.instructions) return false;
    this.parkedAt.set(process, process.instructions);
    this.parts.holds.release(process);
    this.parts.log.emit({ type: 'stop', why: 'suspend' });
    this.parts.scheduler.leave('suspended');
    return true;
  }

  /** The first to go is the least favoured, then the lowest in priority, then the newest. */
  private shed(): void {
    const { hardware, log, stats } = this.parts;
    const favour = (process: Process): number => this.favoured.get(process) ?? 0;
    const active = this.active().sort(
      (a, b) => favour(b) - favour(a) || b.priority - a.priority || a.pid - b.pid,
    );
    for (let demand; active.length > 1 && (demand = this.demand(active)) > this.capacity;) {
      const [process] = active.splice(-1);
      this.suspended.set(process, hardware.clock.now);
      process.suspensions++;
      stats.suspensions++;
      log.emit({ type: 'suspend', demand: Math.round(demand) }, process.pid);
    }
  }

  private get capacity(): number {
    const { frames, daemon } = this.parts.config;
    return frames - (daemon?.high ?? 0);
  }

  /** Those that compete for memory. A parent that waits for its children does not. */
  private active(): Process[] {
    return [...this.parts.processes.living].filter(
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

export function addLoadControl(
  parts: Parts,
  workingSets: WorkingSets,
  { longestSuspension }: { readonly longestSuspension: number },
): void {
  const { lifecycle, scheduler, turns } = parts;
  const control = new LoadControl(parts, workingSets, longestSuspension);
  turns.admission = control;
  workingSets.onSample.add(() => control.balance());
  scheduler.onDoom.add((process) => control.resume(process));
  lifecycle.onEnded.add(() => control.admit());
}
