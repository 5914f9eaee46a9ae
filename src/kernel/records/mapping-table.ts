import { Bequest } from './bequest.js';
import { byAge, type Mapper, type Mapping, type Page } from './page.js';

/** Mappings are kept, and inherited, in groups of so many neighbours. */
const GROUP = 64;

type Group = (Mapping | undefined)[];

function membersOf(group: Group): Mapping[] {
  return group.filter((mapping) => mapping !== undefined);
}

/** An address space's mappings, by page number. It unpacks those of a `Bequest` when they are asked for. */
export class MappingTable {
  size = 0;
  /** How many have ever been deleted. */
  deletions = 0;
  /** Both by page number over `GROUP`. The second has what its last child was given. */
  private readonly groups = new Map<number, Group | Bequest>();
  private readonly bequeathed = new Map<number, Bequest>();

  constructor(
    private readonly space: Mapper,
    private readonly pageShift: number,
  ) {}

  get(page: number): Mapping | undefined {
    return this.group(Math.floor(page / GROUP))?.[page % GROUP];
  }

  /** Its page must have none. */
  add(mapping: Mapping): void {
    const number = this.groupOf(mapping);
    this.put(this.group(number) ?? this.newGroup(number), mapping);
    this.size++;
  }

  delete(mapping: Mapping): void {
    const number = this.groupOf(mapping);
    const group = this.group(number) ?? [];
    group[(mapping.address >>> this.pageShift) % GROUP] = undefined;
    this.size--;
    this.deletions++;
    if (group.findLast(Boolean)) return;
    this.groups.delete(number);
    this.bequeathed.delete(number);
  }

  /** Oldest first. */
  values(): Mapping[] {
    return this.inGroups().flat().sort(byAge);
  }

  keys(): number[] {
    return this.values().map(({ address }) => address >>> this.pageShift);
  }

  /** The page of each, which unpacks nothing. */
  pages(): Page[] {
    return [...this.groups.values()].flatMap((group) =>
      group instanceof Bequest ? group.pages : membersOf(group).map(({ page }) => page),
    );
  }

  inGroups(): Mapping[][] {
    return [...this.groups.keys()].map((number) => membersOf(this.group(number) ?? []));
  }

  /** Those from page `first` to just before `end`, in order. Each may be deleted as it comes. */
  *between(first: number, end: number): Generator<Mapping> {
    const lowest = Math.floor(first / GROUP);
    const count = Math.ceil(end / GROUP) - lowest;
    const numbers =
      count <= this.groups.size
        ? Array.from({ length: count }, (_, index) => lowest + index)
        : [...this.groups.keys()].sort((a, b) => a - b);
    for (const number of numbers) {
      const from = Math.max(first - number * GROUP, 0);
      const to = Math.min(end - number * GROUP, GROUP);
      if (from < to) yield* membersOf(this.group(number)?.slice(from, to) ?? []);
    }
  }

  /** Packs the group that a fork has just copied from `parent`, of which `one` is a member. */
  inherit(parent: MappingTable, one: Mapping): void {
    const number = this.groupOf(one);
    const mappings = membersOf(this.group(number) ?? []);
    let bequest = parent.bequeathed.get(number);
    if (!bequest?.describes(mappings)) bequest = new Bequest(mappings);
    bequest.pack(mappings);
    parent.bequeathed.set(number, bequest);
    this.groups.set(number, bequest);
  }

  private group(number: number): Group | undefined {
    const found = this.groups.get(number);
    if (!(found instanceof Bequest)) return found;
    const group = this.newGroup(number);
    for (const mapping of found.unpack(this.space)) this.put(group, mapping);
    return group;
  }

  private newGroup(number: number): Group {
    const group: Group = new Array<undefined>(GROUP).fill(undefined);
    this.groups.set(number, group);
    return group;
  }

  private groupOf({ address }: Mapping): number {
    return Math.floor((address >>> this.pageShift) / GROUP);
  }

  private put(group: Group, mapping: Mapping): void {
    group[(mapping.address >>> this.pageShift) % GROUP] = mapping;
  }
}
