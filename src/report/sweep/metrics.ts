/** The figures that a sweep's table, CSV and charts can show. Its JSON has all the others. */
import { PagewalkError } from '../../support/errors.js';
import { formatCount, formatNumber, formatPercent, formatTime } from '../../support/format.js';
import { splitList } from '../../support/lists.js';
import { didYouMean } from '../../support/suggest.js';

export interface Metric {
  /** Its dotted name in a report, and its column in CSV. */
  readonly key: string;
  readonly name: string;
  readonly format: (value: number) => string;
}

function metric(key: string, name: string, format = formatCount): Metric {
  return { key, name, format };
}

export const METRICS: readonly Metric[] = [
  metric('faults.major', 'Major faults'),
  metric('faults.zeroFill', 'Zero-fills'),
  metric('paging.writeBacks', 'Write-backs'),
  metric('timeNs', 'Time', formatTime),
  metric('effectiveAccessNs', 'Access time', formatTime),
  metric('cpuUtilization', 'CPU use', formatPercent),
  metric('slowdown', 'Slowdown', (ratio) => `${formatNumber(ratio)}×`),
  metric('instructions', 'Instructions'),
  metric('references', 'References'),
  metric('cycles.total', 'Cycles'),
  metric('cycles.execute', 'Execution cycles'),
  metric('cycles.memory', 'Memory cycles'),
  metric('cycles.translation', 'Translation cycles'),
  metric('cycles.kernel', 'Kernel cycles'),
  metric('cycles.idle', 'Idle cycles'),
  metric('tlb.hits', 'TLB hits'),
  metric('tlb.misses', 'TLB misses'),
  metric('caches.l1d.misses', 'L1 data misses'),
  metric('caches.l2.misses', 'L2 misses'),
  metric('caches.l3.misses', 'L3 misses'),
  metric('faultCycles.major', 'Cycles in major faults'),
  metric('faults.copyOnWrite', 'Copy-on-write faults'),
  metric('faults.minor', 'Minor faults'),
  metric('faults.useBit', 'Use-bit traps'),
  metric('faults.dirtyBit', 'Dirty-bit traps'),
  metric('paging.evictions', 'Evictions'),
  metric('paging.framesScanned', 'Frames scanned'),
  metric('paging.prefetched', 'Pages prefetched'),
  metric('paging.prefetchWasted', 'Prefetches wasted'),
  metric('disk.reads', 'Disk reads'),
  metric('disk.writes', 'Disk writes'),
  metric('scheduler.contextSwitches', 'Context switches'),
  metric('scheduler.suspensions', 'Suspensions'),
  metric('tlb.hitRate', 'TLB hit rate', formatPercent),
  metric('tlb.dataHitRate', 'TLB hit rate for data', formatPercent),
  metric('policy.ticks', 'Ticks'),
  metric('paging.clustered', 'Pages clustered'),
  metric('paging.refaults', 'Pages brought back'),
  metric('paging.predicted', 'Pages prefetched from history'),
  metric('paging.prefetchDeclined', 'Prefetches given up'),
  metric('paging.takenByPriority', 'Frames taken by priority'),
];

const SHOWN_BY_DEFAULT = 6;

/** Reads a list such as `cpuUtilization,faults.major`. */
export function parseMetrics(list?: string): Metric[] {
  if (list === undefined) return METRICS.slice(0, SHOWN_BY_DEFAULT);
  return splitList(list).map((wanted) => {
    const found = METRICS.find(({ key }) => key.toLowerCase() === wanted.toLowerCase());
    if (found) return found;
    const keys = METRICS.map(({ key }) => key);
    const hint = didYouMean(wanted, keys) || `; the metrics are ${keys.join(', ')}`;
    throw new PagewalkError('usage', `--metric: unknown metric "${wanted}"${hint}`);
  });
}
