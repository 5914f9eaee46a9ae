/** How `min` knows the future: one run records its references, and a second run reads them back. */
import { PagewalkError } from '../support/errors.js';
import { formatCount } from '../support/format.js';
import type { Visit } from './log-changes.js';

/** The most changes of page that a run may make. Each takes 4 bytes of host memory. */
const LONGEST_FUTURE = 50_000_000;
const GROWTH = 8;
/** Positions count changes of page, from 1. */
const NEVER = 0;
const NONE = -1;

/** Pages are known by their ids, which depend on the policy's questions and so may differ between runs. */
export abstract class Future {
  protected position = 0;
  private pagesSeen = 0;
  private last = NONE;
  /** By page: its place in the order of first references, which no policy can alter. */
  protected readonly serialOf: number[] = [];

  advance(page: number): void {
    const serial = this.serial(page);
    if (serial === this.last) return;
    this.last = serial;
    this.makeRoom?.(1);
    this.position++;
    this.visit(serial, this.position, this.position);
  }

  /** `advance` for each of a log's references, given its `LogChanges` and the page of each visit. */
  advanceThrough(visits: readonly Visit[], pages: readonly number[], gaps: Int32Array): void {
    if (visits.length === 0) return;
    const serials = pages.map((page) => this.serial(page));
    // The log's first change is none if the run was in that page already.
    const stayed = serials[0] === this.last ? 1 : 0;
    const count = visits.reduce((most, { last }) => Math.max(most, last), 0);
    const origin = this.position - stayed;
    this.makeRoom?.(count - stayed, gaps.subarray(1 + stayed, 1 + count));
    visits.forEach(({ first, last }, index) => {
      if (last === count) this.last = serials[index];
      if (first > stayed) this.visit(serials[index], origin + first, origin + last);
      else if (last > first)
        this.visit(serials[index], origin + first + gaps[first], origin + last);
    });
    this.position = origin + count;
  }

  abstract nextUse(page: number): number;
  /** So many changes are coming. `gaps` is as in `LogChanges`. */
  protected makeRoom?(changes: number, gaps?: Int32Array): void;
  /** The first and last changes to a page, among those that are being added. */
  protected abstract visit(serial: number, first: number, last: number): void;

  private serial(page: number): number {
    return (this.serialOf[page] ??= this.pagesSeen++);
  }
}

/** The first run, which knows nothing yet. */
export class FutureRecorder extends Future {
  /** By position: how much later the next with the same page is, or 0. */
  private gaps = new Int32Array(1024);
  /** By serial: the first position with that page, and the latest. */
  private readonly firsts: number[] = [];
  private readonly latest: number[] = [];

  nextUse(): number {
    return Infinity;
  }

  finish(): KnownFuture {
    return new KnownFuture(this.gaps.subarray(0, this.position + 1), this.firsts);
  }

  protected override makeRoom(changes: number, gaps?: Int32Array): void {
    if (this.position + changes >= this.gaps.length) this.grow(this.position + changes);
    if (gaps) this.gaps.set(gaps, this.position + 1);
  }

  protected visit(serial: number, first: number, last: number): void {
    const { gaps, latest } = this;
    if (serial < latest.length) gaps[latest[serial]] = first - latest[serial];
    else this.firsts[serial] = first;
    gaps[(latest[serial] = last)] = 0;
  }

  private grow(changes: number): void {
    if (changes > LONGEST_FUTURE) {
      throw new PagewalkError(
        'usage',
        `this policy must store the program's future, which is longer than the limit of ${formatCount(LONGEST_FUTURE)} changes of page; shorten the run, or use --pin-text so that fetches do not count`,
      );
    }
    const larger = new Int32Array(Math.min(changes * GROWTH, LONGEST_FUTURE) + 1);
    larger.set(this.gaps);
    this.gaps = larger;
  }
}

/** The second run, which must make the same references. */
export class KnownFuture extends Future {
  /** By serial: the next position with that page. */
  private readonly upcoming: Int32Array;

  constructor(
    private readonly gaps: Int32Array,
    firsts: readonly number[],
  ) {
    super();
    this.upcoming = Int32Array.from(firsts);
  }

  nextUse(page: number): number {
    const position = this.upcoming[this.serialOf[page]] ?? NEVER;
    return position === NEVER ? Infinity : position - 1;
  }

  /** Throws if the run ended with references still to come. */
  expectEnd(): void {
    if (this.position !== this.gaps.length - 1) this.depart(this.position);
  }

  /** Every answer of `nextUse` is checked here in the end. */
  protected visit(serial: number, first: number, last: number): void {
    if (this.upcoming[serial] !== first) this.depart(first - 1);
    this.upcoming[serial] = this.gaps[last] > 0 ? last + this.gaps[last] : NEVER;
  }

  private depart(changes: number): never {
    throw new PagewalkError(
      'usage',
      `this policy runs the program twice, and the second run departed from the first after ${formatCount(changes)} changes of page; a program whose path depends on counter, page_state or the time has no fixed future, so use another policy`,
    );
  }
}

/** With several processes, the order of references depends on the policy's own choices. */
export function manyFutures(policy: string, cause: string): PagewalkError {
  return new PagewalkError(
    'usage',
    `policy ${policy} needs a single process, and ${cause}: with more, the order of future references depends on the faults; use another policy`,
  );
}
