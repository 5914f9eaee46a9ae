import type { Notice } from '../../analysis/formats/format.js';
import { rises, type TraceReport, type TraceResult } from '../../analysis/trace/results.js';
import { formatCount, formatPercent, formatTime, plural } from '../../support/format.js';
import { alignColumns, printable, type Rows, toCsv } from '../tabular.js';

/** Past this many results of several policies and sizes, only their faults are shown. */
const MOST_FULL_ROWS = 12;
const MOST_NAMED_ANOMALIES = 10;

export interface TraceDescription {
  /** The file or generator, and what it was taken for. */
  readonly source: string;
  /** The policies that need to see every access or the future. */
  readonly yardsticks: readonly string[];
  /** The page size, if the trace held addresses. */
  readonly pageSize?: number;
  readonly notices?: readonly Notice[];
}

/** `warning: addresses such as 0140 were taken as decimal; for hexadecimal, add --radix 16` */
export function noticeText({ text, advice, likely }: Notice): string {
  return printable(`${likely ? 'note' : 'warning'}: ${text}${advice ? `; ${advice}` : ''}`);
}

export function traceText(report: TraceReport, description: TraceDescription): string {
  const heading = `${printable(description.source)}\n${traceSize(report)}\n`;
  const table = showsCurves(report)
    ? `Faults (--csv and --html give the other figures)\n${alignColumns(curveRows(report))}`
    : alignColumns(resultRows(report));
  const notes = traceNotes(report, description).map((note) => `${printable(note)}\n`);
  return [heading, table, notes.join('')].join('\n');
}

export function traceSize({ references, writes, pages }: TraceReport): string {
  return `${plural(references, 'reference')} to ${plural(pages, 'page')}, ${plural(writes, 'write')}`;
}

export function byPolicy({ results }: TraceReport): Map<string, TraceResult[]> {
  const groups = new Map<string, TraceResult[]>();
  for (const result of results) {
    if (!groups.has(result.policy)) groups.set(result.policy, []);
    groups.get(result.policy)?.push(result);
  }
  return groups;
}

function showsCurves(report: TraceReport): boolean {
  const { length } = report.results;
  const policies = byPolicy(report).size;
  return length > MOST_FULL_ROWS && policies > 1 && policies < length;
}

/** A row for each result. */
export function resultRows({ results }: Pick<TraceReport, 'results'>): Rows {
  return [
    [
      ...['Policy', 'Frames', 'Faults', 'Compulsory', 'Capacity', 'Over min'],
      ...['Write-backs', 'Hit rate', 'Access time'],
    ],
    ...results.map((result) => [
      result.policy,
      ...[result.frames, result.faults, result.compulsoryMisses, result.capacityMisses].map(
        formatCount,
      ),
      result.faultsOverMin === null ? '-' : formatCount(result.faultsOverMin),
      formatCount(result.writeBacks),
      formatPercent(result.hitRate),
      formatTime(result.effectiveAccessNs),
    ]),
  ];
}

/** A row for each size and a column for each policy. `!` follows an anomaly. */
function curveRows(report: TraceReport): Rows {
  const groups = byPolicy(report);
  const curves = [...groups.values()];
  const anomalies = new Set(rises(report.results));
  const cell = (result: TraceResult): string =>
    formatCount(result.faults) + (anomalies.has(result) ? '!' : ' ');
  return [
    ['Frames', ...[...groups.keys()].map((policy) => `${policy} `)],
    ...curves[0].map(({ frames }, i) => [formatCount(frames), ...curves.map((c) => cell(c[i]))]),
  ];
}

/** What a reader should know beside the figures, a sentence or two each. */
export function traceNotes(report: TraceReport, description: TraceDescription): string[] {
  const { results, pages, hitNs, faultNs } = report;
  const notes = [
    ...anomalyNotes(report),
    `A hit takes ${formatTime(hitNs)}; a fault or a write-back takes ${formatTime(faultNs)}.`,
  ];
  if (report.tolerableFaultRate > 0 && report.tolerableFaultRate < 1) {
    const references = plural(1 / report.tolerableFaultRate, 'reference');
    notes.push(`A slowdown of 10% allows one fault in ${references}.`);
  }
  if (description.yardsticks.length > 0) {
    notes.push(
      `Yardsticks, which no real hardware supports: ${description.yardsticks.join(', ')}.`,
    );
  }
  if (results.some((result) => result.faultsOverMin === null)) {
    notes.push('To see how far this long a trace is from min, add min to --policy.');
  }
  if (pages === 1 && description.pageSize !== undefined && report.references > 1) {
    notes.push('Every address is in one page. If they are page numbers, add --page-size 1.');
  } else if (pages > 1 && results.every((result) => result.frames >= pages)) {
    notes.push(`Every page fits, so none was evicted. Try --frames 1..${Math.min(pages, 1000)}.`);
  }
  return notes;
}

function anomalyNotes({ results, anomalies }: TraceReport): string[] {
  const notes = anomalies.slice(0, MOST_NAMED_ANOMALIES).map(({ policy, frames }) => {
    const at = results.findIndex((each) => each.policy === policy && each.frames === frames);
    const [fewer, more] = [results[at - 1], results[at]];
    return (
      `Belady's anomaly: ${policy} faults ${plural(more.faults, 'time')} with ` +
      `${plural(frames, 'frame')}, but ${formatCount(fewer.faults)} with ${formatCount(fewer.frames)}.`
    );
  });
  const unnamed = anomalies.length - notes.length;
  return unnamed > 0
    ? [...notes, `And ${plural(unnamed, 'more anomaly', 'more anomalies')}.`]
    : notes;
}

export function traceCsv({ results }: TraceReport): string {
  return toCsv([Object.keys(results[0]), ...results.map((result) => Object.values(result))]);
}
