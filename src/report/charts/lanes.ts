import type { CustomSeriesRenderItemAPI } from 'echarts';
import { type Frame, renderChart } from './render.js';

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

/** The y axis has a category for each lane. */
export interface LaneChart extends Frame {
  readonly layers: readonly Layer[];
}

export function laneChart(chart: LaneChart): string {
  const layers = chart.layers.filter(({ blocks }) => blocks.length > 0);
  const series = layers.map(({ name, colour, blocks }) => ({
    type: 'custom',
    name,
    color: colour,
    data: [[0, 0]],
    clip: true,
    // One path for the whole layer is a fraction of the size of a shape for each block.
    renderItem: (_: unknown, api: CustomSeriesRenderItemAPI) => ({
      type: 'path',
      shape: {
        pathData: joined(blocks)
          .map((block) => outline(block, api))
          .join(''),
      },
      style: { fill: colour },
    }),
  }));
  return renderChart(
    chart,
    series,
    layers.map(({ name }) => name),
  );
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

function outline(block: Block, api: CustomSeriesRenderItemAPI): string {
  const [[left, middle], [right]] = [block.start, block.end].map((x) => api.coord([x, block.lane]));
  const [, laneHeight] = api.size?.([0, 1]) as number[];
  const bottom = middle + laneHeight * (0.5 - block.base);
  // Whole pixels keep the file small, and nothing that happened is too thin to see.
  const [x, y] = [Math.round(left), Math.round(bottom)];
  const width = Math.max(1, Math.round(right) - x);
  const height = Math.max(1, y - Math.round(bottom - laneHeight * block.height));
  return `M${x} ${y}h${width}v${-height}h${-width}z`;
}
