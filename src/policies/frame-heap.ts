import { invariant } from '../support/errors.js';
import type { Frames } from './policy.js';

/**
 * Frames in a binary heap, lowest key first; ties go to the frame added first. A key may rise
 * unannounced, since `lowest` checks it before it answers. A key that falls needs `update`.
 */
export class FrameHeap {
  private size = 0;
  private arrivals = 0;
  /** Frames, in places 1 to `size`. */
  private readonly heap: Int32Array;
  /** By frame: its place in the heap, or 0. */
  private readonly place: Int32Array;
  private readonly key: Float64Array;
  private readonly arrival: Float64Array;

  constructor(
    private readonly frames: Frames,
    private readonly keyOf: (frame: number) => number,
  ) {
    this.heap = new Int32Array(frames.count + 1);
    this.place = new Int32Array(frames.count);
    this.key = new Float64Array(frames.count);
    this.arrival = new Float64Array(frames.count);
  }

  add(frame: number): void {
    this.remove(frame);
    this.arrival[frame] = this.arrivals++;
    this.key[frame] = this.keyOf(frame);
    this.settle(frame, ++this.size);
  }

  remove(frame: number): void {
    const hole = this.place[frame];
    if (hole === 0) return;
    const last = this.heap[this.size--];
    this.place[frame] = 0;
    if (last !== frame) this.settle(last, hole);
  }

  update(frame: number): void {
    if (this.place[frame] === 0) return;
    this.key[frame] = this.keyOf(frame);
    this.settle(frame, this.place[frame]);
  }

  /** Lets `change` alter every frame's key, then restores the order in linear time. */
  updateAll(change: (frame: number) => void): void {
    for (let place = 1; place <= this.size; place++) {
      const frame = this.heap[place];
      change(frame);
      this.key[frame] = this.keyOf(frame);
    }
    for (let place = this.size >> 1; place >= 1; place--) this.sink(this.heap[place], place);
  }

  /** The evictable frame with the lowest key. It stays in the heap. */
  lowest(): number {
    const passed: number[] = [];
    for (;;) {
      invariant(this.size > 0, 'some frame is evictable');
      const frame = this.heap[1];
      if (this.keyOf(frame) !== this.key[frame]) {
        this.update(frame);
      } else if (this.frames.evictable(frame)) {
        for (const other of passed) this.settle(other, ++this.size);
        return frame;
      } else {
        this.remove(frame);
        passed.push(frame);
      }
    }
  }

  private precedes(a: number, b: number): boolean {
    const { key, arrival } = this;
    return key[a] < key[b] || (key[a] === key[b] && arrival[a] < arrival[b]);
  }

  /** Puts the frame where it belongs, starting from a place that is free to overwrite. */
  private settle(frame: number, place: number): void {
    while (place > 1 && this.precedes(frame, this.heap[place >> 1])) {
      this.put(this.heap[place >> 1], place);
      place >>= 1;
    }
    this.sink(frame, place);
  }

  private sink(frame: number, place: number): void {
    for (let child = place * 2; child <= this.size; child = place * 2) {
      if (child < this.size && this.precedes(this.heap[child + 1], this.heap[child])) child++;
      if (!this.precedes(this.heap[child], frame)) break;
      this.put(this.heap[child], place);
      place = child;
    }
    this.put(frame, place);
  }

  private put(frame: number, place: number): void {
    this.heap[place] = frame;
    this.place[frame] = place;
  }
}
