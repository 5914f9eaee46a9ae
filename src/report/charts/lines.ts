import { type Axis, COLOURS, type Frame, label, renderChart } from './render.js';

/** A point with no y leaves a gap in its line. */
export type Point = readonly [x: number, y: number | null];

export interface Line {
  readonly name: string;
  readonly points: readonly Point[];
}

export interface LineChart extends Frame {
  readonly lines: readonly Line[];
  /** Points to draw a ring round. */
  readonly rings?: Line;
  /** Each value holds until the next x, as in a histogram. */
  readonly steps?: boolean;
}

const PALETTE = Object.values(COLOURS);
const SYMBOLS = ['circle', 'emptyRect', 'triangle', 'emptyDiamond', 'rect', 'emptyCircle'];
const DASHES = ['solid', [7, 4], [2, 3], [10, 3, 2, 3]];
const MOST_SYMBOLS = 40;
const MOST_POINTS = 1000;

/** Lines differ in colour, dash and symbol, so that they can be told apart in grey too. */
export function lineChart(chart: LineChart): string {
  const hasSymbols =
    !chart.steps && chart.lines.every(({ points }) => points.length <= MOST_SYMBOLS);
  const series: object[] = chart.lines.map(({ name, points }, i) => ({
    type: 'line',
    name: label(name),
    data: thinned(points, MOST_POINTS),
    color: PALETTE[i % PALETTE.length],
    step: chart.steps && 'end',
    symbol: hasSymbols ? SYMBOLS[i % SYMBOLS.length] : 'none',
    symbolSize: 8,
    lineStyle: { width: 2, type: DASHES[i % DASHES.length] },
  }));
  const legend = chart.lines.filter(({ name }) => name !== '').map(({ name }) => label(name));
  const plainInLegend = hasSymbols ? [] : [...legend];
  if (chart.rings?.points.length) {
    legend.push(chart.rings.name);
    series.push({
      type: 'scatter',
      name: chart.rings.name,
      data: thinned(chart.rings.points, MOST_SYMBOLS * 5),
      symbolSize: 20,
      itemStyle: { color: 'transparent', borderColor: COLOURS.black, borderWidth: 1.5, opacity: 1 },
    });
  }
  return renderChart({ ...chart, plainInLegend }, series, legend);
}

/** At most `most` of the items, evenly spaced, with the first and the last among them. */
export function thinned<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  return Array.from(
    { length: most },
    (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))],
  );
}

/** The scale for x values in rising order: logarithmic if each is a fixed multiple of the last. */
export function scaleAcross(values: readonly number[]): Partial<Axis> {
  const [min, max] = [values[0], values[values.length - 1]];
  const ratio = values[1] / min;
  const multiplies = values.every((value, i) => Math.abs(value / min / ratio ** i - 1) < 1e-9);
  const log = values.length > 2 && min > 0 && multiplies ? ratio : undefined;
  const whole = values.every(Number.isInteger);
  if (log) return { log, min, max };
  return max - min <= 12 && whole && max > min ? { min, max, whole } : { whole };
}

/** The scale for y values: logarithmic if they span more than two powers of ten. */
export function scaleUp(values: readonly number[]): Partial<Axis> {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const most = values.reduce((a, b) => Math.max(a, b), 0);
  return least > 0 && most / least > 100 ? { log: 10 } : { whole: values.every(Number.isInteger) };
}
