import { invariant } from '../support/errors.js';
import { LinkedList, NONE } from './linked-list.js';
import type { Frames } from './policy.js';

/** Frames in an order of the policy's choosing. */
export class FrameList extends LinkedList {
  constructor(private readonly frames: Frames) {
    super(frames.count);
  }

  /** If none of these can go, the first of `otherwise` that can. */
  firstEvictable(otherwise?: FrameList): number {
    let frame = this.first;
    while (frame !== NONE && !this.frames.evictable(frame)) frame = this.after(frame);
    if (frame === NONE && otherwise) return otherwise.firstEvictable();
    invariant(frame !== NONE, 'some frame is evictable');
    return frame;
  }

  lastEvictable(): number {
    let frame = this.last;
    while (frame !== NONE && !this.frames.evictable(frame)) frame = this.before(frame);
    invariant(frame !== NONE, 'some frame is evictable');
    return frame;
  }
}
