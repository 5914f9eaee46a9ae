import { FrameList } from './frame-list.js';
import type { Frames, Policy } from './policy.js';

/** First in, first out: evicts the page that was loaded first. */
export class Fifo implements Policy {
  private readonly queue: FrameList;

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
}
