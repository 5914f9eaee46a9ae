import type { SystemEvent } from '../../kernel/ground/events.js';
import { Columns } from './columns.js';

/** Processes with higher ids share the lane numbered one more than this. */
export const MOST_LANES = 12;

export type Activity = 'running' | 'suspended' | 'read' | 'write';

/** By column: the cycles that a process, or the disk on its behalf, spent on each activity. */
export type Lane = Record<Activity, Float64Array>;

/** Who had the CPU and the disk, against simulated time. */
export class Timeline {
  readonly columns = new Columns();
  /** By process id. Lane 0 is the kernel's own disk work. */
  readonly lanes = new Map<number, Lane>();
  private running?: { pid: number; since: number };
  private readonly suspendedSince = new Map<number, number>();

  event(event: SystemEvent): void {
    const { pid, cycle } = event;
    switch (event.type) {
      case 'run':
        this.leaveCpu(cycle);
        this.running = { pid, since: cycle };
        break;
      case 'stop':
      case 'exit':
        if (this.running?.pid === pid) this.leaveCpu(cycle);
        if (event.type === 'exit') this.resume(pid, cycle);
        else if (event.why === 'suspend') this.suspendedSince.set(pid, cycle);
        break;
      case 'resume':
        this.resume(pid, cycle);
        break;
      case 'disk-interrupt':
        this.add(pid, event.direction, event.started, event.finished);
    }
  }

  /** Closes what is still open when the run ends. */
  finish(cycle: number): void {
    this.leaveCpu(cycle);
    for (const pid of this.suspendedSince.keys()) this.resume(pid, cycle);
    this.columns.at(cycle);
  }

  private leaveCpu(cycle: number): void {
    if (this.running) this.add(this.running.pid, 'running', this.running.since, cycle);
    this.running = undefined;
  }

  private resume(pid: number, cycle: number): void {
    const since = this.suspendedSince.get(pid);
    if (since !== undefined) this.add(pid, 'suspended', since, cycle);
    this.suspendedSince.delete(pid);
  }

  private add(pid: number, activity: Activity, start: number, end: number): void {
    const number = Math.min(pid, MOST_LANES + 1);
    let lane = this.lanes.get(number);
    if (!lane) {
      const sums = (): Float64Array => this.columns.newSums();
      lane = { running: sums(), suspended: sums(), read: sums(), write: sums() };
      this.lanes.set(number, lane);
    }
    this.columns.addInterval(lane[activity], start, end);
  }
}
