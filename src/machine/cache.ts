import type { CacheConfig } from './config.js';

/** A set-associative cache with LRU replacement. It holds only tags: it models time, not data. */
export class Cache {
  readonly latency: number;
  readonly ways: number;
  readonly setMask: number;
  /** Each set's line numbers, most recently used first; -1 is an empty way. */
  readonly tags: Int32Array;
  misses = 0;

  constructor({ size, ways, latency }: CacheConfig, lineSize: number) {
    this.latency = latency;
    this.ways = ways;
    this.setMask = size / lineSize / ways - 1;
    this.tags = new Int32Array(size / lineSize).fill(-1);
  }

  /** Whether the line was here. Either way, it is now its set's most recent. */
  touch(line: number): boolean {
    const { tags } = this;
    const first = (line & this.setMask) * this.ways;
    const end = first + this.ways;
    let carried = line;
    for (let way = first; way < end; way++) {
      const tag = tags[way];
      tags[way] = carried;
      if (tag === line) return true;
      carried = tag;
    }
    this.misses++;
    return false;
  }

  invalidate(line: number): void {
    const { tags } = this;
    const first = (line & this.setMask) * this.ways;
    const last = first + this.ways - 1;
    let way = first;
    while (way <= last && tags[way] !== line) way++;
    if (way > last) return;
    for (; way < last; way++) tags[way] = tags[way + 1];
    tags[last] = -1;
  }
}
