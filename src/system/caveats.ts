/** What a finished run's figures must not be quoted without. */
import type { Kernel } from '../kernel/kernel.js';
import { formatCount, formatTime, plural } from '../support/format.js';
import type { Config } from './settings/table.js';

/**
 * A warning, if a policy that learns from a timer had every frame replaced between two ticks, on
 * average. It then knows nothing of most pages, and its result says little about the policy.
 */
function tooFewTicks({ policy, shares, stats }: Kernel, config: Config): string | undefined {
  const { evictions, ticks } = stats;
  if (!shares.sets().at(0)?.policy.tick || evictions <= ticks * config.frames) return undefined;
  return `the timer of ${policy.name} ticked ${plural(ticks, 'time')} in ${formatCount(evictions)} evictions, too seldom to tell used pages from unused ones, so it acted much like fifo; set paging.tick below its ${formatTime(config.paging.tick)}`;
}

function unseenUses({ config }: Kernel): string | undefined {
  if (!config.workingSet || config.dropTlbEntry) return undefined;
  return 'the working sets are too small: with tracking.dropTlbEntry=false, the kernel does not see the use of a page that stays in the TLB';
}

export function caveatsOf(kernel: Kernel, config: Config): string[] {
  return [tooFewTicks(kernel, config), unseenUses(kernel)].filter((each) => each !== undefined);
}
