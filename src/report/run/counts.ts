/** A run's counts in words, for its text and its page. */
import {
  formatCount,
  formatNumber,
  formatPercent,
  formatSize,
  formatTime,
  plural,
} from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { timeOf } from './labels.js';
import { hasManyRegions, sharingText } from './regions.js';
import { slowdownText, whyNoSlowdown } from './slowdown.js';

function hitRates({ tlb, caches, references }: Report): string {
  if (references === 0) return '';
  const [all, data] = [tlb.hitRate, tlb.dataHitRate].map(formatPercent);
  const levels = Object.entries({ L1i: caches.l1i, L1d: caches.l1d, L2: caches.l2, L3: caches.l3 })
    .filter(([, { hits, misses }]) => hits + misses > 0)
    .map(([name, { hits, misses }]) => `${name} ${formatPercent(hits / (hits + misses))}`);
  const differs = data !== all && tlb.firstTryDataMisses > 0;
  return [`TLB ${all}${differs ? ` (data ${data})` : ''}`, ...levels].join(', ');
}

function handlerLine({ tlb, tracking }: Report): string {
  const [instructions, cycles] = [tlb.handlerInstructions, tlb.handlerCycles].map((sum) =>
    formatNumber(sum / tlb.handlerRuns),
  );
  return `${tracking} ran ${plural(tlb.handlerRuns, 'time')}, for ${instructions} instructions and ${cycles} cycles on average`;
}

function prefetchLine({ paging }: Report): string {
  const { prefetched, predicted, prefetchUseful, prefetchWasted, prefetchDeclined } = paging;
  const history = predicted > 0 ? ` (${formatCount(predicted)} from history)` : '';
  const declined =
    prefetchDeclined > 0 ? `; no free frame ${plural(prefetchDeclined, 'time')}` : '';
  return `${plural(prefetched, 'page')}${history}: ${formatCount(prefetchUseful)} useful, ${formatCount(prefetchWasted)} never used${declined}`;
}

function slowdownClause(report: Report): string {
  const slowdown = slowdownText(report);
  if (!slowdown) return `no slowdown is given, because ${whyNoSlowdown(report)}`;
  return `${slowdown} slowdown from paging${report.pageCache.misses > 0 ? ' and files' : ''}`;
}

/** A label and a line, for each thing that happened at all. */
export function countLines(report: Report): [label: string, text: string][] {
  const { config, paging, swap, policy, disk, scheduler, pageCache } = report;
  const count = formatCount;
  const turns =
    policy.handTurns === undefined ? '' : `, ${formatNumber(policy.handTurns)} turns of the hand`;
  const ticks = policy.ticks === undefined ? '' : `, ${plural(policy.ticks, 'tick')} of the timer`;
  const moved = formatSize((swap.pagesIn + swap.pagesOut) * config.pageSize);
  const workingSet = report.processes.reduce((most, one) => Math.max(most, one.peakWorkingSet), 0);
  const lines: [string, string | false][] = [
    ['Hit rates', hitRates(report) || false],
    ['Handler', report.tlb.handlerRuns > 0 && handlerLine(report)],
    [
      'Paging',
      `${plural(paging.evictions, 'eviction')}, ${plural(paging.writeBacks, 'write-back')}${turns}${ticks}`,
    ],
    ['Swap', `${plural(swap.pagesIn, 'page')} in, ${count(swap.pagesOut)} out (${moved})`],
    [
      'Policy',
      policy.yardstick && `${policy.name} is a yardstick: no real machine has what it needs`,
    ],
    [
      'Search',
      policy.meanSearchDepth !== undefined &&
        `a translation looks at ${formatNumber(policy.meanSearchDepth)} entries on average, ${timeOf(report, policy.searchCycles ?? 0)} in all`,
    ],
    [
      'Daemon',
      paging.daemonRuns > 0 &&
        `${plural(paging.daemonRuns, 'run')}, ${plural(paging.reclaimed, 'page')} taken back from its pool`,
    ],
    ['Cleaning', paging.cleaned > 0 && `${plural(paging.cleaned, 'write')} started by the hand`],
    [
      'Clusters',
      paging.clustered > 0 &&
        `${plural(paging.clustered, 'page')} written in a neighbour's request; ${plural(disk.writes, 'write request')} in all`,
    ],
    ['Prefetch', paging.prefetched + paging.prefetchDeclined > 0 && prefetchLine(report)],
    [
      'Priority',
      paging.takenByPriority > 0 &&
        `${plural(paging.takenByPriority, 'frame')} taken from a process of lower priority`,
    ],
    [
      'Files',
      pageCache.hits + pageCache.misses > 0 &&
        `read and write found ${count(pageCache.hits)} of ${plural(pageCache.hits + pageCache.misses, 'page')} in the page cache`,
    ],
    ['Sharing', report.sharing.framesSaved > 0 && hasManyRegions(report) && sharingText(report)],
    ['Unsaved', report.unsavedFiles !== undefined && report.unsavedFiles.join(', ')],
    [
      'Disk',
      disk.errors > 0 &&
        `${plural(disk.errors, 'error')} in ${plural(disk.reads + disk.writes, 'request')}`,
    ],
    [
      'CPU',
      report.processes.length > 1 &&
        `${formatPercent(report.cpuUtilization)} utilisation, ${plural(scheduler.contextSwitches, 'context switch', 'context switches')}`,
    ],
    [
      'Load',
      workingSet > 0 &&
        `largest working set ${plural(workingSet, 'page')}, ${plural(scheduler.suspensions, 'suspension')}`,
    ],
    [
      'Access',
      `${formatTime(report.effectiveAccessNs)} effective access time; ${slowdownClause(report)}`,
    ],
  ];
  return lines.flatMap(([label, text]) => (text ? [[label, text]] : []));
}
