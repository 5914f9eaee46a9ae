/**
 * Tuned: a log has thousands of references to a few pages, and most readers need only a line for
 * each page. No mapping changes while a log is written.
 */
import { RecordKind, type ReferenceLog } from '../machine/reference-log.js';
import { withRoom } from '../support/arrays.js';

export type Kind = (typeof RecordKind)['fetch' | 'load' | 'store'];

const NONE = -1;

/** The pages of one log. Each has a line, numbered from 0 in the order of their first references. */
export class LogDigest {
  lines = 0;
  /** By page: its line plus 1. */
  readonly lineOf: Int32Array;
  /** By line: its page, and its first record. */
  private readonly pages: number[] = [];
  private readonly firsts: number[] = [];
  /** By four times the line, plus the kind: how many references, and the last record. */
  private counts: Int32Array = new Int32Array(4);
  private lasts: Int32Array = new Int32Array(4);

  constructor(readonly log: ReferenceLog) {
    this.lineOf = new Int32Array(2 ** (32 - log.pageShift));
  }

  /** Reads the log as it now is. */
  refresh(): void {
    const { lineOf, log } = this;
    const { words, pageShift } = log;
    for (let line = 0; line < this.lines; line++) lineOf[this.pages[line]] = 0;
    this.lines = 0;
    const end = log.length - 1;
    let { counts, lasts } = this;
    let code = 0;
    for (let record = 0; record < end; record++) {
      const page = words[record * 4] >>> pageShift;
      const summary = words[record * 4 + 2];
      if (lineOf[page] === 0) {
        this.addLine(page, record);
        ({ counts, lasts } = this);
      }
      const at = (lineOf[page] - 1) * 4 + (summary & 3);
      counts[code] += (summary >> 2) & 1023;
      counts[at]++;
      lasts[at] = record;
      // `if (it is a fetch) code = at`, but the host could not predict that branch.
      code ^= (code ^ at) & (((summary & 3) - 1) >> 31);
    }
    counts[code] += log.skipped(end);
  }

  /** The record of a line's first reference. */
  first(line: number): number {
    return this.firsts[line];
  }

  count(line: number, kind: Kind): number {
    return this.counts[line * 4 + kind];
  }

  total(line: number): number {
    const { counts } = this;
    return counts[line * 4] + counts[line * 4 + 1] + counts[line * 4 + 2];
  }

  /** The record of a line's last store, or -1. */
  lastStore(line: number): number {
    return this.lasts[line * 4 + RecordKind.store];
  }

  /** The lines, in the order of their last references. */
  byLastUse(): number[] {
    const times = Array.from({ length: this.lines }, (_, line) => this.lastUse(line));
    return [...times.keys()].sort((a, b) => times[a] - times[b]);
  }

  /** Twice a record's number, or one less for a fetch that was skipped before it. */
  private lastUse(line: number): number {
    const { lasts, log } = this;
    const fetch = lasts[line * 4 + RecordKind.fetch];
    let time = 2 * fetch;
    for (let record = fetch + 1; fetch !== NONE && record < log.length; record++) {
      if (log.skipped(record) > 0) time = 2 * record - 1;
      if (log.kind(record) === RecordKind.fetch) break;
    }
    return Math.max(time, 2 * lasts[line * 4 + RecordKind.load], 2 * this.lastStore(line));
  }

  private addLine(page: number, record: number): void {
    const line = this.lines++;
    this.lineOf[page] = line + 1;
    this.pages[line] = page;
    this.firsts[line] = record;
    this.counts = withRoom(this.counts, 4 * this.lines).fill(0, 4 * line, 4 * this.lines);
    this.lasts = withRoom(this.lasts, 4 * this.lines).fill(NONE, 4 * line, 4 * this.lines);
  }
}
