/**
 * The frames that hold a policy's pages, in order of frame number. A Fenwick tree counts them, so
 * that a hand crosses any stretch of free or foreign frames in logarithmic time.
 */
export class FrameSet {
  size = 0;
  private readonly member: Uint8Array;
  private readonly tree: Int32Array;

  constructor(private readonly count: number) {
    this.member = new Uint8Array(count);
    this.tree = new Int32Array(count + 1);
  }

  add(frame: number): void {
    if (this.member[frame] === 0) this.change(frame, 1);
  }

  remove(frame: number): void {
    if (this.member[frame] === 1) this.change(frame, -1);
  }

  /** The member that has `rank` members below it. */
  at(rank: number): number {
    if (this.size === this.count) return rank;
    let frame = 0;
    for (let stride = 1 << (31 - Math.clz32(this.count)); stride > 0; stride >>= 1) {
      const node = frame + stride;
      if (node <= this.count && this.tree[node] <= rank) {
        rank -= this.tree[node];
        frame = node;
      }
    }
    return frame;
  }

  /** The first member at or after `frame`, going round past the last frame. */
  from(frame: number): number {
    return this.member[frame] === 1 ? frame : this.ahead(frame, 0);
  }

  /** The member that comes `steps` members after `from(frame)`. */
  ahead(frame: number, steps: number): number {
    return this.at((this.rank(frame) + steps) % this.size);
  }

  private rank(frame: number): number {
    if (this.size === this.count) return frame;
    let below = 0;
    for (let node = frame; node > 0; node -= node & -node) below += this.tree[node];
    return below;
  }

  private change(frame: number, by: number): void {
    this.member[frame] += by;
    this.size += by;
    for (let node = frame + 1; node <= this.count; node += node & -node) this.tree[node] += by;
  }
}
