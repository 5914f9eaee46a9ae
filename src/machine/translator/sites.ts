/**
 * A site is a place where translated code may give up and leave an instruction to the interpreter.
 * The code holds only its number. All else that is needed to stop there is in this table.
 */
import type { Arena } from '../arena.js';

/** What a block has done but not yet counted. */
export interface Tally {
  instructions: number;
  load: number;
  store: number;
  arithmetic: number;
  /** The fetches since the log's last record. */
  skipped: number;
}

export const noTally = (): Tally => ({
  instructions: 0,
  load: 0,
  store: 0,
  arithmetic: 0,
  skipped: 0,
});

export const SiteFlag = {
  /** The instruction has been fetched. */
  fetched: 1,
  inDelaySlot: 2,
  /** It is a delay slot that starts a cache line, so to restart at its branch is not free. */
  apart: 4,
} as const;

export interface Site extends Tally {
  readonly pc: number;
  readonly flags: number;
  /** In a delay slot, the register that its branch linked. */
  readonly link: number;
}

/** The fetch of a region's first instruction, whose address is not known in advance. */
export const ENTRY_SITE = 1;
export const MOST_SITES = 2 ** 19;
export const SITE_BYTES = 16;
/** An access passes its site's number shifted by this, above the mask of its alignment. */
export const SITE_SHIFT = 3;

export class Sites {
  /** For each site: `pc`, then `flags` with `link` and `skipped`, the three counts, and `arithmetic`. */
  readonly words: Int32Array;
  private count = ENTRY_SITE + 1;

  constructor(arena: Arena) {
    this.words = arena.takeScratch((MOST_SITES * SITE_BYTES) / 4);
    this.words.fill(0, 0, this.count * 4);
  }

  add(pc: number, flags: number, link: number, tally: Tally): number {
    const { words } = this;
    const at = this.count * 4;
    words[at] = pc;
    words[at + 1] = flags | (link << 8) | (tally.skipped << 16);
    words[at + 2] = tally.instructions | (tally.load << 10) | (tally.store << 20);
    words[at + 3] = tally.arithmetic;
    return this.count++;
  }

  at(number: number): Site {
    const { words } = this;
    const [details, counts] = [words[number * 4 + 1], words[number * 4 + 2]];
    return {
      pc: words[number * 4],
      flags: details & 255,
      link: (details >> 8) & 255,
      skipped: details >> 16,
      instructions: counts & 1023,
      load: (counts >> 10) & 1023,
      store: counts >> 20,
      arithmetic: words[number * 4 + 3],
    };
  }

  clear(): void {
    this.count = ENTRY_SITE + 1;
  }
}
