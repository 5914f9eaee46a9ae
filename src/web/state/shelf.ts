const STORAGE_VERSION = 2;

/** The part of the browser's `Storage` that a shelf needs. */
export type Store = Pick<Storage, 'getItem' | 'setItem' | 'removeItem' | 'key' | 'length'>;

/** A store that lasts as long as the page. */
export function memoryStore(): Store {
  const items = new Map<string, string>();
  return {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => void items.set(key, value),
    removeItem: (key) => void items.delete(key),
    key: (index) => [...items.keys()][index] ?? null,
    get length() {
      return items.size;
    },
  };
}

/** Values with a version, in a store that may be full, forbidden or damaged. Nothing here throws. */
export class Shelf {
  constructor(
    private readonly store: () => Store,
    private readonly prefix: string,
  ) {}

  get(name: string): unknown {
    return this.attempt((store) => {
      const { version, value } = JSON.parse(store.getItem(this.prefix + name) ?? '{}');
      return version <= STORAGE_VERSION ? value : undefined;
    });
  }

  /** False if it was not stored. What was there before is then still there. */
  set(name: string, value: unknown): boolean {
    const json = JSON.stringify({ version: STORAGE_VERSION, value });
    return this.attempt((store) => (store.setItem(this.prefix + name, json), true)) ?? false;
  }

  remove(name: string): void {
    this.attempt((store) => store.removeItem(this.prefix + name));
  }

  names(start: string): string[] {
    const keys = this.attempt((store) =>
      Array.from({ length: store.length }, (_, i) => store.key(i) ?? ''),
    );
    return (keys ?? [])
      .filter((key) => key.startsWith(this.prefix + start))
      .map((key) => key.slice(this.prefix.length));
  }

  private attempt<T>(action: (store: Store) => T): T | undefined {
    try {
      return action(this.store());
    } catch {
      return undefined;
    }
  }
}
