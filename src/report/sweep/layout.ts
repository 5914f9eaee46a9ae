/** How a sweep's dimensions map onto a chart. It loads no charting code. */
import { type Dimension, varies } from '../../analysis/sweep/plan.js';

/** More lines or groups of bars than this cannot be told apart. */
export const MAX_CHART_SERIES = 21;

/** Where a dimension's choices lie along an axis, in their order. */
export interface Positions {
  readonly name: string;
  readonly values: readonly number[];
}

/** Numbers are positions, and so is the one parameter in which some policies differ. */
export function positionsOf({ name, choices }: Dimension): Positions | undefined {
  const values = choices.map(({ value }) => value);
  if (values.every((value) => typeof value === 'number')) return { name, values };
  const parts = choices.map(({ label }) => label.split(/[:=]/));
  const [first] = parts;
  const differing = first.flatMap((part, i) => (parts.every((p) => p[i] === part) ? [] : [i]));
  const [index] = differing;
  if (differing.length !== 1 || index < 2 || parts.some((p) => p.length !== first.length))
    return undefined;
  const numbers = parts.map((each) => Number(each[index]));
  return numbers.every(Number.isFinite) ? { name: first[index - 1], values: numbers } : undefined;
}

/** The dimension along the x axis: one of numbers if any varies, and of those the longest. */
export function acrossOf(dimensions: readonly Dimension[]): Dimension | undefined {
  const rank = (each: Dimension): number =>
    Number(positionsOf(each) !== undefined && each.name !== 'seed');
  return dimensions
    .filter(varies)
    .sort((a, b) => rank(b) - rank(a) || b.choices.length - a.choices.length)[0];
}

/** Why a sweep cannot be drawn, if there is a reason. It is known before any run. */
export function chartObstacle(dimensions: readonly Dimension[]): string | undefined {
  const across = acrossOf(dimensions);
  if (!across) return 'a chart needs a list or a range, such as --frames 4..16';
  const series = dimensions.reduce((n, each) => (each === across ? n : n * each.choices.length), 1);
  if (series <= MAX_CHART_SERIES) return undefined;
  return `a chart against ${across.name} would need ${series} lines, and holds ${MAX_CHART_SERIES}; vary less`;
}
