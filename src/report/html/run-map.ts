/** The sections of a run's page that show which pages it used. */
import { groups, type PageProfile, type PageUse, Seen } from '../../analysis/profile/pages.js';
import { formatCount, hex, plural } from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { barChart } from '../charts/bars.js';
import { type Block, type Lane, laneChart, LOWEST_LANE } from '../charts/lanes.js';
import { COLOURS, GREY, shortCount } from '../charts/render.js';
import { clip } from '../run/labels.js';
import { figure, type Html, paragraph, section, table } from './markup.js';
import { overTime } from './run-pressure.js';
import { laneName } from './run-timeline.js';

const MOST_ROWS = 140;
const MOST_BARS = 100;
const MAP_HEIGHT = 400;
const TALLEST_ROW = 18;
const LONGEST_NAME = 12;
const BUSIEST_PAGES = 8;

function chunks<T>(items: readonly T[], size: number): T[][] {
  const count = Math.ceil(items.length / size);
  return Array.from({ length: count }, (_, i) => items.slice(i * size, (i + 1) * size));
}

function sizeNote(shape: string, size: number, how = ''): string {
  return `Each ${shape} is ${size > 1 ? `${how}up to ${plural(size, 'page')}` : 'a page'}; untouched pages are left out.`;
}

/** A lane of the map. Its rows rise by address, and none holds pages of two kinds of region. */
interface Band extends Lane {
  readonly rows: readonly (readonly PageUse[])[];
}

/** A band for each process, or with one process for each kind of region, the highest on top. */
function bandsOf(pages: readonly PageUse[], size: number, several: boolean): Band[] {
  const nameOf = ({ pid, region }: PageUse): string => (several ? laneName(pid) : region);
  const bands = groups(pages, nameOf).map((own) => ({
    name: clip(nameOf(own[0]).replace(/.*\//, ''), LONGEST_NAME),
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
  const caption = `Addresses rise within each band, and waits take no room. ${sizeNote('row', size)}`;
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

/** A page, as every use that was made of it. */
type Uses = readonly PageUse[];

/** Bars in the order of their addresses, which never mix two owners or two kinds of region. */
function referencesChart(pages: readonly Uses[], several: boolean): Html {
  const size = Math.ceil(pages.length / MOST_BARS);
  const ownerOf = (uses: Uses): string => (uses.length > 1 ? 'shared' : laneName(uses[0].pid));
  const bars = groups(pages, ownerOf).flatMap((own) =>
    groups(own, ([{ region }]) => region).flatMap((some, group) =>
      chunks(some, size).map((bar, i) => ({
        name: i > 0 ? '' : !several ? hex(bar[0][0].address) : group > 0 ? '' : ownerOf(bar[0]),
        region: bar[0][0].region,
        references: referencesOf(bar.flat()) / bar.length || null,
      })),
    ),
  );
  const chart = barChart({
    title: 'References by page',
    height: 220,
    x: { name: 'Page', categories: bars.map(({ name }) => name), sparse: true },
    // The axis starts below 1 so that a single reference has a bar.
    y: { name: 'References', log: 10, min: 0.1, format: (n) => (n < 1 ? '' : shortCount(n)) },
    exclusive: true,
    groups: groups(bars, ({ region }) => region).map(([{ region: name }]) => ({
      name,
      values: bars.map(({ region, references }) => (region === name ? references : null)),
    })),
  });
  return figure(chart, sizeNote('bar', size, 'the mean of '));
}

function usersOf(pages: readonly Uses[]): string {
  const { size } = new Set(pages.flat().map(({ pid }) => pid));
  if (size === 1) return `pid ${pages[0][0].pid}`;
  const how =
    pages.length === 1 ? 'shared by' : pages.length === size ? 'one in each of' : 'copies in';
  return `${how} ${formatCount(size)} processes`;
}

/** One row for an address of a program, however many processes run it. */
function busiestPages({ processes }: Report, pages: readonly Uses[]): Html {
  const several = processes.length > 1;
  const names = new Map(processes.map(({ pid, name }) => [pid, name]));
  const rows = groups(pages, ([{ pid, address }]) => `${address} ${names.get(pid)}`)
    .sort((a, b) => referencesOf(b.flat()) - referencesOf(a.flat()))
    .slice(0, BUSIEST_PAGES)
    .map((alike) => [
      hex(alike[0][0].address),
      alike[0][0].region,
      ...(several ? [usersOf(alike)] : []),
      ...(['fetch', 'load', 'store', 'faults'] as const).map((key) =>
        formatCount(total(alike.flat(), (use) => use[key])),
      ),
    ]);
  const heading = ['Busiest pages', 'Region', ...(several ? ['Whose'] : [])];
  return table([[...heading, 'Fetches', 'Loads', 'Stores', 'Faults'], ...rows]);
}

export function referencesSection(report: Report, profile: PageProfile): Html {
  // Shared pages come last.
  const pages = profile.distinctPages().sort((a, b) => Number(a.length > 1) - Number(b.length > 1));
  return section(
    'References by page',
    referencesChart(pages, report.processes.length > 1),
    busiestPages(report, pages),
  );
}
