import type { SystemEvent } from '../../kernel/ground/events.js';
import { Columns } from './columns.js';

/** Processes with higher ids share the lane numbered one more than this. */
export const MOST_LANES = 12;

/** A process that is `waiting` is off the CPU for any other reason: its turn, a file or a sleep. */
export type State = 'running' | 'inFault' | 'waiting' | 'suspended';

/** By column: the cycles that a process spent in each state. */
export type Lane = Record<State, Float64Array>;

/** What each process and the disk were doing, against simulated time. */
export class Timeline {
  readonly columns = new Columns();
  /** By process id. */
  readonly lanes = new Map<number, Lane>();
  readonly disk = { read: this.columns.newSums(), write: this.columns.newSums() };
  private readonly states = new Map<number, { state: State; since: number }>();
  private readonly faulting = new Set<number>();

  /** A switch to a process counts as its time on the CPU. */
  constructor(private readonly switchCycles: number) {}

  event(event: SystemEvent): void {
    const { pid, cycle } = event;
    switch (event.type) {
      case 'locate':
        this.faulting.add(pid);
        break;
      case 'fault':
        if (!event.copyFollows) this.faulting.delete(pid);
        break;
      case 'run':
        return this.enter(pid, cycle - (event.switched ? this.switchCycles : 0), 'running');
      case 'stop':
        if (event.why === 'suspend') return this.enter(pid, cycle, 'suspended');
        return this.enter(pid, cycle, this.faulting.has(pid) ? 'inFault' : 'waiting');
      case 'resume':
        if (this.states.get(pid)?.state === 'suspended') this.enter(pid, cycle, 'waiting');
        break;
      case 'exit':
        return this.enter(pid, cycle, undefined);
      case 'disk-interrupt':
        this.columns.addInterval(this.disk[event.direction], event.started, event.finished);
    }
  }

  /** Closes what is still open when the run ends. */
  finish(cycle: number): void {
    for (const pid of this.states.keys()) this.enter(pid, cycle, undefined);
    this.columns.at(cycle);
  }

  private enter(pid: number, cycle: number, state: State | undefined): void {
    const last = this.states.get(pid);
    if (last) this.columns.addInterval(this.laneOf(pid)[last.state], last.since, cycle);
    if (state) this.states.set(pid, { state, since: cycle });
    else this.states.delete(pid);
  }

  private laneOf(pid: number): Lane {
    const number = Math.min(pid, MOST_LANES + 1);
    let lane = this.lanes.get(number);
    if (!lane) {
      const sums = (): Float64Array => this.columns.newSums();
      lane = { running: sums(), inFault: sums(), waiting: sums(), suspended: sums() };
      this.lanes.set(number, lane);
    }
    return lane;
  }
}
