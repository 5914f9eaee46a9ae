import type { Process } from './process.js';

/** Every process of the run. */
export class ProcessTable {
  /** By pid less 1. */
  readonly all: Process[] = [];
  readonly living = new Set<Process>();
  /** The living, and the ended that a parent has yet to collect. */
  slotsInUse = 0;

  get nextPid(): number {
    return this.all.length + 1;
  }

  byPid(pid: number): Process {
    return this.all[pid - 1];
  }

  add(process: Process): void {
    this.all.push(process);
    this.living.add(process);
    this.slotsInUse++;
  }
}
