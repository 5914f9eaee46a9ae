/** The sections of a run's page that account for simulated time. */
import { binStart, type RunProfile } from '../../analysis/profile/profile.js';
import { type Activity, MOST_LANES, type Timeline } from '../../analysis/profile/timeline.js';
import { FAULT_KINDS, type FaultKind } from '../../kernel/ground/statistics.js';
import { formatCount, formatPercent, formatTime } from '../../support/format.js';
import { nanosecondsIn } from '../../system/blueprint.js';
import type { Report } from '../../system/report.js';
import { barChart } from '../charts/bars.js';
import { type Block, laneChart, type Layer } from '../charts/lanes.js';
import { COLOURS, GREY } from '../charts/render.js';
import { timeOf } from '../run/labels.js';
import { figure, type Html, paragraph, section, table } from './markup.js';

const KINDS: Record<FaultKind, { name: string; colour: string }> = {
  major: { name: 'Major', colour: COLOURS.vermilion },
  zeroFill: { name: 'Zero-fill', colour: COLOURS.blue },
  copyOnWrite: { name: 'Copy-on-write', colour: COLOURS.purple },
  minor: { name: 'Minor', colour: COLOURS.sky },
  useBit: { name: 'Use-bit trap', colour: COLOURS.black },
  dirtyBit: { name: 'Dirty-bit trap', colour: COLOURS.green },
};

const ACTIVITIES: Record<Activity, { name: string; colour: string }> = {
  running: { name: 'Running', colour: COLOURS.blue },
  suspended: { name: 'Suspended', colour: GREY },
  read: { name: 'Disk read', colour: COLOURS.orange },
  write: { name: 'Disk write', colour: COLOURS.black },
};

export function timeSection(report: Report): Html {
  const { cycles, kernelCycles, disk } = report;
  const all: [string, number][] = [
    ['Executing', cycles.execute],
    ['Caches and memory', cycles.memory],
    ['Address translation', cycles.translation],
    ['Kernel: paging', kernelCycles.paging],
    ['Kernel: system calls', kernelCycles.systemCalls],
    ['Kernel: scheduling', kernelCycles.scheduling],
    ['Idle, waiting for disk', disk.waitCycles],
    ['Idle otherwise', cycles.idle - disk.waitCycles],
  ];
  const parts = all.filter(([, spent]) => spent > 0);
  const chart = barChart({
    title: 'Where the time went',
    height: 60 + 26 * parts.length,
    x: { name: 'Share of the run', format: wholePercent, max: 1.25, ragged: true, step: 0.25 },
    y: { name: '', categories: parts.map(([name]) => name) },
    groups: [{ name: '', values: parts.map(([, spent]) => spent / cycles.total) }],
    describe: (share) => `${formatPercent(share)}, ${timeOf(report, share * cycles.total)}`,
  });
  return section('Where the time went', figure(chart));
}

function wholePercent(share: number): string {
  return `${Math.round(share * 100)}%`;
}

export function faultCostSection(report: Report, { faultTimes }: RunProfile): Html {
  const kinds = FAULT_KINDS.filter((kind) => report.faults[kind] > 0);
  if (kinds.length === 0) return section('What a fault cost', paragraph('There were no faults.'));
  const [first, last] = [Math.min(...faultTimes.keys()), Math.max(...faultTimes.keys())];
  const bins = Array.from({ length: last - first + 1 }, (_, i) => first + i);
  const chart = barChart({
    title: 'Faults by the time that they took',
    height: 220,
    x: {
      name: 'Time from trap to return (at least)',
      categories: bins.map((bin) => formatTime(binStart(bin))),
    },
    y: { name: 'Faults', whole: true },
    stacked: true,
    groups: kinds.map((kind) => ({
      ...KINDS[kind],
      values: bins.map((bin) => faultTimes.get(bin)?.[kind] ?? 0),
    })),
    describe: (count) => (count > 0 ? formatCount(count) : ''),
  });
  const rows = kinds.map((kind) => {
    const [count, cycles] = [report.faults[kind], report.faultCycles[kind]];
    const times = [cycles / count, cycles].map((each) => timeOf(report, each));
    return [KINDS[kind].name, formatCount(count), ...times];
  });
  const caption =
    'A major fault waits for a disk read. Any fault that evicts a dirty page waits for a write too.' +
    (report.processes.length > 1
      ? ' Processes wait side by side, so a total can exceed the run.'
      : '');
  return section(
    'What a fault cost',
    figure(chart, caption),
    table([['Kind', 'Faults', 'Mean time', 'Total time'], ...rows]),
  );
}

interface Row {
  readonly name: string;
  readonly parts: readonly (readonly [Activity, Float64Array])[];
}

function timelineRows({ lanes }: Timeline): Row[] {
  const sorted = [...lanes].sort(([a], [b]) => a - b);
  const owner = (pid: number): string =>
    pid === 0 ? 'kernel' : pid > MOST_LANES ? 'the rest' : `pid ${pid}`;
  const total = (activity: Activity): Float64Array =>
    sorted.map(([, lane]) => lane[activity]).reduce((a, b) => a.map((cycles, i) => cycles + b[i]));
  const rows = (device: string, activities: readonly Activity[]): Row[] => {
    const each = sorted
      .map(([pid, lane]): Row => ({
        name: `${device}: ${owner(pid)}`,
        parts: activities.map((activity) => [activity, lane[activity]]),
      }))
      .filter(({ parts }) => parts.some(([, sums]) => sums.some((cycles) => cycles > 0)));
    if (each.length < 2) return each;
    // Shared among many processes, a device that is never idle would look as if it always were.
    const work = activities.filter((activity) => activity !== 'suspended');
    return [{ name: `${device}: all`, parts: work.map((w) => [w, total(w)]) }, ...each];
  };
  return [...rows('CPU', ['running', 'suspended']), ...rows('Disk', ['read', 'write'])];
}

function timelineLayers(report: Report, rows: readonly Row[], width: number): Layer[] {
  const blocks: Record<Activity, Block[]> = { running: [], suspended: [], read: [], write: [] };
  const { total } = report.cycles;
  rows.forEach(({ parts }, lane) => {
    for (let column = 0; column * width < total; column++) {
      const [from, to] = [column * width, Math.min((column + 1) * width, total)];
      const [start, end] = [from, to].map((cycle) => nanosecondsIn(report.config, cycle));
      let base = 0.1;
      for (const [activity, sums] of parts) {
        const height = 0.8 * Math.min(1, sums[column] / (to - from));
        if (height > 0) blocks[activity].push({ lane, start, end, base, height });
        base += height;
      }
    }
  });
  const activities = Object.keys(ACTIVITIES) as Activity[];
  return activities.map((activity) => ({ ...ACTIVITIES[activity], blocks: blocks[activity] }));
}

export function timelineSection(report: Report, { timeline }: RunProfile): Html {
  const rows = timelineRows(timeline);
  const { width } = timeline.columns;
  const max = nanosecondsIn(report.config, report.cycles.total);
  const chart = laneChart({
    title: 'Use of the CPU and the disk by each process',
    height: 56 + rows.length * (rows.length > 8 ? 22 : 34),
    x: { name: 'Simulated time', format: formatTime, min: 0, max, ragged: true },
    y: { name: '', categories: rows.map(({ name }) => name) },
    layers: timelineLayers(report, rows, width),
  });
  const caption =
    `The height of a bar is the share of ${timeOf(report, width)} that went to that work. ` +
    'A thin line is a share too small to draw.';
  return section('CPU and disk', figure(chart, caption));
}
