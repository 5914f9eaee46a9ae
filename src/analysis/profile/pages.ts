import type { SystemEvent } from '../../kernel/ground/events.js';
import type { BulkListener, Reference, Stretch } from '../../instruments/references.js';
import type { AddressSpace } from '../../kernel/records/address-space.js';
import { ACCESSES, RecordKind } from '../../machine/reference-log.js';
import type { Region } from '../../kernel/records/region.js';
import type { System } from '../../system/system.js';
import { Columns } from './columns.js';

/** Pages after this many are left out of the profile. */
export const MAX_PROFILED_PAGES = 2 ** 18;
const MOST_MARKS = 40;
const MOST_NAMED_FILES = 6;

/** What happened to a page in a column of time. */
export const Seen = { referenced: 1, fault: 2, majorFault: 4 } as const;

export interface PageUse {
  readonly pid: number;
  readonly address: number;
  /** The kind of region that it is in, such as `heap`, or the name of the file that is mapped there. */
  readonly region: string;
  /** The same object in every use of a shared page. A page that was copied has the copy's. */
  contents: object | undefined;
  /** Accesses of each kind, without those that a restarted instruction repeats. */
  fetch: number;
  load: number;
  store: number;
  faults: number;
  readonly seen: Uint8Array;
}

/** Items with the same key together, in the order of their first. */
export function groups<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const byKey = new Map<unknown, T[]>();
  for (const item of items) if (!byKey.get(keyOf(item))?.push(item)) byKey.set(keyOf(item), [item]);
  return [...byKey.values()];
}

/** Which pages a run used, and when. Time here is instructions retired, which waits do not stretch. */
export class PageProfile implements BulkListener {
  readonly columns = new Columns();
  readonly majorFaults = this.columns.newSums();
  /** Zero-fill, copy-on-write and minor faults. */
  readonly otherFaults = this.columns.newSums();
  readonly framesScanned = this.columns.newSums();
  /** Where phases start; undefined once there are too many to draw. */
  marks: { at: number; name: string }[] | undefined = [];
  incomplete = false;
  private readonly uses = new Map<number, PageUse>();
  private readonly namedFiles = new Set<string>();
  private readonly pageShift: number;

  constructor(private readonly system: System) {
    this.pageShift = Math.log2(system.config.pageSize);
  }

  /** By process, then by address. */
  pages(): PageUse[] {
    return [...this.uses.values()].sort((a, b) => a.pid - b.pid || a.address - b.address);
  }

  /** The same, with the uses of a shared page together. */
  distinctPages(): PageUse[][] {
    return groups(this.pages(), (use) => use.contents ?? use);
  }

  reference({ pid, address, access, frame, retry }: Readonly<Reference>): void {
    if (retry || frame < 0) return;
    const use = this.note(pid, address, Seen.referenced);
    if (use) use[access]++;
  }

  /** A stretch must lie in one column. */
  room(): number {
    const column = this.now();
    return (column + 1) * this.columns.width - this.system.instructions - 1;
  }

  read({ pid, log, digest }: Stretch): void {
    const pages = digest();
    for (let line = 0; line < pages.lines; line++) {
      const use = this.note(pid, log.address(pages.first(line)), Seen.referenced);
      if (use) for (const access of ACCESSES) use[access] += pages.count(line, RecordKind[access]);
    }
  }

  event(event: SystemEvent): void {
    if (event.type === 'victim') {
      const column = this.now();
      this.framesScanned[column] += event.scanned;
    } else if (event.type === 'mark') {
      this.marks?.push({ at: this.system.instructions, name: event.name });
      if (this.marks && this.marks.length > MOST_MARKS) this.marks = undefined;
    } else if (event.type === 'fault' && event.kind !== 'useBit' && event.kind !== 'dirtyBit') {
      const major = event.kind === 'major';
      const column = this.now();
      (major ? this.majorFaults : this.otherFaults)[column]++;
      const use = this.note(event.pid, event.address, major ? Seen.majorFault : Seen.fault);
      if (!use) return;
      use.faults++;
      use.contents = this.spaceOf(event.pid).mappingAt(event.address)?.page;
    }
  }

  /** For each column, how many pages were referenced in the `window` columns that end with it. */
  workingSets(window: number, length: number): number[] {
    const sizes = new Array<number>(length).fill(0);
    for (const uses of this.distinctPages()) {
      let last = -Infinity;
      for (let column = 0; column < length; column++) {
        if (uses.some(({ seen }) => seen[column] !== 0)) last = column;
        if (column - last < window) sizes[column]++;
      }
    }
    return sizes;
  }

  private nameOf(region: Region | undefined): string {
    if (region?.store?.kind !== 'file')
      return !region || region.kind === 'mapping' ? 'anonymous' : region.kind;
    const { name } = region.store;
    if (this.namedFiles.size < MOST_NAMED_FILES) this.namedFiles.add(name);
    return this.namedFiles.has(name) ? name : 'other files';
  }

  private spaceOf(pid: number): AddressSpace {
    return this.system.kernel.processes.byPid(pid).space;
  }

  private now(): number {
    return this.columns.at(this.system.instructions);
  }

  private note(pid: number, address: number, what: number): PageUse | undefined {
    const page = address >>> this.pageShift;
    const key = pid * 2 ** 22 + page;
    let use = this.uses.get(key);
    if (!use) {
      if (this.uses.size === MAX_PROFILED_PAGES) return void (this.incomplete = true);
      const counts = { fetch: 0, load: 0, store: 0, faults: 0 };
      const space = this.spaceOf(pid);
      const region = space.regions.find(({ start, end }) => start <= address && address < end);
      use = {
        pid,
        address: page * 2 ** this.pageShift,
        region: this.nameOf(region),
        contents: space.mappingAt(address)?.page,
        ...counts,
        seen: this.columns.newFlags(),
      };
      this.uses.set(key, use);
    }
    const column = this.now();
    use.seen[column] |= what;
    return use;
  }
}
