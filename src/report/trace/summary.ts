import { type Notice, noticeMessage } from '../../analysis/formats/format.js';
import { rises, type TraceReport, type TraceResult } from '../../analysis/trace/results.js';
import type { TraceTlb, WorkingSetReport } from '../../analysis/trace/results.js';
import {
  formatCount,
  formatNumber,
  formatPercent,
  formatTime,
  plural,
} from '../../support/format.js';
import { alignColumns, printable, type Rows, toCsv } from '../tabular.js';

/** Past this many results of several policies and sizes, only their faults are shown. */
const MOST_FULL_ROWS = 12;
const MOST_NAMED_ANOMALIES = 10;
const WORKING_SET_SAMPLES = 10;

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
export function noticeText(notice: Notice): string {
  return printable(`${notice.likely ? 'note' : 'warning'}: ${noticeMessage(notice)}`);
}

export function traceText(report: TraceReport, description: TraceDescription): string {
  const heading = `${printable(description.source)}\n${traceSize(report)}\n`;
  const table = showsCurves(report)
    ? `Faults (--csv and --html give the other figures)\n${alignColumns(curveRows(report))}`
    : alignColumns(resultRows(report));
  const notes = traceNotes(report, description).map((note) => `${printable(note)}\n`);
  const workingSet = report.workingSet ? [workingSetText(report.workingSet)] : [];
  return [heading, table, ...workingSet, notes.join('')].join('\n');
}

export function workingSetSummary({ window, mean, most }: WorkingSetReport): string {
  const sizes = `${formatNumber(mean)} pages on average, ${formatCount(most)} at most`;
  return `Working set of the last ${plural(window, 'reference')}: ${sizes}`;
}

/** As `[references so far, size]`. */
export function workingSetPoints({ every, sizes }: WorkingSetReport): [number, number][] {
  return sizes.map((size, i) => [(i + 1) * every, size]);
}

function workingSetText(workingSet: WorkingSetReport): string {
  const all = workingSetPoints(workingSet);
  const stride = Math.ceil(all.length / WORKING_SET_SAMPLES);
  const points = all.filter((_, i) => (i + 1) % stride === 0);
  const rows = ['After reference', 'Pages'].map((label, i) => [
    label,
    ...points.map((point) => formatCount(point[i])),
  ]);
  return `${workingSetSummary(workingSet)}\n${alignColumns(rows)}`;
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

type Column = readonly [
  heading: string,
  value: (result: TraceResult) => number | null | undefined,
  format?: (value: number) => string,
];

/** A column that no result has a value for is left out. */
const COLUMNS: readonly Column[] = [
  ['Frames', (result) => (varies(result) ? null : result.frames)],
  ['Mean resident', (result) => result.meanResident, formatNumber],
  ['Most', (result) => result.mostResident],
  ['Faults', (result) => result.faults],
  ['Compulsory', (result) => result.compulsoryMisses],
  ['Capacity', (result) => result.capacityMisses],
  ['Conflict', (result) => result.conflictMisses],
  ['Over min', (result) => result.faultsOverMin],
  ['Write-backs', (result) => result.writeBacks],
  ['Hit rate', (result) => result.hitRate, formatPercent],
  ['TLB hits', (result) => result.tlbHits],
  ['Search depth', (result) => result.meanSearchDepth, formatNumber],
  ['Search time', (result) => result.searchNs, formatTime],
  ['Access time', (result) => result.effectiveAccessNs, formatTime],
];

function varies({ meanResident }: TraceResult): boolean {
  return meanResident !== undefined;
}

/** A policy whose size varies has the same result at every size, so one is enough. */
export function distinctResults(results: readonly TraceResult[]): TraceResult[] {
  return results.filter((each, i) => !varies(each) || results[i - 1]?.policy !== each.policy);
}

/** A row for each of the `distinctResults`. */
export function resultRows({ results }: Pick<TraceReport, 'results'>): Rows {
  const columns = COLUMNS.filter(([, value]) => results.some((each) => value(each) !== undefined));
  return [
    ['Policy', ...columns.map(([heading]) => heading)],
    ...distinctResults(results).map((result) => [
      result.policy,
      ...columns.map(([, value, format = formatCount]) => {
        const figure = value(result);
        return typeof figure === 'number' ? format(figure) : '-';
      }),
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
  if (report.tlb) notes.push(tlbNote(report.tlb, report));
  if (report.writeThroughs > 0) {
    const { writeThroughs } = report;
    const time = formatTime(writeThroughs * faultNs);
    notes.push(`Write-through would write to the disk ${plural(writeThroughs, 'time')} (${time}).`);
  }
  if (report.tolerableFaultRate > 0 && report.tolerableFaultRate < 1) {
    const references = plural(1 / report.tolerableFaultRate, 'reference');
    notes.push(`A slowdown of 10% allows one fault in ${references}.`);
  }
  if (description.yardsticks.length > 0) {
    notes.push(
      `Yardsticks, which no real hardware supports: ${description.yardsticks.join(', ')}.`,
    );
  }
  if (results.some((result) => result.faultsOverMin === null && !varies(result))) {
    notes.push('To see how far this long a trace is from min, add min to --policy.');
  }
  if (pages === 1 && description.pageSize !== undefined && report.references > 1) {
    notes.push('Every address is in one page. If they are page numbers, add --page-size 1.');
  } else if (pages > 1 && results.every((result) => allFit(result, pages))) {
    notes.push(`Every page fits, so none was evicted. Try --frames 1..${Math.min(pages, 1000)}.`);
  }
  return notes;
}

function allFit(result: TraceResult, pages: number): boolean {
  const { frames, faults, compulsoryMisses, conflictMisses } = result;
  const isPlain = !varies(result) && conflictMisses === undefined && compulsoryMisses === pages;
  return isPlain && frames >= pages && faults === pages;
}

function tlbNote(tlb: TraceTlb, { results, references, hitNs }: TraceReport): string {
  const rates = new Set(results.map(({ tlbHits = 0 }) => formatPercent(tlbHits / references)));
  const hits = rates.size === 1 ? ` hits ${[...rates][0]} of references, and` : '';
  const lookup = tlb.lookupNs > 0 ? `${formatTime(tlb.lookupNs)} to each reference and ` : '';
  return (
    `The TLB (${plural(tlb.entries, 'entry', 'entries')}, ${tlb.policy})${hits} adds ${lookup}` +
    `${formatTime(tlb.levels * hitNs)} to each miss, for a table of ${plural(tlb.levels, 'level')}.`
  );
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
  const keys = [...new Set(results.flatMap(Object.keys))] as (keyof TraceResult)[];
  return toCsv([keys, ...results.map((result) => keys.map((key) => result[key]))]);
}
