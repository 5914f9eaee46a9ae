/** The report of a run, for a terminal of 80 columns. */
import picocolors from 'picocolors';
import { FAULT_KINDS } from '../../kernel/ground/statistics.js';
import {
  formatCount,
  formatNumber,
  formatPercent,
  formatSize,
  formatTime,
  plural,
} from '../../support/format.js';
import type { CacheReport, ProcessReport, Report } from '../../system/report.js';
import { alignColumns, printable, type Rows } from '../tabular.js';
import { timeOf, clip, FAULT_LABELS, placeName, statementOf, wrap } from './labels.js';
import { verdict } from './verdict.js';

const WIDTH = 80;
const LABEL_WIDTH = 11;
const BAR_WIDTH = 40;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];
const MOST_ROWS = 16;
const COSTLIEST_LINES = 2;

type Colors = ReturnType<typeof picocolors.createColors>;

function bar(share: number): string {
  const eighths = share > 0 ? Math.max(1, Math.round(share * BAR_WIDTH * 8)) : 0;
  return '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}

function outcome({ status, exitCode }: ProcessReport): string {
  if (status === 'exited') return `exit ${exitCode}`;
  return status === 'killed' ? `killed (${exitCode})` : status === 'limit' ? 'stopped' : status;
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
    printable(
      `${plural(config.frames, 'frame')} of ${formatSize(config.pageSize)}, ${mmu}, ${policy.name} policy, ${formatTime(config.disk.latency)} disk${config.pinText ? ', code pinned' : ''}`,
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

/** Rows beyond `MOST_ROWS` are left to the JSON. */
function table(rows: Rows, colors: Colors, noun: string): string[] {
  const [head, ...body] = alignColumns(rows.slice(0, MOST_ROWS + 1))
    .trimEnd()
    .split('\n');
  const hidden = rows.length - 1 - body.length;
  return [
    colors.bold(head),
    ...body,
    ...(hidden > 0 ? [`and ${formatCount(hidden)} more ${noun}; --json has them all`] : []),
  ];
}

function faultTable(report: Report, colors: Colors): string[] {
  const { faults, faultCycles } = report;
  const rows = FAULT_KINDS.filter((kind) => faults[kind] > 0).map((kind) => [
    FAULT_LABELS[kind].padEnd(13),
    formatCount(faults[kind]),
    timeOf(report, faultCycles[kind] / faults[kind]),
    timeOf(report, faultCycles[kind]),
  ]);
  return rows.length > 0
    ? table([['Faults', 'count', 'mean cost', 'in all'], ...rows], colors, 'kinds')
    : ['No faults'];
}

function hitRates({ tlb, caches }: Report): string {
  const levels: [string, CacheReport][] = [
    ['TLB', tlb],
    ['L1i', caches.l1i],
    ['L1d', caches.l1d],
    ['L2', caches.l2],
    ['L3', caches.l3],
  ];
  return levels
    .filter(([, { hits, misses }]) => hits + misses > 0)
    .map(([name, { hits, misses }]) => `${name} ${formatPercent(hits / (hits + misses))}`)
    .join(', ');
}

/** A label and a line, for each thing that happened at all. */
function facts(report: Report): [string, string | false][] {
  const { config, paging, swap, policy, disk, scheduler, pageCache } = report;
  const count = formatCount;
  const turns =
    policy.handTurns === undefined ? '' : `, ${formatNumber(policy.handTurns)} turns of the hand`;
  const moved = formatSize((swap.pagesIn + swap.pagesOut) * config.pageSize);
  const workingSet = report.processes.reduce((most, one) => Math.max(most, one.peakWorkingSet), 0);
  return [
    ['Hit rates', hitRates(report) || false],
    [
      'Paging',
      `${plural(paging.evictions, 'eviction')}, ${plural(paging.writeBacks, 'write-back')}${turns}`,
    ],
    ['Swap', `${plural(swap.pagesIn, 'page')} in, ${count(swap.pagesOut)} out (${moved})`],
    [
      'Policy',
      policy.yardstick && `${policy.name} is a yardstick: no real machine has what it needs`,
    ],
    [
      'Daemon',
      paging.daemonRuns > 0 &&
        `${plural(paging.daemonRuns, 'run')}, ${plural(paging.reclaimed, 'page')} taken back from its pool`,
    ],
    ['Cleaning', paging.cleaned > 0 && `${plural(paging.cleaned, 'write')} started by the hand`],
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
      `${formatTime(report.effectiveAccessNs)} effective access time; ${formatNumber(report.slowdown)}× slowdown from paging${pageCache.misses > 0 ? ' and files' : ''}`,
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

function processTable(report: Report, colors: Colors): string[] {
  if (report.processes.length < 2) return [];
  const rows = report.processes.map((process) => [
    String(process.pid),
    clip(process.name.replace(/.*[/\\]/, ''), 16),
    outcome(process),
    formatCount(process.instructions),
    formatCount(process.faults.major),
    timeOf(report, process.cpuCycles),
    timeOf(report, process.endCycle),
  ]);
  return table(
    [['pid', 'program', 'outcome', 'instructions', 'major', 'CPU time', 'ended at'], ...rows],
    colors,
    'processes',
  );
}

function phaseTable(report: Report, colors: Colors): string[] {
  const rows = report.phases.map(({ name, cycles, instructions, faults, writeBacks }) => [
    clip(name, 20),
    timeOf(report, cycles),
    ...[instructions, faults.major, faults.zeroFill, writeBacks].map(formatCount),
  ]);
  return rows.length > 0
    ? table(
        [['Phase', 'time', 'instructions', 'major', 'zero-fill', 'write-backs'], ...rows],
        colors,
        'phases',
      )
    : [];
}

export function formatReport(report: Report, { color = false } = {}): string {
  const colors = picocolors.createColors(color);
  const factLines = facts(report).flatMap(([label, text]) =>
    text ? [colors.bold(label.padEnd(LABEL_WIDTH)) + printable(text)] : [],
  );
  const sections = [
    heading(report, colors),
    timeBars(report, colors),
    faultTable(report, colors),
    processTable(report, colors),
    phaseTable(report, colors),
    [...factLines, colors.bold(wrap(verdict(report), WIDTH))],
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}
