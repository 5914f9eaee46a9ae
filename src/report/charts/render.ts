/** The one place that calls ECharts, and the look that all charts share. */
import { BarChart, CustomChart, LineChart, ScatterChart } from 'echarts/charts';
import {
  GridComponent,
  LegendComponent,
  MarkLineComponent,
  TitleComponent,
} from 'echarts/components';
import { type EChartsCoreOption, init, setPlatformAPI, use } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import { formatNumber } from '../../support/format.js';
import { printable } from '../tabular.js';

use([BarChart, CustomChart, LineChart, ScatterChart]);
use([GridComponent, LegendComponent, MarkLineComponent, TitleComponent, SVGRenderer]);

/** Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. */
export const COLOURS = {
  blue: '#0072b2',
  vermilion: '#d55e00',
  green: '#009e73',
  orange: '#e69f00',
  purple: '#cc79a7',
  sky: '#56b4e9',
  black: '#000000',
} as const;
export const GREY = '#c4c9cf';
/** In place of black, for an area. */
export const SLATE = '#3f4a5a';
const INK = '#22262b';
export const RULE = '#6b7280';

const WIDTH = 820;
const FONT = 'Arial, Helvetica, Liberation Sans, sans-serif';
const FONT_SIZE = 13;
export const TEXT = { fontFamily: FONT, fontSize: FONT_SIZE, fill: INK } as const;
/** What the x axis takes of a frame's height. */
export const AXES_HEIGHT = 52;
const CHARACTER_WIDTH = 8;
const LEFT_MARGIN = 116;
const RIGHT_MARGIN = 64;
const PLOT_WIDTH = WIDTH - LEFT_MARGIN - RIGHT_MARGIN;
const LEGEND_ROW = 28;
const TITLE_ROW = 32;
const LONGEST_LABEL = 48;

// The reader's fonts are unknown, so leave room for a wide one.
setPlatformAPI({ measureText: (text) => ({ width: textWidth(text) }) });

export interface Axis {
  /** With the unit, unless `format` shows it. */
  readonly name: string;
  readonly format?: (value: number) => string;
  /** The base of a logarithmic axis. */
  readonly log?: number;
  /** Whether only whole numbers make sense as ticks. */
  readonly whole?: boolean;
  /** The distance between ticks. */
  readonly step?: number;
  readonly min?: number;
  readonly max?: number;
  /** `max` is no round number, and gets no label. */
  readonly ragged?: boolean;
  /** Names for the positions 0, 1, 2 and so on, in place of a scale. */
  readonly categories?: readonly string[];
  /** Few categories have names, and none of those may be passed over. */
  readonly sparse?: boolean;
  /** It places what is drawn, and is not itself drawn. */
  readonly hidden?: boolean;
}

export interface Frame {
  /** Says what the chart shows to a reader who cannot see it. */
  readonly title: string;
  /** Whether to draw the title too, as a chart that stands alone needs. */
  readonly titled?: boolean;
  readonly x: Axis;
  readonly y: Axis;
  /** Of the plot and its axes. The title and the legend add to it. */
  readonly height?: number;
  /** The lines to show in the legend without a symbol. */
  readonly plainInLegend?: readonly string[];
  /** Named values of x, in rising order, to draw upright lines at. */
  readonly markers?: readonly { readonly at: number; readonly name: string }[];
}

/** A user's text, made fit for a legend or an axis. */
export function label(text: string): string {
  const plain = printable(text);
  const half = LONGEST_LABEL / 2;
  return plain.length > LONGEST_LABEL ? `${plain.slice(0, half)}…${plain.slice(-half)}` : plain;
}

/** Draws ECharts series in a frame. Those named in `legend` get an entry there. */
export function renderChart(frame: Frame, series: object[], legend: readonly string[]): string {
  const titleHeight = frame.titled ? TITLE_ROW : 0;
  const top =
    titleHeight + (legendRows(legend) + (frame.markers?.length ? 0.6 : 0)) * LEGEND_ROW + 14;
  const height = top + (frame.height ?? 280);
  const left = leftMargin(frame.y);
  const option: EChartsCoreOption = {
    animation: false,
    backgroundColor: '#fff',
    textStyle: { fontFamily: FONT, fontSize: FONT_SIZE, color: INK },
    title: frame.titled && {
      text: printable(frame.title),
      top: 4,
      textStyle: { fontSize: 16, fontFamily: FONT, color: INK },
    },
    legend: {
      data: legend.map((name) =>
        frame.plainInLegend?.includes(name) ? { name, itemStyle: { opacity: 0 } } : name,
      ),
      top: titleHeight,
      itemGap: 14,
      itemWidth: 30,
      itemHeight: 12,
      textStyle: { fontSize: FONT_SIZE, color: INK },
    },
    grid: { top, left, right: RIGHT_MARGIN, bottom: AXES_HEIGHT },
    xAxis: { ...axisOption(frame.x), nameGap: 30 },
    yAxis: {
      ...axisOption(frame.y),
      nameGap: left - 22,
      inverse: !!frame.y.categories,
    },
    series: [...series, markerSeries(frame)].map((each) => ({
      silent: true,
      emphasis: { disabled: true },
      ...each,
    })),
  };
  const chart = init(null, null, { renderer: 'svg', ssr: true, width: WIDTH, height });
  try {
    chart.setOption(option);
    const name = printable(frame.title).replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
    return chart
      .renderToSVGString()
      .replace('<svg ', () => `<svg role="img" aria-label="${name}" `);
  } finally {
    chart.dispose();
  }
}

