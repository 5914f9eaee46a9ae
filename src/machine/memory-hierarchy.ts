import type { Arena } from './arena.js';
import { Cache, MOST_STAMPED_LINES, StampedCache } from './cache.js';
import type { CacheConfig, HierarchyConfig } from './config.js';

/** The caches that one side of the CPU, instructions or data, looks through in turn. */
export class CachePath {
  readonly first: Cache | undefined;
  /** What an access costs if it goes no further than `first`. */
  readonly usualLatency: number;

  constructor(
    readonly levels: readonly Cache[],
    readonly lineShift: number,
    readonly memoryLatency: number,
    /** By line: 1 if it may be in any cache. Tuned: invalidating skips the others. */
    readonly fetched: Uint8Array,
  ) {
    this.first = levels.at(0);
    this.usualLatency = this.first?.latency ?? memoryLatency;
  }

  /** The latency of the first level that holds the address's line. The levels above take a copy. */
  access(physical: number): number {
    const line = physical >> this.lineShift;
    const { levels } = this;
    for (let level = 0; level < levels.length; level++) {
      if (levels[level].touch(line)) return levels[level].latency;
    }
    this.fetched[line] = 1;
    return this.memoryLatency;
  }
}

/**
 * Split first-level caches over a shared second and third level, all physically addressed.
 * They are write-back and write-allocate, so a store costs what a load does; a write buffer hides
 * the write of a displaced dirty line.
 */
export class MemoryHierarchy {
  readonly l1i: Cache | undefined;
  readonly l1d: Cache | undefined;
  readonly l2: Cache | undefined;
  readonly l3: Cache | undefined;
  readonly instructions: CachePath;
  readonly data: CachePath;
  /** Whether loads and stores can disturb the first cache that fetches look in. */
  readonly fetchesShareCache: boolean;
  /** Accesses that `stream` has made. */
  streamed = 0;
  private readonly all: readonly Cache[];
  private readonly linesPerFrame: number;

  constructor(config: HierarchyConfig, pageSize: number, memorySize: number, arena: Arena) {
    const { lineSize } = config;
    const memoryLatency = config.memoryLatency | 0;
    const build = (level: CacheConfig): Cache | undefined =>
      level.size > 0 ? new Cache(level, lineSize, arena) : undefined;
    const buildFirst = (level: CacheConfig): Cache | undefined =>
      level.size > 0 && level.size / lineSize <= MOST_STAMPED_LINES
        ? new StampedCache(level, lineSize, arena, memorySize)
        : build(level);
    const present = (...levels: (Cache | undefined)[]): Cache[] =>
      levels.filter((level) => level !== undefined);
    this.l1i = buildFirst(config.l1i);
    this.l1d = buildFirst(config.l1d);
    this.l2 = build(config.l2);
    this.l3 = build(config.l3);
    const lineShift = Math.log2(lineSize) | 0;
    const fetched = arena.take(Uint8Array, Math.ceil(memorySize / lineSize));
    const pathFrom = (first: Cache | undefined): CachePath =>
      new CachePath(present(first, this.l2, this.l3), lineShift, memoryLatency, fetched);
    this.instructions = pathFrom(this.l1i);
    this.data = pathFrom(this.l1d);
    this.fetchesShareCache = this.l1i === undefined && this.instructions.first !== undefined;
    this.all = present(this.l1i, this.l1d, this.l2, this.l3);
    this.linesPerFrame = (pageSize / lineSize) | 0;
  }

  /** Loads or stores a run of bytes, a word at a time. Returns the cycles beyond one for each word. */
  stream(physical: number, length: number): number {
    if (length === 0) return 0;
    const { data } = this;
    const last = physical + length - 1;
    const words = (last >> 2) - (physical >> 2) + 1;
    let cycles = words * (data.usualLatency - 1);
    for (let line = physical >> data.lineShift; line <= last >> data.lineShift; line++)
      cycles += data.access(line << data.lineShift) - data.usualLatency;
    this.streamed += words;
    return cycles;
  }

  /** Drops a frame's lines from every level, after something other than the CPU moved its bytes. */
  invalidateFrame(frame: number): void {
    const { fetched } = this.data;
    const end = (frame + 1) * this.linesPerFrame;
    for (let line = end - this.linesPerFrame; line < end; line++) {
      if (fetched[line] === 0) continue;
      fetched[line] = 0;
      for (const cache of this.all) cache.invalidate(line);
    }
  }
}
