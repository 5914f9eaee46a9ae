import { COLOURS, type Frame, label, renderChart } from './render.js';

export interface Bars {
  readonly name: string;
  /** One for each category. */
  readonly values: readonly (number | null)[];
  readonly colour?: string;
}

/** The bars rise from whichever axis has categories. */
export interface BarChart extends Frame {
  readonly groups: readonly Bars[];
  readonly stacked?: boolean;
  /** The text at the end of a bar. */
  readonly describe?: (value: number) => string;
}

const PALETTE = Object.values(COLOURS);

export function barChart(chart: BarChart): string {
  const { groups, describe } = chart;
  const series = groups.map(({ name, values, colour }, i) => ({
    type: 'bar',
    name: label(name),
    data: values,
    color: colour ?? PALETTE[i % PALETTE.length],
    stack: chart.stacked ? 'all' : undefined,
    barMaxWidth: 56,
    barCategoryGap: '25%',
    label: describe && {
      show: true,
      position: chart.y.categories ? 'right' : 'top',
      formatter: ({ value }: { value: number }) => describe(value),
    },
  }));
  const legend = groups.filter(({ name }) => name !== '').map(({ name }) => label(name));
  return renderChart(chart, series, legend);
}
