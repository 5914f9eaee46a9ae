import type { CustomSeriesRenderItemAPI } from 'echarts';
import { AXES_HEIGHT, type Frame, label, RULE, renderChart, TEXT } from './render.js';

/** A band across the chart, with a rule above it and its name to its left. */
export interface Lane {
  readonly name: string;
  /** A second line of its name, for when there is room. */
  readonly detail?: string;
  /** In pixels. */
  readonly height: number;
}

/** A stretch of x in one lane, filled from `base` up by `height`, both as shares of the lane. */
export interface Block {
  readonly lane: number;
  readonly start: number;
  readonly end: number;
  readonly base: number;
  readonly height: number;
}

export interface Layer {
  readonly name: string;
  readonly colour: string;
  readonly blocks: readonly Block[];
}

export interface LaneChart extends Omit<Frame, 'y' | 'height'> {
  /** From the top down. */
  readonly lanes: readonly Lane[];
  readonly layers: readonly Layer[];
}

/** The pixels of a lane in which its name fits on one line. */
export const LOWEST_LANE = 20;
/** Between a rule and the blocks on each side of it. */
const PADDING = 2;

/** A lane, with the distance of its lower edge from the top of the plot. */
type PlacedLane = Lane & { readonly bottom: number };

export function laneChart(chart: LaneChart): string {
  let height = 0;
  const lanes = chart.lanes.map((lane) => ({ ...lane, bottom: (height += lane.height) }));
  const layers = chart.layers.filter(({ blocks }) => blocks.length > 0);
  // The y axis runs down from 0 at the top, in pixels.
  const y = { name: '', min: -height, max: 0, hidden: true };
  const series = layers.map(({ name, colour, blocks }) => ({
    name,
    color: colour,
    clip: true,
    // One path for the whole layer is a fraction of the size of a shape for each block.
    ...drawing((api) => ({
      type: 'path',
      shape: {
        pathData: joined(blocks)
          .map((block) => outline(block, lanes[block.lane], api))
          .join(''),
      },
      style: { fill: colour },
    })),
  }));
  const borders = drawing((api) => ({
    type: 'group',
    children: lanes.flatMap((lane) => border(lane, chart, api)),
  }));
  return renderChart(
    { ...chart, y, height: height + AXES_HEIGHT },
    [...series, borders],
    layers.map(({ name }) => name),
  );
}

function drawing(draw: (api: CustomSeriesRenderItemAPI) => object): object {
  return {
    type: 'custom',
    data: [[0, 0]],
    renderItem: (_: unknown, api: CustomSeriesRenderItemAPI) => draw(api),
  };
}

/** A lane's rule and its name. */
function border(lane: PlacedLane, { x }: LaneChart, api: CustomSeriesRenderItemAPI): object[] {
  const { name, detail, height, bottom } = lane;
  const [[left, top], [right]] = [x.min, x.max].map((at) => api.coord([at ?? 0, height - bottom]));
  const y = Math.round(top) + 0.5;
  const lines = detail && height >= 2 * LOWEST_LANE ? [name, detail] : [name];
  const text = lines.map(label).join('\n');
  const place = { x: left - 8, y: top + height / 2, align: 'right', verticalAlign: 'middle' };
  return [
    { type: 'line', shape: { x1: left - 8, y1: y, x2: right, y2: y }, style: { stroke: RULE } },
    { type: 'text', style: { ...TEXT, ...place, text, lineHeight: 16 } },
  ];
}

/** Makes one block of each run of neighbours that look alike. */
function joined(blocks: readonly Block[]): Block[] {
  const runs: Block[] = [];
  for (const block of blocks) {
    const last = runs.at(-1);
    const alike =
      last?.lane === block.lane && last.base === block.base && last.height === block.height;
    if (alike && last.end === block.start) runs[runs.length - 1] = { ...last, end: block.end };
    else runs.push(block);
  }
  return runs;
}

function outline(block: Block, lane: PlacedLane, api: CustomSeriesRenderItemAPI): string {
  const [[left, floor], [right]] = [block.start, block.end].map((x) =>
    api.coord([x, PADDING - lane.bottom]),
  );
  const room = lane.height - 2 * PADDING - 1;
  // Whole pixels keep the file small, and nothing that happened is too thin to see.
  const [x, y] = [Math.round(left), Math.round(floor - room * block.base)];
  const width = Math.max(1, Math.round(right) - x);
  const height = Math.max(1, y - Math.round(floor - room * (block.base + block.height)));
  return `M${x} ${y}h${width}v${-height}h${-width}z`;
}
