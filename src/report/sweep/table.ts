import { type Choice, type Point, varies } from '../../analysis/sweep/plan.js';
import type { Sweep, SweepRow } from '../../analysis/sweep/rows.js';
import { slowdownText } from '../run/slowdown.js';
import { type Rows, toCsv } from '../tabular.js';
import { type Metric, METRICS } from './metrics.js';

type Dimensions = Sweep['dimensions'];

/** A point's choices in the dimensions that vary. */
function variedChoices(dimensions: Dimensions, { choices }: Point): Point['choices'] {
  return choices.filter((_, i) => varies(dimensions[i]));
}

export function variedNames(dimensions: Dimensions): string[] {
  return dimensions.filter(varies).map(({ name }) => name);
}

export function variedValues(
  dimensions: Dimensions,
  point: Point,
): Record<string, Choice['value']> {
  const choices = variedChoices(dimensions, point);
  return Object.fromEntries(variedNames(dimensions).map((name, i) => [name, choices[i].value]));
}

const NO_SLOWDOWN = 'no slowdown: it cannot be told for this run';

function cell({ figures, slowdownBasis }: SweepRow, { key, format }: Metric): string {
  if (!(key in figures)) return '-';
  const quoted =
    key === 'slowdown' && slowdownBasis && slowdownText({ slowdown: figures[key], slowdownBasis });
  return quoted || format(figures[key]);
}

function remark(row: SweepRow, metrics: readonly Metric[]): string {
  const { status, note, exitCode, slowdownBasis } = row;
  if (status !== 'ok') return `${status.toUpperCase()}: ${note}`;
  if (exitCode !== 0) return `exited with ${exitCode}`;
  const missed = slowdownBasis === 'rough' && metrics.some(({ key }) => key === 'slowdown');
  return missed ? NO_SLOWDOWN : '';
}

/** A row for each run, with a last column of remarks if any run needs one. */
export function sweepRows({ dimensions, rows }: Sweep, metrics: readonly Metric[]): Rows {
  const table = [
    [...variedNames(dimensions), ...metrics.map(({ name }) => name), 'Remark'],
    ...rows.map((row) => [
      ...variedChoices(dimensions, row).map(({ label }) => label),
      ...metrics.map((metric) => cell(row, metric)),
      remark(row, metrics),
    ]),
  ];
  return rows.some((row) => remark(row, metrics) !== '')
    ? table
    : table.map((row) => row.slice(0, -1));
}

/** Every metric, unrounded. The columns do not depend on how the runs went, so that shards can be joined. */
export function sweepCsv({ dimensions, rows }: Sweep): string {
  const figures = METRICS.map(({ key }) => key);
  return toCsv([
    ['run', ...variedNames(dimensions), 'status', 'exitCode', ...figures, 'note'],
    ...rows.map((row) => [
      row.run,
      ...variedChoices(dimensions, row).map(({ value }) => value),
      row.status,
      row.exitCode,
      ...figures.map((key) => row.figures[key]),
      row.note || (row.slowdownBasis === 'rough' ? NO_SLOWDOWN : ''),
    ]),
  ]);
}
