/** A place where a lower floor says that something has happened, without knowing who cares. */
export class Hook<A = void, B = void, C = void> {
  private readonly listeners: ((a: A, b: B, c: C) => void)[] = [];

  /** Listeners are called in the order that they were added. */
  add(listener: (a: A, b: B, c: C) => void): void {
    this.listeners.push(listener);
  }

  call(a: A, b: B, c: C): void {
    for (let index = 0; index < this.listeners.length; index++) this.listeners[index](a, b, c);
  }
}
