function bitCount(word: number): number {
  let count = 0;
  for (; word !== 0; word &= word - 1) count++;
  return count;
}

/**
 * The frames that hold a policy's pages, in order of frame number. A Fenwick tree counts them, so
 * that a hand crosses any stretch of free or foreign frames in logarithmic time. It has only a bit
 * for each frame, since under local replacement each of a thousand processes has such a set.
 */
export class FrameSet {
  size = 0;
  private readonly words: Int32Array;
  /** Counts the members by word. */
  private readonly tree: Int32Array;

  constructor(private readonly count: number) {
    this.words = new Int32Array((count >>> 5) + 1);
    this.tree = new Int32Array(this.words.length + 1);
  }

  add(frame: number): void {
    if (!this.has(frame)) this.change(frame, 1);
  }

  remove(frame: number): void {
    if (this.has(frame)) this.change(frame, -1);
  }

  /** The member that has `rank` members below it. */
  at(rank: number): number {
    if (this.size === this.count) return rank;
    const { tree, words } = this;
    let index = 0;
    for (let stride = 1 << (31 - Math.clz32(words.length)); stride > 0; stride >>= 1) {
      const node = index + stride;
      if (node <= words.length && tree[node] <= rank) {
        rank -= tree[node];
        index = node;
      }
    }
    let word = words[index];
    for (; rank > 0; rank--) word &= word - 1;
    return index * 32 + 31 - Math.clz32(word & -word);
  }

  /** The first member at or after `frame`, going round past the last frame. */
  from(frame: number): number {
    return this.has(frame) ? frame : this.ahead(frame, 0);
  }

  /** The member that comes `steps` members after `from(frame)`. */
  ahead(frame: number, steps: number): number {
    return this.at((this.rank(frame) + steps) % this.size);
  }

  private has(frame: number): boolean {
    return (this.words[frame >>> 5] & (1 << frame)) !== 0;
  }

  private rank(frame: number): number {
    if (this.size === this.count) return frame;
    let below = bitCount(this.words[frame >>> 5] & ~(-1 << frame));
    for (let node = frame >>> 5; node > 0; node -= node & -node) below += this.tree[node];
    return below;
  }

  private change(frame: number, by: number): void {
    const { tree, words } = this;
    words[frame >>> 5] ^= 1 << frame;
    this.size += by;
    for (let node = (frame >>> 5) + 1; node <= words.length; node += node & -node) tree[node] += by;
  }
}
