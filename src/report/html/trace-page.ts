import { rises, type TraceReport } from '../../analysis/trace/results.js';
import { formatCount, formatPercent, formatTime } from '../../support/format.js';
import { thinned } from '../charts/lines.js';
import { traceChart, workingSetChart } from '../trace/charts.js';
import { type Grid, keyText, marked, type Row, splitGrid } from '../trace/grid.js';
import { byPolicy, distinctResults, noticeText, resultRows } from '../trace/summary.js';
import { type TraceDescription, traceNotes, workingSetSummary } from '../trace/summary.js';
import { command, facts, figure, type Html, markup, paragraph, section, table } from './markup.js';
import { page } from './page.js';

const MOST_SIZES_LISTED = 16;
/** About how many characters, padding included, fit across a printed page. */
const TABLE_WIDTH = 80;

export interface TracePage extends TraceDescription {
  readonly report: TraceReport;
  readonly grids: readonly Grid[];
  readonly commandLine: string;
}

export function tracePage(trace: TracePage): string {
  const { report, grids } = trace;
  const { workingSet } = report;
  const notes = traceNotes(report, trace);
  return page(
    'Page replacement on a trace',
    trace.source,
    (trace.notices ?? []).map((notice) => paragraph(noticeText(notice))),
    facts('headline', [
      ['References', formatCount(report.references)],
      ['Distinct pages', formatCount(report.pages)],
      ['Writes', formatPercent(report.writes / report.references)],
      ['Hit time', formatTime(report.hitNs)],
      ['Fault time', formatTime(report.faultNs)],
    ]),
    report.results.length > 1 && charts(report),
    section('Results', notes.map(paragraph), results(report)),
    workingSet &&
      section(
        'Working set',
        figure(workingSetChart(workingSet), `${workingSetSummary(workingSet)}.`),
      ),
    grids.length > 0 && section('Reference by reference', grids.map(stepTable)),
    section('To reproduce this', command(trace.commandLine)),
  );
}

/** Blank tables with none of the answers. */
export function exercisePage(grids: readonly Grid[]): string {
  const task = 'Fill in the frames after each reference, and mark every fault and its victim.';
  return page('Page replacement exercise', task, grids.map(stepTable));
}

function charts(report: TraceReport): Html[] {
  const sections = [section('Faults', figure(traceChart(report, 'faults')))];
  if (report.writes > 0) {
    sections.push(section('Write-backs', figure(traceChart(report, 'writeBacks'))));
  }
  const caption = 'The mean time of a reference, with its share of the faults and write-backs.';
  const access = figure(traceChart(report, 'effectiveAccessNs'), caption);
  return [...sections, section('Effective access time', access)];
}

function results(report: TraceReport): Html {
  const curves = [...byPolicy(report).values()].map(distinctResults);
  const anomalies = new Set(rises(report.results));
  const shown = curves.flatMap((curve) => {
    const kept = new Set([curve, rises(curve)].flatMap((all) => thinned(all, MOST_SIZES_LISTED)));
    return curve.filter((result) => kept.has(result));
  });
  const rows = table(resultRows({ results: shown }), (row) =>
    anomalies.has(shown[row]) ? 'marked' : '',
  );
  if (shown.length === curves.flat().length) return rows;
  return markup`${rows}<p class="aside">A sample of the sizes; --csv gives them all.</p>`;
}

function stepTable(grid: Grid): Html {
  const line = ({ label, cells }: Row): Html => {
    const drawn = cells.map((c) => markup`<td class="${c.loaded && 'loaded'}">${marked(c)}</td>`);
    return markup`<tr><th scope="row">${label}</th>${drawn}</tr>\n`;
  };
  const cells = [grid.references, ...grid.state].flatMap((row) => row.cells);
  const longest = cells.reduce((most, { text }) => Math.max(most, text.length), 2);
  const columns = Math.floor(TABLE_WIDTH / (longest + (grid.key.length > 0 ? 2 : 1)));
  const parts = splitGrid(grid, columns).map(({ references, frames, outcomes, state }) => {
    const head = references.cells.map(({ text }) => markup`<th scope="col">${text}</th>`);
    return markup`<div class="wide"><table class="steps">
<thead><tr><th scope="row">${references.label}</th>${head}</tr></thead>
<tbody>${frames.map(line)}</tbody><tbody>${outcomes.map(line)}</tbody>${state.length > 0 && markup`<tbody>${state.map(line)}</tbody>`}</table></div>`;
  });
  return markup`<h3>${grid.title}</h3>${parts}<p class="aside">${keyText(grid)}</p>`;
}
