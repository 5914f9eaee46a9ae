import { Lru } from './lru.js';
import type { PagedFrames } from './policy.js';
import { RecencyStack } from './recency-stack.js';

/**
 * LRU by a list that every translation searches from its most recent end, moving what it finds to
 * the front. The search is charged, but not made: a `RecencyStack` says how deep it would go.
 */
export class Multics extends Lru {
  private readonly stack = new RecencyStack();
  /** By frame, until its page is first referenced: the entries that the fault's search passed. */
  private readonly missed: Int32Array;
  private hasEvicted = false;
  /** Each reference has a cost of its own. */
  override readonly referencedTimes = undefined;

  constructor(private readonly frames: PagedFrames) {
    super(frames);
    this.missed = new Int32Array(frames.count);
  }

  override victim(): number {
    this.hasEvicted = true;
    return super.victim();
  }

  override loaded(frame: number): void {
    this.missed[frame] = this.stack.size + (this.hasEvicted ? 1 : 0);
    this.hasEvicted = false;
    this.stack.raise(frame);
    super.loaded(frame);
  }

  override freed(frame: number): void {
    this.stack.remove(frame);
    super.freed(frame);
  }

  override referenced(frame: number): void {
    const isAtFront = frame === this.byRecency.last;
    if (this.missed[frame] >= 0) this.frames.searched(this.missed[frame]);
    else this.frames.searched(isAtFront ? 1 : this.stack.depth(frame));
    this.missed[frame] = -1;
    if (!isAtFront) this.stack.raise(frame);
    super.referenced(frame);
  }
}
