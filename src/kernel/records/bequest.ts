/**
 * Tuned code, which no lesson needs. A fork gives its child a mapping for each page of its parent,
 * and 250 children of 64 MiB would take a gigabyte of the host. Most are never used, so they are
 * packed into bequests, which children share, and a child unpacks one when it first needs it.
 */
import { type Heirs, type Mapper, Mapping, type Page } from './page.js';

/** What one page's mapping is in every heir. */
class Item implements Heirs {
  constructor(
    private readonly heirs: ReadonlyMap<Mapper, number>,
    readonly address: number,
    readonly page: Page,
    public mapped: boolean,
    readonly writable: boolean,
  ) {}

  get count(): number {
    return this.heirs.size;
  }

  mappings(): Mapping[] {
    return [...this.heirs].map(([heir, since]) => this.mappingIn(heir, since));
  }

  mappingIn(heir: Mapper, since: number): Mapping {
    const mapping = new Mapping(heir, this.address, this.page, since);
    mapping.mapped = this.mapped;
    mapping.writable = this.writable;
    return mapping;
  }

  describes({ address, page, mapped, writable }: Mapping): boolean {
    return (
      address === this.address &&
      page === this.page &&
      mapped === this.mapped &&
      writable === this.writable
    );
  }
}

/** Neighbouring mappings, as one or more children were given them. */
export class Bequest {
  /** With the `since` of each one's mappings. */
  private readonly heirs = new Map<Mapper, number>();
  private readonly items: readonly Item[];

  constructor(mappings: readonly Mapping[]) {
    this.items = mappings.map(
      ({ address, page, mapped, writable }) =>
        new Item(this.heirs, address, page, mapped, writable),
    );
    for (const item of this.items) item.page.heirs = [...item.page.heirs, item];
  }

  get pages(): Page[] {
    return this.items.map(({ page }) => page);
  }

  /** Whether it can stand for another child's mappings too. */
  describes(mappings: readonly Mapping[]): boolean {
    const { heirs, items } = this;
    if (heirs.size === 0 || mappings.length !== items.length) return false;
    return mappings.every((mapping, index) => items[index].describes(mapping));
  }

  /** Takes the place of a new child's mappings. */
  pack(mappings: readonly Mapping[]): void {
    this.heirs.set(mappings[0].space, mappings[0].since);
    for (const mapping of mappings) mapping.page.detach(mapping);
  }

  /** Gives an heir mappings of its own. */
  unpack(heir: Mapper): Mapping[] {
    const since = this.heirs.get(heir) ?? 0;
    this.heirs.delete(heir);
    return this.items.map((item) => {
      const { page } = item;
      if (this.heirs.size === 0) page.heirs = page.heirs.filter((other) => other !== item);
      return page.attach(item.mappingIn(heir, since));
    });
  }
}
