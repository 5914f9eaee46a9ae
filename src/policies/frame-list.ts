import { invariant } from '../support/errors.js';
import type { Frames } from './policy.js';

/** What `first`, `last`, `after` and `before` give past either end of a list. */
export const NONE = -1;

/**
 * Frames in an order of the policy's choosing, as a doubly linked ring. Node `frame + 1` stands
 * for a frame and node 0 joins the ends, so that fresh zeroed arrays are an empty list.
 */
export class FrameList {
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly member: Uint8Array;

  constructor(private readonly frames: Frames) {
    this.next = new Int32Array(frames.count + 1);
    this.previous = new Int32Array(frames.count + 1);
    this.member = new Uint8Array(frames.count);
  }

  get first(): number {
    return this.after(NONE);
  }

  get last(): number {
    return this.before(NONE);
  }

  after(frame: number): number {
    return this.next[frame + 1] - 1;
  }

  before(frame: number): number {
    return this.previous[frame + 1] - 1;
  }

  has(frame: number): boolean {
    return this.member[frame] === 1;
  }

  /** Puts the frame last, whether or not it was in the list. */
  append(frame: number): void {
    const node = frame + 1;
    if (this.previous[0] === node) return;
    this.remove(frame);
    const tail = this.previous[0];
    this.next[tail] = node;
    this.previous[node] = tail;
    this.next[node] = 0;
    this.previous[0] = node;
    this.member[frame] = 1;
  }

  remove(frame: number): void {
    if (!this.has(frame)) return;
    const node = frame + 1;
    this.next[this.previous[node]] = this.next[node];
    this.previous[this.next[node]] = this.previous[node];
    this.member[frame] = 0;
  }

  firstEvictable(): number {
    let frame = this.first;
    while (frame !== NONE && !this.frames.evictable(frame)) frame = this.after(frame);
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
