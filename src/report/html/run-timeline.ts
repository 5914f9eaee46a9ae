/** The section of a run's page that shows the CPU, the disk and each process against time. */
import { MOST_LANES, type State, type Timeline } from '../../analysis/profile/timeline.js';
import { formatPercent, formatTime } from '../../support/format.js';
import { nanosecondsIn } from '../../system/blueprint.js';
import type { Report } from '../../system/report.js';
import { type Block, type Lane, laneChart, type Layer, LOWEST_LANE } from '../charts/lanes.js';
import { COLOURS, GREY, SLATE } from '../charts/render.js';
import { timeOf } from '../run/labels.js';
import { figure, type Html, section } from './markup.js';

const DEVICE_HEIGHT = 70;

type Activity = State | keyof Timeline['disk'];

const ACTIVITIES: Record<Activity, { name: string; colour: string }> = {
  running: { name: 'Running', colour: COLOURS.blue },
  read: { name: 'Read', colour: COLOURS.vermilion },
  write: { name: 'Write', colour: SLATE },
  inFault: { name: 'In a fault', colour: COLOURS.orange },
  waiting: { name: 'Other wait', colour: COLOURS.sky },
  suspended: { name: 'Suspended', colour: GREY },
};

/** A lane, and by column the cycles of each activity that is stacked in it. */
interface Row extends Lane {
  readonly parts: Partial<Record<Activity, Float64Array>>;
}

/** The name of the lane that a process is drawn in. */
export function laneName(pid: number): string {
  return pid > MOST_LANES ? 'the rest' : `pid ${pid}`;
}

function rowsOf(report: Report, { lanes, disk }: Timeline): Row[] {
  const processes = [...lanes].sort(([a], [b]) => a - b);
  const running = disk.read.map((_, column) =>
    processes.reduce((sum, [, lane]) => sum + lane.running[column], 0),
  );
  const device = (name: string, share: number, parts: Row['parts']): Row => ({
    name,
    detail: `${formatPercent(share)} busy`,
    height: DEVICE_HEIGHT,
    parts,
  });
  const height = LOWEST_LANE * (processes.length > 4 ? 1.3 : 2);
  return [
    device('CPU', report.cpuUtilization, { running }),
    device('Disk', report.disk.busyCycles / (report.cycles.total || 1), disk),
    ...(processes.length > 1 ? processes : []).map(([pid, parts]) => ({
      name: laneName(pid),
      height,
      parts,
    })),
  ];
}

function layersOf(report: Report, rows: readonly Row[], width: number): Layer[] {
  const activities = Object.keys(ACTIVITIES) as Activity[];
  const layers = activities.map((activity) => ({ ...ACTIVITIES[activity], blocks: [] as Block[] }));
  const { total } = report.cycles;
  rows.forEach(({ parts }, lane) => {
    for (let column = 0; column * width < total; column++) {
      const [from, to] = [column * width, Math.min((column + 1) * width, total)];
      const [start, end] = [from, to].map((cycle) => nanosecondsIn(report.config, cycle));
      const spent = activities.map((activity) => parts[activity]?.[column] ?? 0);
      // Processes that share a lane have more time between them than passes.
      const whole = Math.max(
        to - from,
        spent.reduce((a, b) => a + b),
      );
      let base = 0;
      spent.forEach((cycles, i) => {
        if (cycles > 0) layers[i].blocks.push({ lane, start, end, base, height: cycles / whole });
        base += cycles / whole;
      });
    }
  });
  // Running is painted last, so that a sliver of it shows.
  return [...layers.slice(1), layers[0]];
}

export function timelineSection(report: Report, timeline: Timeline): Html {
  const lanes = rowsOf(report, timeline);
  const { width } = timeline.columns;
  const max = nanosecondsIn(report.config, report.cycles.total);
  const chart = laneChart({
    title: 'Use of the CPU and the disk by each process',
    x: { name: 'Simulated time', format: formatTime, min: 0, max, ragged: true },
    lanes,
    layers: layersOf(report, lanes, width),
  });
  const caption =
    `The height of a colour is the share of each ${timeOf(report, width)} that went to it. ` +
    'A thin line is a share too small to draw.';
  return section('CPU and disk', figure(chart, caption));
}
