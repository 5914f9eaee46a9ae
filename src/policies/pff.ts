import type { PagedFrames } from './policy.js';
import { VaryingPolicy } from './varying.js';

/**
 * Page-fault frequency. A fault soon after a process's last one adds a frame. One that comes more
 * than `gap` references later also drops the pages that the process has not used in between.
 */
export class FaultFrequency extends VaryingPolicy {
  private readonly processes: { held: Set<number>; lastFault: number }[] = [];
  private readonly lastUse: Float64Array;

  constructor(
    frames: PagedFrames,
    private readonly gap: number,
  ) {
    super(frames);
    this.lastUse = new Float64Array(frames.count);
  }

  loaded(frame: number): void {
    const { frames } = this;
    const now = frames.time(frame);
    const process = (this.processes[frames.owner(frame)] ??= { held: new Set(), lastFault: now });
    if (now - process.lastFault > this.gap) {
      for (const held of process.held) {
        if (this.lastUse[held] < process.lastFault) frames.release?.(held);
      }
    }
    process.held.add(frame);
    process.lastFault = now;
  }

  freed(frame: number): void {
    this.processes[this.frames.owner(frame)].held.delete(frame);
  }

  referenced(frame: number): void {
    this.lastUse[frame] = this.frames.time(frame);
  }
}
