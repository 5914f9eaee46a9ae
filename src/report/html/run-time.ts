/** The sections of a run's page that account for simulated time. */
import { binStart, type RunProfile } from '../../analysis/profile/profile.js';
import type { FaultKind } from '../../kernel/ground/statistics.js';
import { formatCount, formatPercent, formatTime } from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { barChart } from '../charts/bars.js';
import { COLOURS, SLATE } from '../charts/render.js';
import {
  kindsTaken,
  meanPart,
  overlapNote,
  type Part,
  PART_LABELS,
  PARTS,
} from '../run/fault-costs.js';
import { timeOf } from '../run/labels.js';
import { type Content, figure, type Html, paragraph, section, table } from './markup.js';

const KINDS: Record<FaultKind, { name: string; colour: string }> = {
  major: { name: 'Major', colour: COLOURS.vermilion },
  zeroFill: { name: 'Zero-fill', colour: COLOURS.blue },
  copyOnWrite: { name: 'Copy-on-write', colour: COLOURS.purple },
  minor: { name: 'Minor', colour: COLOURS.sky },
  useBit: { name: 'Use-bit trap', colour: SLATE },
  dirtyBit: { name: 'Dirty-bit trap', colour: COLOURS.green },
};

const PART_COLOURS: Record<Part, string> = {
  kernel: COLOURS.blue,
  frame: COLOURS.purple,
  queue: COLOURS.orange,
  write: SLATE,
  read: COLOURS.vermilion,
  cpu: COLOURS.sky,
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
  const kinds = kindsTaken(report);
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
  const caption =
    'A major fault waits for a disk read. Any fault that evicts a dirty page waits for a write too.';
  return section('What a fault cost', figure(chart, caption), faultParts(report, kinds));
}

/** What each kind's time went to: as shares in a chart, and as means in a table. */
function faultParts(report: Report, kinds: readonly FaultKind[]): Content {
  const { faults, faultCycles, faultParts } = report;
  const parts = PARTS.filter((part) => kinds.some((kind) => faultParts[kind][part] > 0));
  const names = parts.map((part) => PART_LABELS[part].replace(/./, (first) => first.toUpperCase()));
  const chart = (): string =>
    barChart({
      title: "The parts of a fault's time",
      height: 60 + 30 * kinds.length,
      x: { name: "Share of the faults' time", format: wholePercent, max: 1, step: 0.25 },
      y: { name: '', categories: kinds.map((kind) => KINDS[kind].name) },
      stacked: true,
      groups: parts.map((part, i) => ({
        name: names[i],
        colour: PART_COLOURS[part],
        values: kinds.map((kind) => faultParts[kind][part] / (faultCycles[kind] || 1)),
      })),
    });
  const rows = kinds.map((kind) => {
    const means = parts.map((part) => meanPart(report, kind, part));
    const times = [faultCycles[kind], faultCycles[kind] / faults[kind], ...means];
    return [
      KINDS[kind].name,
      formatCount(faults[kind]),
      ...times.map((one) => timeOf(report, one)),
    ];
  });
  const overlap = overlapNote(report);
  return [
    parts.length > 1 && figure(chart()),
    table([['Kind', 'Faults', 'Total time', 'Mean time', ...names], ...rows]),
    overlap !== undefined && paragraph(overlap),
  ];
}
