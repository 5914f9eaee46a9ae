/** What some policies need beyond being asked for a victim: a timer, writes, and a word of warning. */
import type { KernelConfig } from '../ground/config.js';
import type { EventLog } from '../ground/event-log.js';
import type { Hardware } from '../ground/hardware.js';
import type { Statistics } from '../ground/statistics.js';
import type { Faults } from '../pager/fault.js';
import type { Steps } from '../pager/steps.js';
import type { Holds } from '../records/holds.js';
import { NONE } from '../records/page.js';
import type { Swap } from '../records/swap.js';
import type { DiskDriver } from '../services/disk-driver.js';
import type { PolicyHooks } from '../services/replacement-set.js';
import type { Shares } from '../services/shares.js';
import type { Turns } from '../services/turns.js';

interface Parts {
  readonly config: Pick<KernelConfig, 'policyTick'>;
  readonly hardware: Pick<Hardware, 'exception'>;
  readonly log: EventLog;
  readonly stats: Statistics;
  readonly holds: Holds;
  readonly swap: Swap;
  readonly driver: DiskDriver;
  readonly policyHooks: PolicyHooks;
  readonly shares: Shares;
  readonly turns: Turns;
  readonly faults: Faults;
  readonly steps: Steps;
}

export function addPolicyWork(parts: Parts): void {
  addWrites(parts);
  // What a policy needs is known once it has been made, with the first process.
  parts.turns.onBoot.add(() => {
    const { policy } = parts.shares.sets()[0];
    if (policy.tick) addTimer(parts);
    if (policy.referenced) holdCode(parts);
  });
}

/** Starts the writes that a policy asks for. A victim's own is its eviction's business, and may need a slot. */
function addWrites({ driver, log, policyHooks, stats, steps, swap }: Parts): void {
  policyHooks.onClean.add((frame, victim) => {
    const promised = victim?.occupant.slot === NONE ? 1 : 0;
    if (frame === victim || !swap.hasRoomFor(frame.occupant, promised)) return;
    stats.cleaned++;
    log.emit(steps.cleaning(frame));
    driver.startWrite(frame, log.pid, [frame]);
  });
}

function addTimer({ config, shares, stats, turns }: Parts): void {
  turns.every(config.policyTick, () => {
    stats.ticks++;
    for (const set of shares.sets()) set.tick();
  });
}

/**
 * A yardstick policy has seen this instruction's fetch, and does not know that it will be made
 * again. `mru` would evict the code at every data fault, so the kernel tells it not to.
 */
function holdCode({ faults, hardware, holds }: Parts): void {
  faults.onFault.add(({ process, access }) => {
    if (access === 'fetch') return;
    for (const address of [hardware.exception.epc, hardware.exception.pc]) {
      const page = process.space.mappingAt(address)?.page;
      if (page?.frame?.state === 'active') holds.add(process, page);
    }
  });
}
