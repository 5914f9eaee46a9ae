import type { SystemEvent } from '../../kernel/ground/events.js';
import type { Reference } from '../../instruments/references.js';
import type { System } from '../../system/system.js';
import { Columns } from './columns.js';

/** Pages after this many are left out of the profile. */
export const MAX_PROFILED_PAGES = 2 ** 18;
const MOST_MARKS = 40;

/** What happened to a page in a column of time. */
export const Seen = { referenced: 1, fault: 2, majorFault: 4 } as const;

export interface PageUse {
  readonly pid: number;
  readonly address: number;
  /** Accesses of each kind, without those that a restarted instruction repeats. */
  fetch: number;
  load: number;
  store: number;
  faults: number;
  readonly seen: Uint8Array;
}

/** Which pages a run used, and when. Time here is instructions retired, which waits do not stretch. */
export class PageProfile {
  readonly columns = new Columns();
  readonly majorFaults = this.columns.newSums();
  /** Zero-fill, copy-on-write and minor faults. */
  readonly otherFaults = this.columns.newSums();
  readonly framesScanned = this.columns.newSums();
  /** Where phases start; undefined once there are too many to draw. */
  marks: { at: number; name: string }[] | undefined = [];
  incomplete = false;
  private readonly uses = new Map<number, PageUse>();
  private readonly pageShift: number;

  constructor(private readonly system: System) {
    this.pageShift = Math.log2(system.config.pageSize);
  }

  /** By process, then by address. */
  pages(): PageUse[] {
    return [...this.uses.values()].sort((a, b) => a.pid - b.pid || a.address - b.address);
  }

  reference({ pid, address, access, frame, retry }: Readonly<Reference>): void {
    if (retry || frame < 0) return;
    const use = this.note(pid, address, Seen.referenced);
    if (use) use[access]++;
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
      if (use) use.faults++;
    }
  }

  /** For each column, how many pages were referenced in the `window` columns that end with it. */
  workingSets(window: number, length: number): number[] {
    const sizes = new Array<number>(length).fill(0);
    for (const { seen } of this.uses.values()) {
      let last = -Infinity;
      for (let column = 0; column < length; column++) {
        if (seen[column] !== 0) last = column;
        if (column - last < window) sizes[column]++;
      }
    }
    return sizes;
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
      use = { pid, address: page * 2 ** this.pageShift, ...counts, seen: this.columns.newFlags() };
      this.uses.set(key, use);
    }
    const column = this.now();
    use.seen[column] |= what;
    return use;
  }
}
