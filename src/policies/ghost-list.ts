import { LinkedList } from './linked-list.js';

/** Pages that have left memory, oldest first. When it is full, the oldest is forgotten. */
export class GhostList {
  private readonly slotOf = new Map<number, number>();
  private readonly pageIn: number[] = [];
  private readonly freeSlots: number[] = [];
  private readonly order: LinkedList;

  constructor(private readonly most: number) {
    this.order = new LinkedList(most);
  }

  get size(): number {
    return this.order.size;
  }

  has(page: number): boolean {
    return this.slotOf.has(page);
  }

  /** The page must not be in the list. */
  append(page: number): void {
    if (this.size === this.most) this.removeOldest();
    const slot = this.freeSlots.pop() ?? this.pageIn.length;
    this.pageIn[slot] = page;
    this.slotOf.set(page, slot);
    this.order.append(slot);
  }

  /** Whether it was there. */
  remove(page: number): boolean {
    const slot = this.slotOf.get(page);
    if (slot === undefined) return false;
    this.slotOf.delete(page);
    this.order.remove(slot);
    this.freeSlots.push(slot);
    return true;
  }

  removeOldest(): void {
    this.remove(this.pageIn[this.order.first]);
  }

  toArray(): number[] {
    return this.order.toArray().map((slot) => this.pageIn[slot]);
  }
}
