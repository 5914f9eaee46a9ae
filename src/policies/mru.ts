import { Lru } from './lru.js';

/** Most recently used: keeps LRU's list and evicts from its other end. */
export class Mru extends Lru {
  override victim(): number {
    return this.byRecency.lastEvictable();
  }
}
