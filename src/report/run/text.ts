/** The report of a run, for a terminal of 80 columns. */
import picocolors from 'picocolors';
import {
  formatCount,
  formatNumber,
  formatPercent,
  formatSize,
  formatTime,
  plural,
} from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { printable } from '../tabular.js';
import { timeOf, clip, placeName, statementOf, WIDTH, wrap } from './labels.js';
import { slowdownText, whyNoSlowdown } from './slowdown.js';
import { faultTable, outcome, phaseCountTable, phaseTimeTable, processTable } from './tables.js';
import { verdict } from './verdict.js';

const LABEL_WIDTH = 11;
const BAR_WIDTH = 40;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];
const COSTLIEST_LINES = 2;

type Colors = ReturnType<typeof picocolors.createColors>;

function bar(share: number): string {
  const eighths = share > 0 ? Math.max(1, Math.round(share * BAR_WIDTH * 8)) : 0;
  return '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}

function heading(report: Report, colors: Colors): string[] {
  const { config, processes, policy, tracking } = report;
  const name = clip(printable(processes[0].name.replace(/.*[/\\]/, '')), 24);
  const who =
    processes.length > 1
      ? `${name}, ${processes.length} processes`
      : `${name}, ${outcome(processes[0])}`;
  const mmu = tracking === config.mmu ? `${config.mmu} MMU` : `${config.mmu} MMU with ${tracking}`;
  return [
    colors.bold(
      `${who}: ${plural(report.instructions, 'instruction')} in ${timeOf(report, report.cycles.total)}`,
    ),
    wrap(
      printable(
        `${plural(config.frames, 'frame')} of ${formatSize(config.pageSize)}, ${mmu}, ${policy.name} policy, ${formatTime(config.disk.latency)} disk${config.pinText ? ', code pinned' : ''}`,
      ),
      WIDTH,
    ),
  ];
}

function timeBars(report: Report, colors: Colors): string[] {
  const { total, ...parts } = report.cycles;
  return Object.entries(parts).map(([name, cycles]) => {
    const share = total > 0 ? cycles / total : 0;
    const figures = `${timeOf(report, cycles).padStart(10)}${formatPercent(share).padStart(8)}`;
    return `${name.padEnd(13)}${figures}  ${colors.cyan(bar(share))}`.trimEnd();
  });
}

function hitRates({ tlb, caches, references }: Report): string {
  if (references === 0) return '';
  const [all, data] = [tlb.hitRate, tlb.dataHitRate].map(formatPercent);
  const levels = Object.entries({ L1i: caches.l1i, L1d: caches.l1d, L2: caches.l2, L3: caches.l3 })
    .filter(([, { hits, misses }]) => hits + misses > 0)
    .map(([name, { hits, misses }]) => `${name} ${formatPercent(hits / (hits + misses))}`);
  const differs = data !== all && tlb.firstTryDataMisses > 0;
  return [`TLB ${all}${differs ? ` (data ${data})` : ''}`, ...levels].join(', ');
}

function slowdownClause(report: Report): string {
  const slowdown = slowdownText(report);
  if (!slowdown) return `no slowdown is given, because ${whyNoSlowdown(report)}`;
  return `${slowdown} slowdown from paging${report.pageCache.misses > 0 ? ' and files' : ''}`;
}

/** A label and a line, for each thing that happened at all. */
function facts(report: Report): [string, string | false][] {
  const { config, paging, swap, policy, disk, scheduler, pageCache } = report;
  const count = formatCount;
  const turns =
    policy.handTurns === undefined ? '' : `, ${formatNumber(policy.handTurns)} turns of the hand`;
  const ticks = policy.ticks === undefined ? '' : `, ${plural(policy.ticks, 'tick')} of the timer`;
  const moved = formatSize((swap.pagesIn + swap.pagesOut) * config.pageSize);
  const workingSet = report.processes.reduce((most, one) => Math.max(most, one.peakWorkingSet), 0);
  return [
    ['Hit rates', hitRates(report) || false],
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
    [
      'Prefetch',
      paging.prefetched > 0 &&
        `${plural(paging.prefetched, 'page')}: ${count(paging.prefetchUseful)} useful, ${count(paging.prefetchWasted)} never used`,
    ],
    [
      'Files',
      pageCache.hits + pageCache.misses > 0 &&
        `read and write found ${count(pageCache.hits)} of ${plural(pageCache.hits + pageCache.misses, 'page')} in the page cache`,
    ],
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
    ...costliestLines(report),
  ];
}

function costliestLines(report: Report): [string, string][] {
  return report.faultSites.slice(0, COSTLIEST_LINES).map((site, index) => {
    const cost = `${plural(site.faults, 'fault')}, ${timeOf(report, site.cycles)}`;
    const place = `${placeName(site).replace(/.*[/\\]/, '')} ${statementOf(site)}`.trim();
    return [
      index === 0 ? 'Costliest' : '',
      `${clip(place, WIDTH - LABEL_WIDTH - cost.length - 3)} (${cost})`,
    ];
  });
}

export function formatReport(report: Report, { color = false } = {}): string {
  const colors = picocolors.createColors(color);
  const factLines = facts(report).flatMap(([label, text]) =>
    text
      ? [colors.bold(label.padEnd(LABEL_WIDTH)) + wrap(printable(text), WIDTH, LABEL_WIDTH)]
      : [],
  );
  const tables = [faultTable, processTable, phaseCountTable, phaseTimeTable].map((table) =>
    table(report).map((line, i) => (i === 0 ? colors.bold(line) : line)),
  );
  const sections = [
    heading(report, colors),
    timeBars(report, colors),
    ...tables,
    [...factLines, colors.bold(wrap(verdict(report), WIDTH))],
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}
