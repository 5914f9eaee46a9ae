import type { Arena } from './arena.js';
import type { CacheConfig } from './config.js';

/** A set-associative cache with LRU replacement. It holds only tags: it models time, not data. */
export class Cache {
  readonly latency: number;
  readonly ways: number;
  readonly setMask: number;
  /** Each set's line numbers, most recently used first; -1 is an empty way. */
  readonly tags: Int32Array;
  /** Its one element is `misses`. */
  readonly missCount: Float64Array;

  constructor({ size, ways, latency }: CacheConfig, lineSize: number, arena: Arena) {
    this.latency = latency | 0;
    this.ways = ways | 0;
    this.setMask = (size / lineSize / ways - 1) | 0;
    this.tags = arena.take(Int32Array, size / lineSize).fill(-1);
    this.missCount = arena.take(Float64Array, 1);
  }

  get misses(): number {
    return this.missCount[0];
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
    this.missCount[0]++;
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
