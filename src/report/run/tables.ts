/** The tables of a run's text report. Each is a list of lines, of which the first is its heading. */
import type { FaultKind } from '../../kernel/ground/statistics.js';
import { formatCount } from '../../support/format.js';
import type { ProcessReport, Report } from '../../system/report.js';
import { alignColumns, type Rows } from '../tabular.js';
import { kindsTaken, meanPart, overlapNote, PART_LABELS, PARTS } from './fault-costs.js';
import { clip, FAULT_LABELS, timeOf, WIDTH } from './labels.js';
import { hasManyRegions, regionRows } from './regions.js';
import { slowdownText } from './slowdown.js';

const MOST_ROWS = 16;
const LONGEST_NAME = 20;
/** A part of a fault's cost below this share is too small to show in the mean's three digits. */
const SMALLEST_PART = 0.002;

function linesOf(rows: Rows): string[] {
  return alignColumns(rows).trimEnd().split('\n');
}

/** The names in one column are cut to make the table fit. Rows beyond `MOST_ROWS` are left out. */
function table(rows: Rows, names: number, noun: string): string[] {
  const cut = (width: number): string[] =>
    linesOf(
      rows
        .slice(0, MOST_ROWS + 1)
        .map((row, i) => (i === 0 ? row : row.with(names, clip(row[names], width)))),
    );
  let width = LONGEST_NAME;
  while (width > rows[0][names].length && cut(width).some(({ length }) => length > WIDTH)) width--;
  const hidden = rows.length - 1 - MOST_ROWS;
  return [
    ...cut(width),
    ...(hidden > 0 ? [`and ${formatCount(hidden)} more ${noun}; --json has them all`] : []),
  ];
}

/** `start`, then the parts of a kind's mean cost, largest first, on as many lines as they need. */
function withParts(start: string, report: Report, kind: FaultKind): string[] {
  const least = (SMALLEST_PART * report.faultCycles[kind]) / report.faults[kind];
  const terms = PARTS.map((part) => ({ part, cycles: meanPart(report, kind, part) }))
    .filter(({ cycles }) => cycles > least)
    .sort((a, b) => b.cycles - a.cycles)
    .map(({ part, cycles }) => `${timeOf(report, cycles)} ${PART_LABELS[part]}`);
  const lines = [`${start}  ${terms[0] ?? ''}`.trimEnd()];
  for (const term of terms.slice(1)) {
    const longer = `${lines[lines.length - 1]} + ${term}`;
    if (longer.length <= WIDTH) lines[lines.length - 1] = longer;
    else lines.push(`${' '.repeat(start.length)}  + ${term}`);
  }
  return lines;
}

export function faultTable(report: Report): string[] {
  const { faults, faultCycles, faultParts } = report;
  const kinds = kindsTaken(report);
  if (kinds.length === 0) return ['No faults'];
  const [head, ...body] = linesOf([
    ['Faults', 'count', 'mean cost', 'in all'],
    ...kinds.map((kind) => [
      FAULT_LABELS[kind].padEnd(13),
      formatCount(faults[kind]),
      timeOf(report, faultCycles[kind] / faults[kind]),
      timeOf(report, faultCycles[kind]),
    ]),
  ]);
  // A fault that waits for nothing but its own read needs no explaining.
  const isPlain = (kind: FaultKind): boolean =>
    faultParts[kind].kernel + faultParts[kind].read === faultCycles[kind];
  if (kinds.every(isPlain)) return [head, ...body];
  const overlap = overlapNote(report);
  return [
    `${head}  parts of the mean`,
    ...kinds.flatMap((kind, i) => withParts(body[i], report, kind)),
    ...(overlap ? [overlap] : []),
  ];
}

export function regionTable(report: Report): string[] {
  if (!hasManyRegions(report) || report.regions.length === 0) return [];
  return table(regionRows(report), 0, 'regions');
}

export function outcome({ status, exitCode }: ProcessReport): string {
  if (status === 'exited') return `exit ${exitCode}`;
  return status === 'killed' ? `killed (${exitCode})` : status === 'limit' ? 'stopped' : status;
}

export function processTable(report: Report): string[] {
  if (report.processes.length < 2) return [];
  const known = slowdownText(report) !== undefined;
  const heading = ['pid', 'program', 'outcome', 'instructions', 'major', 'CPU time', 'ended at'];
  const rows = report.processes.map((process) => [
    String(process.pid),
    process.name.replace(/.*[/\\]/, ''),
    outcome(process),
    formatCount(process.instructions),
    formatCount(process.faults.major),
    timeOf(report, process.cpuCycles),
    timeOf(report, process.endCycle),
    ...(known ? [slowdownText(report, process) ?? '-'] : []),
  ]);
  return table([known ? [...heading, 'slowdown'] : heading, ...rows], 1, 'processes');
}

export function phaseCountTable({ phases }: Report): string[] {
  if (phases.length === 0) return [];
  const rows = phases.map(({ name, instructions, tlbMisses, faults, writeBacks }) => [
    name,
    ...[instructions, tlbMisses, faults.major, faults.zeroFill, writeBacks].map(formatCount),
  ]);
  const heading = ['Phase', 'instructions', 'TLB misses', 'major', 'zero-fill', 'write-backs'];
  return table([heading, ...rows], 0, 'phases');
}

export function phaseTimeTable(report: Report): string[] {
  const { phases } = report;
  if (phases.length === 0) return [];
  const rows = phases.map(({ name, cycles, categories }) => [
    name,
    ...[cycles, ...Object.values({ ...categories })].map((part) => timeOf(report, part)),
  ]);
  return table([['Phase', 'time', ...Object.keys(phases[0].categories)], ...rows], 0, 'phases');
}