/** Where two names would run together, that of the shorter stretch is left out. */
function markerSeries({ markers = [], x, y }: Frame): object {
  const plotWidth = WIDTH - leftMargin(y) - RIGHT_MARGIN;
  const end = x.max ?? Infinity;
  const names = markers.map(({ at, name }, i) => {
    const [text, left] = [label(name), (at / end) * plotWidth];
    const length = (markers.at(i + 1)?.at ?? end) - at;
    return { at, text, left, right: left + textWidth(text) + 12, length, show: false };
  });
  for (const one of names.toSorted((a, b) => b.length - a.length)) {
    const isClear = names.every(
      (other) => !other.show || other.right < one.left || one.right < other.left,
    );
    one.show = isClear && one.right < plotWidth + RIGHT_MARGIN;
  }
  const data = names.map(({ at, text, show }) => ({
    xAxis: at,
    label: { show, formatter: () => text },
  }));
  const lineStyle = { color: INK, width: 1, type: 'dashed' };
  const markLine = { data, symbol: 'none', lineStyle, label: { align: 'left', color: INK } };
  return { type: 'line', data: [], markLine };
}

/** ECharts measures a line's height by the width of one East Asian character. */
function textWidth(text: string): number {
  const wide = text.match(/[\u2e80-\uffff]/g)?.length ?? 0;
  return (text.length - wide) * CHARACTER_WIDTH + wide * FONT_SIZE;
}

function leftMargin({ name, categories = [] }: Axis): number {
  const longest = Math.max(0, ...categories.map((category) => textWidth(label(category))));
  return Math.max(LEFT_MARGIN, longest + (name === '' ? 12 : 36));
}

function legendRows(names: readonly string[]): number {
  let [rows, used] = [0, WIDTH];
  for (const name of names) {
    const width = 50 + textWidth(name);
    if (used + width > WIDTH - 20) [rows, used] = [rows + 1, 0];
    used += width;
  }
  return rows;
}

function axisOption(axis: Axis): object {
  const common = {
    name: label(axis.name) + (axis.log ? ' (log scale)' : ''),
    show: !axis.hidden,
    nameLocation: 'middle',
    nameTextStyle: { fontSize: FONT_SIZE, color: INK },
    axisLine: { show: true, onZero: false, lineStyle: { color: RULE } },
    splitLine: { lineStyle: { color: '#e8eaed' } },
  };
  const axisLabel = { color: INK, hideOverlap: true };
  if (axis.categories) {
    const data = axis.categories.map(label);
    const allFit = data.every((name) => textWidth(name) * data.length < PLOT_WIDTH);
    const interval = allFit || axis.sparse ? 0 : 'auto';
    const align = axis.sparse ? 'left' : undefined;
    return { ...common, type: 'category', data, axisLabel: { ...axisLabel, interval, align } };
  }
  return {
    ...common,
    type: axis.log ? 'log' : 'value',
    logBase: axis.log,
    minInterval: axis.whole ? 1 : undefined,
    interval: axis.step,
    min: axis.min,
    ...(axis.log && { startValue: axis.min }),
    max: axis.max,
    axisLabel: {
      ...axisLabel,
      formatter: (value: number) => (axis.format ?? formatTick)(value),
      showMaxLabel: axis.ragged ? false : undefined,
    },
  };
}

/** `30000000` as `30M`, for an axis of large counts. */
export function shortCount(value: number): string {
  const thousands = Math.max(0, Math.min(4, Math.floor(Math.log10(value) / 3)));
  return formatNumber(value / 1000 ** thousands) + ' kMGT'[thousands].trim();
}

function formatTick(value: number): string {
  return value < 0 ? `-${formatNumber(-value)}` : formatNumber(value);
}
