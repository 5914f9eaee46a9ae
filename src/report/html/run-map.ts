/** The sections of a run's page that show which pages it used. */
import { groups, type PageProfile, type PageUse, Seen } from '../../analysis/profile/pages.js';
import { formatCount, hex, plural } from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { barChart } from '../charts/bars.js';
import { type Block, type Lane, laneChart, LOWEST_LANE } from '../charts/lanes.js';
import { COLOURS, GREY } from '../charts/render.js';
import { figure, type Html, paragraph, section, table } from './markup.js';
import { overTime } from './run-pressure.js';
import { laneName } from './run-timeline.js';

const MOST_ROWS = 140;
const MOST_BARS = 100;
const MAP_HEIGHT = 400;
const TALLEST_ROW = 18;
const BUSIEST_PAGES = 8;

function chunks<T>(items: readonly T[], size: number): T[][] {
  const count = Math.ceil(items.length / size);
  return Array.from({ length: count }, (_, i) => items.slice(i * size, (i + 1) * size));
}

function sizeNote(shape: string, size: number): string {
  return `Each ${shape} is ${size > 1 ? `up to ${plural(size, 'page')}` : 'a page'}; untouched pages are left out.`;
}

/** A lane of the map. Its rows rise by address, and none holds pages of two kinds of region. */
interface Band extends Lane {
  readonly rows: readonly (readonly PageUse[])[];
}

/** A band for each process, or with one process for each kind of region, the highest on top. */
function bandsOf(pages: readonly PageUse[], size: number, several: boolean): Band[] {
  const nameOf = ({ pid, region }: PageUse): string => (several ? laneName(pid) : region);
  const bands = groups(pages, nameOf).map((own) => ({
    name: nameOf(own[0]),
    detail: several ? plural(own.length, 'page') : hex(own[0].address),
    rows: groups(own, ({ region }) => region).flatMap((some) => chunks(some, size)),
  }));
  const rowHeight = Math.min(TALLEST_ROW, MAP_HEIGHT / bands.flatMap(({ rows }) => rows).length);
  return (several ? bands : bands.reverse()).map((band) => ({
    ...band,
    height: Math.max(LOWEST_LANE, Math.round(band.rows.length * rowHeight) + 5),
  }));
}

export function pageMapSection(report: Report, profile: PageProfile): Html {
  const pages = profile.pages();
  const size = Math.ceil(pages.length / MOST_ROWS);
  const lanes = bandsOf(pages, size, report.processes.length > 1);
  const { width } = profile.columns;
  const [referenced, faulted, major]: Block[][] = [[], [], []];
  lanes.forEach(({ rows }, lane) =>
    rows.forEach((row, index) => {
      const place = { lane, base: index / rows.length, height: 1 / rows.length };
      for (let column = 0; column * width <= report.instructions; column++) {
        const seen = row.reduce((flags, page) => flags | page.seen[column], 0);
        const layer = seen & Seen.majorFault ? major : seen & Seen.fault ? faulted : referenced;
        if (seen !== 0) layer.push({ ...place, start: column * width, end: (column + 1) * width });
      }
    }),
  );
  const chart = laneChart({
    ...overTime(report, profile),
    title: 'Pages against time, with faults marked',
    lanes,
    layers: [
      { name: 'Referenced', colour: GREY, blocks: referenced },
      { name: 'Fault with no read', colour: COLOURS.blue, blocks: faulted },
      { name: 'Major fault', colour: COLOURS.vermilion, blocks: major },
    ],
  });
  const caption = `Waits take no room on this time axis. Addresses rise within each band. ${sizeNote('row', size)}`;
  const warning = 'The run used too many pages to follow; only the first are shown.';
  return section(
    'Pages against time',
    figure(chart, caption),
    profile.incomplete && paragraph(warning),
  );
}

function total(uses: readonly PageUse[], of: (use: PageUse) => number): number {
  return uses.reduce((sum, use) => sum + of(use), 0);
}

function referencesOf(uses: readonly PageUse[]): number {
  return total(uses, ({ fetch, load, store }) => fetch + load + store);
}

/** Who used a page, given all its uses. */
function usersOf(uses: readonly PageUse[]): string {
  const { size } = new Set(uses.map(({ pid }) => pid));
  return size > 1 ? `${formatCount(size)} processes` : `pid ${uses[0].pid}`;
}

export function referencesSection(report: Report, profile: PageProfile): Html {
  const several = report.processes.length > 1;
  // Shared pages come first.
  const pages = profile.distinctPages().sort((a, b) => Number(b.length > 1) - Number(a.length > 1));
  const size = Math.ceil(pages.length / MOST_BARS);
  const bars = chunks(pages, size);
  const nameOf = (uses: readonly PageUse[]): string =>
    several ? (uses.length > 1 ? 'shared' : `pid ${uses[0].pid}`) : hex(uses[0].address);
  const chart = barChart({
    title: 'References by page',
    height: 220,
    x: { name: 'Page', categories: bars.map(([first]) => nameOf(first)) },
    // The axis starts below 1 so that a single reference has a bar.
    y: { name: 'References', log: 10, min: 0.1, format: (n) => (n < 1 ? '' : formatCount(n)) },
    groups: [{ name: '', values: bars.map((bar) => referencesOf(bar.flat()) || null) }],
  });
  const busiest = pages
    .sort((a, b) => referencesOf(b) - referencesOf(a))
    .slice(0, BUSIEST_PAGES)
    .map((uses) => [
      hex(uses[0].address),
      several ? `${uses[0].region} of ${usersOf(uses)}` : uses[0].region,
      ...(['fetch', 'load', 'store', 'faults'] as const).map((key) =>
        formatCount(total(uses, (use) => use[key])),
      ),
    ]);
  return section(
    'References by page',
    figure(chart, sizeNote('bar', size)),
    table([['Busiest pages', 'Region', 'Fetches', 'Loads', 'Stores', 'Faults'], ...busiest]),
  );
}
