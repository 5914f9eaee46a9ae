import { Cache } from './cache.js';
import type { CacheConfig, HierarchyConfig } from './config.js';

/** The caches that one side of the CPU, instructions or data, looks through in turn. */
export class CachePath {
  constructor(
    readonly levels: readonly Cache[],
    readonly lineShift: number,
    readonly memoryLatency: number,
  ) {}

  /** The latency of the first level that holds the address's line. The levels above take a copy. */
  access(physical: number): number {
    const line = physical >>> this.lineShift;
    const { levels } = this;
    for (let level = 0; level < levels.length; level++) {
      if (levels[level].touch(line)) return levels[level].latency;
    }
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
  private readonly all: readonly Cache[];
  private readonly linesPerFrame: number;

  constructor(config: HierarchyConfig, pageSize: number) {
    const { lineSize, memoryLatency } = config;
    const build = (level: CacheConfig): Cache | undefined =>
      level.size > 0 ? new Cache(level, lineSize) : undefined;
    const present = (...levels: (Cache | undefined)[]): Cache[] =>
      levels.filter((level) => level !== undefined);
    this.l1i = build(config.l1i);
    this.l1d = build(config.l1d);
    this.l2 = build(config.l2);
    this.l3 = build(config.l3);
    const lineShift = Math.log2(lineSize);
    this.instructions = new CachePath(
      present(this.l1i, this.l2, this.l3),
      lineShift,
      memoryLatency,
    );
    this.data = new CachePath(present(this.l1d, this.l2, this.l3), lineShift, memoryLatency);
    this.all = present(this.l1i, this.l1d, this.l2, this.l3);
    this.linesPerFrame = pageSize / lineSize;
  }

  /** Drops a frame's lines from every level, after something other than the CPU moved its bytes. */
  invalidateFrame(frame: number): void {
    const first = frame * this.linesPerFrame;
    for (const cache of this.all) {
      for (let line = first; line < first + this.linesPerFrame; line++) cache.invalidate(line);
    }
  }
}
