/** The report of a run, for a terminal of 80 columns. */
import picocolors from 'picocolors';
import { formatPercent, formatSize, formatTime, plural } from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { printable } from '../tabular.js';
import { countLines } from './counts.js';
import { timeOf, clip, placeName, statementOf, WIDTH, wrap } from './labels.js';
import {
  faultTable,
  outcome,
  phaseCountTable,
  phaseTimeTable,
  processTable,
  regionTable,
} from './tables.js';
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
  const factLines = [...countLines(report), ...costliestLines(report)].map(
    ([label, text]) =>
      colors.bold(label.padEnd(LABEL_WIDTH)) + wrap(printable(text), WIDTH, LABEL_WIDTH),
  );
  const tables = [faultTable, regionTable, processTable, phaseCountTable, phaseTimeTable].map(
    (table) => table(report).map((line, i) => (i === 0 ? colors.bold(line) : line)),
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
