/** The sections of a run's page that show which pages it used, and when. */
import { type PageProfile, type PageUse, Seen } from '../../analysis/profile/pages.js';
import { formatCount, formatNumber, hex, plural } from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { barChart } from '../charts/bars.js';
import { type Block, laneChart } from '../charts/lanes.js';
import { type Line, lineChart, type Point } from '../charts/lines.js';
import { COLOURS, type Frame, GREY } from '../charts/render.js';
import { figure, type Html, paragraph, section, table } from './markup.js';

const MOST_ROWS = 100;
const BUSIEST_PAGES = 8;
/** Rates are taken over this many columns, to smooth them, and working sets over this many. */
const RATE_COLUMNS = 4;
const WINDOW_COLUMNS = 8;

/** Neighbouring pages that share a row of a chart. */
interface Row {
  readonly name: string;
  readonly pages: readonly PageUse[];
}

function pageName(report: Report, { pid, address }: PageUse): string {
  return report.processes.length > 1 ? `pid ${pid} ${hex(address)}` : hex(address);
}

function rowsOf(report: Report, pages: readonly PageUse[]): Row[] {
  const size = Math.ceil(pages.length / MOST_ROWS);
  return Array.from({ length: Math.ceil(pages.length / size) }, (_, row) => ({
    name: pageName(report, pages[row * size]),
    pages: pages.slice(row * size, (row + 1) * size),
  }));
}

function rowNote(rows: readonly Row[], shape: string): string {
  const { length } = rows[0].pages;
  return `Each ${shape} is ${length > 1 ? plural(length, 'page') : 'a page'}; untouched pages are left out.`;
}

function overTime(report: Report, { marks }: PageProfile): Pick<Frame, 'x' | 'markers'> {
  const max = Math.max(report.instructions, 1);
  const x = { name: 'Time (instructions retired)', min: 0, max, ragged: true, whole: true };
  return { x, markers: marks };
}

export function pageMapSection(report: Report, profile: PageProfile): Html {
  const rows = rowsOf(report, profile.pages());
  const { width } = profile.columns;
  const [referenced, faulted, major]: Block[][] = [[], [], []];
  rows.forEach(({ pages }, lane) => {
    for (let column = 0; column * width <= report.instructions; column++) {
      const seen = pages.reduce((flags, page) => flags | page.seen[column], 0);
      const layer = seen & Seen.majorFault ? major : seen & Seen.fault ? faulted : referenced;
      const start = column * width;
      if (seen !== 0) layer.push({ lane, start, end: start + width, base: 0, height: 1 });
    }
  });
  const chart = laneChart({
    ...overTime(report, profile),
    title: 'Pages against time, with faults marked',
    height: 60 + Math.min(rows.length * 18, 400),
    y: { name: 'Page', categories: rows.map(({ name }) => name), rising: true },
    layers: [
      { name: 'Referenced', colour: GREY, blocks: referenced },
      { name: 'Fault with no read', colour: COLOURS.blue, blocks: faulted },
      { name: 'Major fault', colour: COLOURS.vermilion, blocks: major },
    ],
  });
  const caption = `Waits take no room on this time axis. ${rowNote(rows, 'row')}`;
  const warning = 'The run used too many pages to follow; only the first are shown.';
  return section(
    'Pages against time',
    figure(chart, caption),
    profile.incomplete && paragraph(warning),
  );
}

/** Each stretch's count for every 1,000 instructions, as steps. */
function rate(report: Report, width: number, counts: Float64Array): Point[] {
  const span = width * RATE_COLUMNS;
  // A short last stretch would exaggerate its rate, so it joins the one before.
  const stretches = Math.max(1, Math.floor(report.instructions / span));
  const points = Array.from({ length: stretches }, (_, i): Point => {
    const isLast = i === stretches - 1;
    const part = counts.subarray(i * RATE_COLUMNS, isLast ? undefined : (i + 1) * RATE_COLUMNS);
    const instructions = isLast ? Math.max(1, report.instructions - i * span) : span;
    return [i * span, (1000 * part.reduce((a, b) => a + b, 0)) / instructions];
  });
  return [...points, [report.instructions, points[stretches - 1][1]]];
}

export function pressureSection(report: Report, profile: PageProfile): Html {
  const { width } = profile.columns;
  const { frames } = report.config;
  const draw = (title: string, name: string, lines: Line[], caption: string): Html => {
    const frame = { ...overTime(report, profile), title, height: 190, y: { name, min: 0 } };
    return figure(lineChart({ ...frame, steps: true, lines }), caption);
  };
  const faults = [
    { name: 'Faults with no read', points: rate(report, width, profile.otherFaults) },
    { name: 'Major faults', points: rate(report, width, profile.majorFaults) },
  ];
  const sizes = profile.workingSets(WINDOW_COLUMNS, Math.ceil(report.instructions / width));
  const points = [...sizes, sizes.at(-1) ?? 0].map((size, i): Point => [
    Math.min(i * width, report.instructions),
    size,
  ]);
  const memory: Line = { name: 'Frames', points: points.map(([at]) => [at, frames]) };
  const sets = [
    { name: 'Working set', points },
    ...(frames <= 4 * Math.max(...sizes) ? [memory] : []),
  ];
  const scanned = [{ name: '', points: rate(report, width, profile.framesScanned) }];
  const hasTraps = report.faults.useBit + report.faults.dirtyBit > 0;
  const { handTurns } = report.policy;
  return section(
    'Faults, working set and the hand',
    draw(
      'Fault rate',
      'Faults / 1,000 instr.',
      faults,
      `Major faults wait for a disk read.${hasTraps ? ' Traps that only emulate a bit are left out.' : ''}`,
    ),
    draw(
      'Working set',
      'Pages',
      sets,
      `The pages that each process referenced in the last ${plural(WINDOW_COLUMNS * width, 'instruction')}, ` +
        `added together. Memory has ${plural(frames, 'frame')}.`,
    ),
    report.paging.framesScanned === 0
      ? paragraph('The policy never had to look for a victim.')
      : draw(
          'Hand speed',
          'Frames / 1,000 instr.',
          scanned,
          handTurns === undefined
            ? 'Frames looked at in the search for victims. This policy has no hand.'
            : `The speed of the hand, which made ${formatNumber(handTurns)} turns. ` +
                'A fast hand means that memory is too small.',
        ),
  );
}

function referencesOf({ fetch, load, store }: PageUse): number {
  return fetch + load + store;
}

export function referencesSection(report: Report, profile: PageProfile): Html {
  const pages = profile.pages();
  const rows = rowsOf(report, pages);
  const totals = rows.map((row) => row.pages.reduce((sum, page) => sum + referencesOf(page), 0));
  const chart = barChart({
    title: 'References by page',
    height: 220,
    x: { name: 'Page', categories: rows.map(({ name }) => name) },
    // The axis starts below 1 so that a single reference has a bar.
    y: {
      name: 'References',
      log: 10,
      min: 0.1,
      format: (n) => (n < 1 ? '' : formatCount(n)),
    },
    groups: [{ name: '', values: totals.map((total) => total || null) }],
  });
  const busiest = pages
    .sort((a, b) => referencesOf(b) - referencesOf(a))
    .slice(0, BUSIEST_PAGES)
    .map((page) => [
      pageName(report, page),
      ...[page.fetch, page.load, page.store, page.faults].map(formatCount),
    ]);
  return section(
    'References by page',
    figure(chart, rowNote(rows, 'bar')),
    table([['Busiest pages', 'Fetches', 'Loads', 'Stores', 'Faults'], ...busiest]),
  );
}
