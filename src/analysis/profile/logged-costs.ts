import type { CodeSegment } from '../../machine/cpu.js';
import type { ReferenceLog } from '../../machine/reference-log.js';

/**
 * What logs of references say of each instruction in a segment: how often it ran, and the cycles
 * from its fetch to the next.
 *
 * Tuned: it does the same work for every record, with no branch that the host could mispredict.
 */
export class LoggedCosts {
  /** By word: how many more times it was fetched than the word before. */
  private readonly rises: Float64Array;
  /** By word: its cycles, besides the usual latency of each fetch. */
  private readonly extra: Float64Array;

  constructor(
    private readonly code: CodeSegment,
    private readonly latency: number,
  ) {
    this.rises = new Float64Array((code.end - code.start) / 4 + 2);
    this.extra = new Float64Array(this.rises.length);
  }

  /** Counts the time from a log's first record to its last. Returns the last address fetched. */
  add(log: ReferenceLog): number {
    const { rises, extra, latency } = this;
    const { start } = this.code;
    const { words } = log;
    const end = log.length - 1;
    let word = (words[0] - start) >> 2;
    let time = (words[3] >> 2) + log.translation(0) + latency;
    rises[word]++;
    for (let record = 1; record <= end; record++) {
      const summary = words[record * 4 + 2];
      const skipped = (summary >> 2) & 1023;
      const translation = summary >>> 12;
      const began = words[record * 4 + 3] >> 2;
      // A skipped fetch hits and does no arithmetic, so any delay came before it.
      extra[word] += began - time - skipped * latency;
      word += skipped;
      if (translation !== 0) extra[word] += translation;
      // All ones for a fetch, which ends one straight run of code and starts another.
      const isFetch = ((summary & 3) - 1) >> 31;
      rises[word + 1] += isFetch;
      word ^= (word ^ ((words[record * 4] - start) >> 2)) & isFetch;
      rises[word] -= isFetch;
      time = began + translation + (latency & isFetch);
    }
    rises[word + 1]--;
    return start + 4 * word;
  }

  forEach(visit: (pc: number, executed: number, cycles: number) => void): void {
    let executed = 0;
    this.rises.forEach((rise, word) => {
      executed += rise;
      if (executed > 0)
        visit(this.code.start + 4 * word, executed, this.extra[word] + executed * this.latency);
    });
  }
}
