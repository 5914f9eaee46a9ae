/** How `min` knows the future: one run records its references, and a second run reads them back. */
import { PagewalkError } from '../support/errors.js';
import { formatCount } from '../support/format.js';

/** The most changes of page that a run may make. Each takes 8 bytes of host memory. */
const LONGEST_FUTURE = 50_000_000;
const NEVER = -1;

/** Pages are known by their ids, which depend on the policy's questions and so may differ between runs. */
export abstract class Future {
  private pagesSeen = 0;
  private last = NEVER;
  /** By page: its place in the order of first references, which no policy can alter. */
  protected readonly serialOf: number[] = [];

  advance(page: number): void {
    if (page === this.last) return;
    this.last = page;
    this.next((this.serialOf[page] ??= this.pagesSeen++));
  }

  abstract nextUse(page: number): number;
  protected abstract next(serial: number): void;
}

/** The first run, which knows nothing yet. */
export class FutureRecorder extends Future {
  private serials = new Int32Array(1024);
  private length = 0;

  nextUse(): number {
    return Infinity;
  }

  finish(): KnownFuture {
    return new KnownFuture(this.serials.subarray(0, this.length));
  }

  protected next(serial: number): void {
    if (this.length === LONGEST_FUTURE) {
      throw new PagewalkError(
        'usage',
        `this policy must store the program's future, which is longer than the limit of ${formatCount(LONGEST_FUTURE)} changes of page; shorten the run, or use --pin-text so that fetches do not count`,
      );
    }
    if (this.length === this.serials.length) {
      const larger = new Int32Array(Math.min(this.length * 2, LONGEST_FUTURE));
      larger.set(this.serials);
      this.serials = larger;
    }
    this.serials[this.length++] = serial;
  }
}

/** The second run, which must make the same references. */
export class KnownFuture extends Future {
  /** By position: the next position with the same page. */
  private readonly following: Int32Array;
  /** By page: the next position with that page. */
  private readonly upcoming: number[] = [];
  private position = 0;

  constructor(private readonly serials: Int32Array) {
    super();
    this.following = new Int32Array(serials.length);
    const pages = serials.reduce((most, serial) => Math.max(most, serial + 1), 0);
    const seenAt = new Int32Array(pages).fill(NEVER);
    for (let position = serials.length - 1; position >= 0; position--) {
      this.following[position] = seenAt[serials[position]];
      seenAt[serials[position]] = position;
    }
  }

  nextUse(page: number): number {
    const position = this.upcoming[this.serialOf[page]] ?? NEVER;
    return position === NEVER ? Infinity : position;
  }

  /** Throws if the run ended with references still to come. */
  expectEnd(): void {
    if (this.position < this.serials.length) this.depart();
  }

  protected next(serial: number): void {
    if (this.serials[this.position] !== serial) this.depart();
    this.upcoming[serial] = this.following[this.position++];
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
