import { FrameList } from './frame-list.js';
import type { Frames, Policy, PolicyState } from './policy.js';

/** First in, first out: evicts the page that was loaded first. */
export class Fifo implements Policy {
  protected readonly queue: FrameList;

  constructor(frames: Frames) {
    this.queue = new FrameList(frames);
  }

  victim(): number {
    return this.queue.firstEvictable();
  }

  loaded(frame: number): void {
    this.queue.append(frame);
  }

  freed(frame: number): void {
    this.queue.remove(frame);
  }

  state(): PolicyState {
    return { lists: { 'Oldest first': this.queue.toArray() } };
  }
}
