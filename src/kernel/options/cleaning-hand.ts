import type { Hardware } from '../ground/hardware.js';
import type { Statistics } from '../ground/statistics.js';
import type { Eviction } from '../pager/eviction.js';
import type { Steps } from '../pager/steps.js';
import type { DiskDriver } from '../services/disk-driver.js';
import type { PageBits } from '../services/page-bits.js';

/** It stops adding to a disk queue this long, and lets its dirty victim be evicted instead. */
const LONGEST_QUEUE = 32;

interface Parts {
  readonly hardware: Pick<Hardware, 'disk'>;
  readonly stats: Statistics;
  readonly bits: PageBits;
  readonly driver: DiskDriver;
  readonly eviction: Eviction;
  readonly steps: Steps;
}

/** The hand leaves a dirty victim mapped, starts its write, and moves on to a page that is clean. */
export function addCleaningHand({ bits, driver, eviction, hardware, stats, steps }: Parts): void {
  eviction.reprieve = function* (victim) {
    if (!bits.isDirty(victim) || hardware.disk.load >= LONGEST_QUEUE) return false;
    stats.cleaned++;
    yield steps.cleaning(victim);
    driver.startWrite(victim);
    return true;
  };
}
