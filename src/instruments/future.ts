/** How `min` knows the future: one run records its references, and a second run reads them back. */
import { MOST_RECORDS } from '../machine/reference-log.js';
import { withRoom } from '../support/arrays.js';
import { PagewalkError } from '../support/errors.js';
import { formatCount } from '../support/format.js';
import type { LogDigest } from './log-digest.js';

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
  /** The serials of the pages that were changed to, and have yet to be taken. */
  private readonly changes = new Int32Array(2 * MOST_RECORDS);

  advance(page: number): void {
    const serial = this.serial(page);
    if (serial === this.last) return;
    this.changes[0] = this.last = serial;
    this.take(this.changes, 1, this.pagesSeen);
  }

  /**
   * `advance` for each of a log's references. `pages` is by line, with -1 for one that does not count.
   *
   * Tuned: the host could not predict a branch here, so it computes with masks of all ones or none.
   */
  advanceThrough({ log, lineOf }: LogDigest, pages: readonly number[]): void {
    const serials = Int32Array.from(pages, (page) => (page === NONE ? NONE : this.serial(page)));
    const { changes } = this;
    const { words, pageShift } = log;
    const end = log.length - 1;
    let { last } = this;
    let [count, code] = [0, NONE];
    for (let record = 0; ; record++) {
      const summary = words[record * 4 + 2];
      const fetched = last ^ ((last ^ code) & (-(summary & 4092) >> 31) & ~(code >> 31));
      changes[count] = fetched;
      count += (-(fetched ^ last) >>> 31) | ((fetched ^ last) >>> 31);
      last = fetched;
      if (record === end) break;
      const own = serials[lineOf[words[record * 4] >>> pageShift] - 1];
      code ^= (code ^ own) & (((summary & 3) - 1) >> 31);
      const serial = own ^ ((own ^ last) & (own >> 31));
      changes[count] = serial;
      count += (-(serial ^ last) >>> 31) | ((serial ^ last) >>> 31);
      last = serial;
    }
    this.last = last;
    this.take(changes, count, this.pagesSeen);
  }

  abstract nextUse(page: number): number;
  /** Goes on by `count` changes. Every serial is below `pages`. */
  protected abstract take(changes: Int32Array, count: number, pages: number): void;

  private serial(page: number): number {
    return (this.serialOf[page] ??= this.pagesSeen++);
  }
}

/** The first run, which knows nothing yet. */
export class FutureRecorder extends Future {
  /** By position: the next position with the same page. The word for `NEVER` is not read. */
  private following = new Int32Array(1024);
  /** By serial: the first position with that page, and the latest. */
  private readonly firsts: number[] = [];
  private latest: Int32Array = new Int32Array(0);

  nextUse(): number {
    return Infinity;
  }

  finish(): KnownFuture {
    return new KnownFuture(this.following.subarray(0, this.position + 1), this.firsts);
  }

  protected take(changes: Int32Array, count: number, pages: number): void {
    if (this.position + count >= this.following.length) this.grow(this.position + count);
    const latest = (this.latest = withRoom(this.latest, pages));
    const { following, position } = this;
    for (let index = 0; index < count; index++) {
      const serial = changes[index];
      const before = latest[serial];
      following[before] = latest[serial] = position + index + 1;
      if (before === NEVER) this.firsts[serial] = position + index + 1;
    }
    this.position += count;
  }

  private grow(changes: number): void {
    if (changes > LONGEST_FUTURE) {
      throw new PagewalkError(
        'usage',
        `this policy must store the program's future, which is longer than the limit of ${formatCount(LONGEST_FUTURE)} changes of page; shorten the run, or use --pin-text so that fetches do not count`,
      );
    }
    const larger = new Int32Array(Math.min(changes * GROWTH, LONGEST_FUTURE) + 1);
    larger.set(this.following);
    this.following = larger;
  }
}

/** The second run, which must make the same references. */
export class KnownFuture extends Future {
  /** By serial: the next position with that page. */
  private readonly upcoming: Int32Array;

  constructor(
    private readonly following: Int32Array,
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
    if (this.position < this.following.length - 1) this.depart();
  }

  protected take(changes: Int32Array, count: number): void {
    const { upcoming, following, position } = this;
    for (let index = 0; index < count; index++) {
      if (upcoming[changes[index]] !== position + index + 1) {
        this.position += index;
        this.depart();
      }
      upcoming[changes[index]] = following[position + index + 1];
    }
    this.position += count;
  }

  private depart(): never {
    throw new PagewalkError(
      'usage',
      `this policy runs the program twice, and the second run departed from the first after ${formatCount(this.position)} changes of page; a program whose path depends on counter, page_state or the time has no fixed future, so use another policy`,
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
