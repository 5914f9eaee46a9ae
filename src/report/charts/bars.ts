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
  /** Each category has a bar in one group only, which then takes its whole width. */
  readonly exclusive?: boolean;
  /** The text at the end of a bar or of a stack. */
  readonly describe?: (value: number) => string;
}

const PALETTE = Object.values(COLOURS);

export function barChart(chart: BarChart): string {
  const { groups, describe, stacked } = chart;
  const totalAt = (i: number): number =>
    groups.reduce((sum, { values }) => sum + (values[i] ?? 0), 0);
  const ending = (valueAt: (i: number) => number | null): object | undefined =>
    describe && {
      show: true,
      position: chart.y.categories ? 'right' : 'top',
      formatter: ({ dataIndex }: { dataIndex: number }) => describe(valueAt(dataIndex) ?? 0),
    };
  const common = {
    type: 'bar',
    stack: stacked ? 'all' : undefined,
    ...(chart.exclusive && { barGap: '-100%' }),
    barMaxWidth: 56,
    barCategoryGap: '25%',
  };
  const series: object[] = groups.map(({ name, values, colour }, i) => ({
    ...common,
    name: label(name),
    data: values,
    color: colour ?? PALETTE[i % PALETTE.length],
    label: stacked ? undefined : ending((at) => values[at]),
  }));
  if (stacked && describe) {
    // A bar of no length on top of each stack carries its total.
    series.push({ ...common, data: groups[0].values.map(() => 0), label: ending(totalAt) });
  }
  const legend = groups.filter(({ name }) => name !== '').map(({ name }) => label(name));
  return renderChart(chart, series, legend);
}
