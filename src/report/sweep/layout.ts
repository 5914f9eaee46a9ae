/** How a sweep's dimensions map onto a chart. It loads no charting code. */
import { type Dimension, varies } from '../../analysis/sweep/plan.js';

/** More lines or groups of bars than this cannot be told apart. */
export const MAX_CHART_SERIES = 21;

export function isNumeric({ choices }: Dimension): boolean {
  return choices.every(({ value }) => typeof value === 'number');
}

/** The dimension along the x axis: one of numbers if any varies, and of those the longest. */
export function acrossOf(dimensions: readonly Dimension[]): Dimension | undefined {
  const rank = (each: Dimension): number => Number(isNumeric(each) && each.name !== 'seed');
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
