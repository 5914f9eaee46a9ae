import { withRoom } from '../../support/arrays.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';

/** A reference's flags. One with none is a plain read. */
export const READ = 0;
export const WRITE = 1;
/** A restarted instruction made this reference again. */
export const RETRY = 2;

/** A page that starts resident has its use bit clear. */
export const UNUSED = 4;

export const MAX_PAGES = 8_000_000;

/** A page as its trace calls it: a number, or a name in capitals. */
export type PageKey = number | string;

/** Where a reader or a generator sends references. Process 0 means that the trace names none. */
export interface ReferenceSink {
  reference(page: PageKey, flags: number, process: number): void;
  /** What the trace calls a process, if not by its number here. */
  nameProcess?(process: number, name: string): void;
}

/** A stretch of a trace, with its pages numbered from 0 in order of first appearance. */
export interface Batch {
  readonly pages: Int32Array;
  readonly flags: Uint8Array;
  /** Every page so far is numbered below this. */
  readonly pageCount: number;
  readonly processCount: number;
  /** By page, once there are several processes: its process, counted from 0 as they appear. */
  readonly owners?: Int32Array;
  /** By page, if memory has sets: the number that chooses its set. */
  readonly indexes?: readonly (number | bigint)[];
  /** For each reference, where in the trace its page comes next, or `NEVER`. */
  nextUses?: Int32Array;
}

export const NEVER = -1;

/** Pages below this, which is all of a 32-bit address space, are looked up without hashing. */
const DIRECT_PAGES = 2 ** 22;

/** Numbers pages densely, so that everything after the reader can index arrays by page. */
export class PageNumbering {
  count = 0;
  hasLetteredIndexes = false;
  readonly processNames = new Map<number, string>();
  /** For the trace's first process, by page: its number plus one, or 0. */
  private direct: Int32Array = new Int32Array(0);
  private firstProcess?: number;
  private readonly hashed = new Map<number, Map<PageKey, number>>();
  private readonly processes = new Map<number, number>();
  private owners?: Int32Array;
  private readonly indexes?: (number | bigint)[];

  constructor(keepsIndexes = false) {
    if (keepsIndexes) this.indexes = [];
  }

  batchOf(pages: Int32Array, flags: Uint8Array): Batch {
    const { count: pageCount, owners, indexes } = this;
    return { pages, flags, pageCount, processCount: this.processes.size, owners, indexes };
  }

  numberOf(key: PageKey, process: number): number {
    this.firstProcess ??= process;
    if (typeof key === 'number' && key < DIRECT_PAGES && process === this.firstProcess) {
      if (key >= this.direct.length) this.direct = withRoom(this.direct, key + 1);
      return (this.direct[key] ||= this.add(key, process) + 1) - 1;
    }
    let numbers = this.hashed.get(process);
    if (!numbers) this.hashed.set(process, (numbers = new Map<PageKey, number>()));
    let number = numbers.get(key);
    if (number === undefined) numbers.set(key, (number = this.add(key, process)));
    return number;
  }

  /** Every page's name, by number. A name starts with its process only if there are several. */
  names(): string[] {
    const names = new Array<string>(this.count);
    const several = this.processes.size > 1;
    const name = (key: PageKey, process = 0): string =>
      (several ? `${this.processNames.get(process) ?? process}/` : '') + key;
    this.direct.forEach((entry, page) => {
      if (entry > 0) names[entry - 1] = name(page, this.firstProcess);
    });
    for (const [process, numbers] of this.hashed) {
      for (const [key, number] of numbers) names[number] = name(key, process);
    }
    return names;
  }

  private add(key: PageKey, process: number): number {
    if (this.count === MAX_PAGES) {
      throw new PagewalkError(
        'data',
        `the trace has more than ${formatCount(MAX_PAGES)} distinct pages; ` +
          'use a larger page size or a part of the trace',
      );
    }
    const { processes } = this;
    if (!processes.has(process)) processes.set(process, processes.size);
    if (processes.size > 1) {
      this.owners = withRoom(this.owners ?? new Int32Array(0), this.count + 1);
      this.owners[this.count] = processes.get(process) ?? 0;
    }
    this.indexes?.push(this.indexOf(key));
    return this.count++;
  }

  /** `P3` is 3. Letters alone count from A = 0 to Z = 25, then AA = 26. */
  private indexOf(key: PageKey): number | bigint {
    if (typeof key === 'number') return key;
    const digits = /\d+$/.exec(key)?.[0];
    if (digits) return BigInt(digits);
    this.hasLetteredIndexes = true;
    return [...key].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
  }
}
