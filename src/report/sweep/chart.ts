import { type Choice, type Dimension, varies } from '../../analysis/sweep/plan.js';
import type { Sweep, SweepRow } from '../../analysis/sweep/rows.js';
import { PagewalkError } from '../../support/errors.js';
import { formatSize, formatTime } from '../../support/format.js';
import { barChart } from '../charts/bars.js';
import { lineChart, type Point, scaleAcross, scaleUp } from '../charts/lines.js';
import type { Axis } from '../charts/render.js';
import { acrossOf, chartObstacle, positionsOf } from './layout.js';
import type { Metric } from './metrics.js';

/** How a setting's unit shows in its labels, and how an axis should write it. */
const UNITS: readonly (readonly [RegExp, Partial<Axis>])[] = [
  [/\d(?:[KMG]i)?B$/, { format: formatSize }],
  [/\d[num]?s$/, { format: formatTime }],
  [/\d[kMG]?Hz$/, { format: (hertz) => `${hertz / 1e6} MHz` }],
];

/** A line, or a colour of bar, for each combination of the other dimensions. */
function seriesOf({ dimensions, rows }: Sweep, across: Dimension): Map<string, SweepRow[]> {
  const describe = (dimension: Dimension, { value, label }: Choice): string[] => {
    if (dimension === across || !varies(dimension)) return [];
    const speaksForItself = dimension.kind !== 'constant' && typeof value === 'string';
    return [speaksForItself && isNaN(Number(value)) ? label : `${dimension.name}=${label}`];
  };
  const series = new Map<string, SweepRow[]>();
  for (const row of rows) {
    const name = dimensions.flatMap((each, i) => describe(each, row.choices[i])).join(', ');
    if (!series.has(name)) series.set(name, []);
    series.get(name)?.push(row);
  }
  return series;
}

/** Runs that did not finish leave gaps, since their figures cover only part of the program. */
export function sweepChart(sweep: Sweep, metric: Metric, titled = false): string {
  const across = acrossOf(sweep.dimensions);
  const obstacle = chartObstacle(sweep.dimensions);
  if (!across || obstacle) throw new PagewalkError('usage', obstacle ?? '');
  const choiceOf = (row: SweepRow): Choice => row.choices[sweep.dimensions.indexOf(across)];
  // If every run met a limit, as when all are cut to one length, they are still worth comparing.
  const drawn = sweep.rows.some(({ status }) => status === 'ok') ? 'ok' : 'limit';
  const valueOf = (row?: SweepRow): number | null =>
    row?.status === drawn ? (row.figures[metric.key] ?? null) : null;
  const series = [...seriesOf(sweep, across)];
  const along = positionsOf(across);
  const frame = { title: `${metric.name} against ${(along ?? across).name}`, titled };
  const y = { name: metric.name, format: metric.format };
  const values = sweep.rows.map(valueOf).filter((value) => value !== null);
  if (!along) {
    return barChart({
      ...frame,
      x: { name: across.name, categories: across.choices.map(({ label }) => label) },
      y: { ...y, whole: values.every(Number.isInteger) },
      groups: series.map(([name, rows]) => ({
        name,
        values: across.choices.map((choice) =>
          valueOf(rows.find((row) => choiceOf(row) === choice)),
        ),
      })),
      describe: sweep.rows.length <= 12 ? metric.format : undefined,
    });
  }
  const positions = along.values.toSorted((a, b) => a - b);
  const unit = UNITS.find(([pattern]) => pattern.test(across.choices[0].label))?.[1];
  const positionOf = new Map(across.choices.map((choice, i) => [choice, along.values[i]]));
  const point = (row: SweepRow): Point => [positionOf.get(choiceOf(row)) ?? NaN, valueOf(row)];
  return lineChart({
    ...frame,
    x: { name: along.name, ...scaleAcross(positions), ...unit },
    y: { ...y, ...scaleUp(values) },
    lines: series.map(([name, rows]) => ({
      name,
      points: rows.map(point).sort(([a], [b]) => a - b),
    })),
  });
}
