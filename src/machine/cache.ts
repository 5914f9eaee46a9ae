import type { Arena } from './arena.js';
import type { CacheConfig } from './config.js';

const EMPTY = -1;

/**
 * A set-associative cache with LRU replacement. It holds only tags: it models time, not data.
 *
 * Tuned: hardware compares a set's tags at once, and the host cannot. So each line of memory
 * remembers the way that it last went into, and only that tag is compared. Each set's ways are
 * linked in a ring by age, where the oldest follows the newest. No step takes longer with more ways.
 */
export class Cache {
  readonly latency: number;
  readonly ways: number;
  readonly setMask: number;
  /** By line of memory. */
  readonly lastWay: Uint16Array;
  /** By set: the line that was touched last, and its way. To touch it again changes nothing. */
  readonly recent: Int32Array;
  readonly newest: Uint16Array;
  /** These three are by set and way. */
  readonly tags: Int32Array;
  readonly older: Uint16Array;
  readonly newer: Uint16Array;
  /** Its one element is `misses`. */
  readonly missCount: Float64Array;

  constructor(config: CacheConfig, lineSize: number, memorySize: number, arena: Arena) {
    const { size, ways, latency } = config;
    const lines = size / lineSize;
    this.latency = latency | 0;
    this.ways = ways | 0;
    this.setMask = (lines / ways - 1) | 0;
    this.lastWay = arena.take(Uint16Array, Math.ceil(memorySize / lineSize));
    this.recent = arena.take(Int32Array, lines / ways).fill(EMPTY);
    this.newest = arena.take(Uint16Array, lines / ways);
    this.tags = arena.take(Int32Array, lines).fill(EMPTY);
    this.older = linkRings(arena.take(Uint16Array, lines), ways, ways - 1);
    this.newer = linkRings(arena.take(Uint16Array, lines), ways, 1);
    this.missCount = arena.take(Float64Array, 1);
  }

  get misses(): number {
    return this.missCount[0];
  }

  /** Whether the line was here. Either way, it is now its set's most recent. */
  touch(line: number): boolean {
    const set = line & this.setMask;
    const first = Math.imul(set, this.ways);
    const newest = this.newest[set];
    let way = this.lastWay[line];
    const hit = this.tags[first + way] === line;
    if (!hit) {
      this.missCount[0]++;
      way = this.newer[first + newest];
      this.tags[first + way] = line;
      this.lastWay[line] = way;
    } else if (way !== newest) {
      this.moveAfter(first, way, newest);
    }
    this.newest[set] = way;
    this.recent[set] = line;
    return hit;
  }

  /** Empties the line's way, if it has one. An empty way is the next to be filled. */
  invalidate(line: number): void {
    const set = line & this.setMask;
    const first = Math.imul(set, this.ways);
    const way = this.lastWay[line];
    if (this.tags[first + way] !== line) return;
    this.tags[first + way] = EMPTY;
    if (way !== this.newest[set]) return this.moveAfter(first, way, this.newest[set]);
    this.newest[set] = this.older[first + way];
    this.recent[set] = this.tags[first + this.newest[set]];
  }

  private moveAfter(first: number, way: number, previous: number): void {
    const { older, newer } = this;
    const next = newer[first + previous];
    if (next === way) return;
    const before = older[first + way];
    const after = newer[first + way];
    newer[first + before] = after;
    older[first + after] = before;
    older[first + way] = previous;
    newer[first + way] = next;
    newer[first + previous] = older[first + next] = way;
  }
}

/** In each set, links every way to the one `step` further round. */
function linkRings(links: Uint16Array, ways: number, step: number): Uint16Array {
  for (let way = 0; way < ways; way++) links[way] = (way + step) % ways;
  for (let done = ways; done < links.length; done *= 2) links.copyWithin(done, 0, done);
  return links;
}
