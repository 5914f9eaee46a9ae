import { FrameList } from './frame-list.js';
import type { Frames, Policy, PolicyState } from './policy.js';

/** Least recently used: evicts the page that was referenced longest ago. */
export class Lru implements Policy {
  protected readonly byRecency: FrameList;

  constructor(frames: Frames) {
    this.byRecency = new FrameList(frames);
  }

  victim(): number {
    return this.byRecency.firstEvictable();
  }

  loaded(frame: number): void {
    this.byRecency.append(frame);
  }

  freed(frame: number): void {
    this.byRecency.remove(frame);
  }

  referenced(frame: number): void {
    if (this.byRecency.has(frame)) this.byRecency.append(frame);
  }

  readonly referencedTimes: Policy['referencedTimes'] = (frame) => this.referenced(frame);

  state(): PolicyState {
    return { lists: { 'Least recent first': this.byRecency.toArray() } };
  }
}
