import { Fifo } from './fifo.js';

/** Last in, first out: keeps FIFO's queue and evicts from its other end. */
export class Lifo extends Fifo {
  override victim(): number {
    return this.queue.lastEvictable();
  }
}
