import { type Arena, MEMORY_START } from './arena.js';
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

/** So that four times a slot's number fits in `slotOf`. */
export const MOST_STAMPED_LINES = 2 ** 14 - 8;
/** The slots before this one are not used, so that 0 can mean none. */
export const FIRST_SLOT = 4;
/** The clock is wound back before it passes this. */
const LATEST = 2 ** 29;

/**
 * The same cache, tuned for the first level, where nearly every access hits. Lines do not move:
 * each has the time of its last use. So a hit is one read and one write, in whichever way it is.
 */
export class StampedCache extends Cache {
  /** By slot, which is `FIRST_SLOT` more than the index in `tags`. An empty one has 0. */
  readonly stamps: Int32Array;
  /** By line, from `lineBias`: the offset in bytes of its stamp, or 0 if it is not here. */
  readonly slotOf: Uint16Array;
  /** The lines that would fit below `MEMORY_START`. They are never here. */
  readonly lineBias: number;
  /** No stamp is later than this. */
  clock = 0;

  constructor(config: CacheConfig, lineSize: number, arena: Arena, memorySize: number) {
    super(config, lineSize, arena);
    this.lineBias = (MEMORY_START / lineSize) | 0;
    this.stamps = arena.take(Int32Array, FIRST_SLOT + this.tags.length);
    this.slotOf = arena.take(Uint16Array, this.lineBias + Math.ceil(memorySize / lineSize));
  }

  override touch(line: number): boolean {
    if (this.clock >= LATEST) this.windBack();
    const slot = this.slotOf[this.lineBias + line] >> 2;
    this.stamps[slot === 0 ? this.replace(line) : slot] = ++this.clock;
    return slot !== 0;
  }

  override invalidate(line: number): void {
    const slot = this.slotOf[this.lineBias + line] >> 2;
    if (slot === 0) return;
    this.slotOf[this.lineBias + line] = this.stamps[slot] = 0;
    this.tags[slot - FIRST_SLOT] = -1;
  }

  /** The time, after making sure that there is room for much more. */
  now(): number {
    if (this.clock >= LATEST) this.windBack();
    return this.clock;
  }

  /** Puts a line in place of its set's least recent, and returns the slot. */
  private replace(line: number): number {
    const { tags, stamps, slotOf, lineBias } = this;
    const first = FIRST_SLOT + (line & this.setMask) * this.ways;
    let oldest = first;
    for (let slot = first + 1; slot < first + this.ways; slot++)
      if (stamps[slot] < stamps[oldest]) oldest = slot;
    slotOf[lineBias + tags[oldest - FIRST_SLOT]] = 0;
    slotOf[lineBias + line] = oldest << 2;
    tags[oldest - FIRST_SLOT] = line;
    this.missCount[0]++;
    return oldest;
  }

  /** Numbers the stamps from 1 again, in the same order. */
  private windBack(): void {
    const { stamps } = this;
    const used = [...stamps.keys()].filter((slot) => stamps[slot] !== 0);
    used.sort((a, b) => stamps[a] - stamps[b]).forEach((slot, rank) => (stamps[slot] = rank + 1));
    this.clock = used.length;
  }
}
