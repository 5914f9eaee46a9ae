/** What `first`, `last`, `after` and `before` give past either end of a list. */
export const NONE = -1;

/**
 * Numbers below `count` in any order, as a doubly linked ring. Node `item + 1` stands for an item
 * and node 0 joins the ends, so that fresh zeroed arrays are an empty list.
 */
export class LinkedList {
  size = 0;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly member: Uint8Array;

  constructor(count: number) {
    this.next = new Int32Array(count + 1);
    this.previous = new Int32Array(count + 1);
    this.member = new Uint8Array(count);
  }

  get first(): number {
    return this.after(NONE);
  }

  get last(): number {
    return this.before(NONE);
  }

  after(item: number): number {
    return this.next[item + 1] - 1;
  }

  before(item: number): number {
    return this.previous[item + 1] - 1;
  }

  has(item: number): boolean {
    return this.member[item] === 1;
  }

  /** Puts the item last, whether or not it was in the list. */
  append(item: number): void {
    const node = item + 1;
    if (this.previous[0] === node) return;
    this.remove(item);
    const tail = this.previous[0];
    this.next[tail] = node;
    this.previous[node] = tail;
    this.next[node] = 0;
    this.previous[0] = node;
    this.member[item] = 1;
    this.size++;
  }

  remove(item: number): void {
    if (!this.has(item)) return;
    const node = item + 1;
    this.next[this.previous[node]] = this.next[node];
    this.previous[this.next[node]] = this.previous[node];
    this.member[item] = 0;
    this.size--;
  }

  toArray(): number[] {
    const items: number[] = [];
    for (let item = this.first; item !== NONE; item = this.after(item)) items.push(item);
    return items;
  }
}
