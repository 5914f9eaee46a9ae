/** The work behind the reference-string tab. */
import type { Notice, ReadingOptions } from '../../analysis/formats/format.js';
import { readTrace, type TraceSource } from '../../analysis/formats/reader.js';
import { expandList } from '../../analysis/sweep/ranges.js';
import {
  Experiment,
  MAX_TABLE_FRAMES,
  MAX_TABLE_REFERENCES,
} from '../../analysis/trace/experiment.js';
import { generateTrace, GENERATORS } from '../../analysis/trace/generators.js';
import { latenciesOf } from '../../analysis/trace/results.js';
import { optionalValue, parseValue, readOptions } from '../../analysis/trace/typed-options.js';
import type { TraceQuestion, Workspace } from '../../debugger/workspace.js';
import { parseTracePolicy } from '../../policies/registry.js';
import type { Rows } from '../../report/tabular.js';
import { traceChart, workingSetChart } from '../../report/trace/charts.js';
import { type Grid, gridOf } from '../../report/trace/grid.js';
import { resultRows, traceNotes, traceSize } from '../../report/trace/summary.js';
import { PagewalkError } from '../../support/errors.js';
import { resolveSettings } from '../../system/settings/resolve.js';
import { pluginNamed } from './program.js';

const MOST_SIZES = 1000;
const MOST_POLICIES = 16;

export interface TraceAnswer {
  readonly size: string;
  /** What the text was taken for, and what was guessed. Missing for a generator's recipe. */
  readonly source?: { readonly description: string; readonly notices: readonly Notice[] };
  /** SVG. */
  readonly chart: string;
  readonly workingSetChart?: string;
  readonly notes: readonly string[];
  readonly sizes: readonly number[];
  /** The size that `results` and `grids` are for. There are no grids for a long trace. */
  readonly tableFrames: number;
  readonly results: Rows;
  readonly grids: readonly Grid[];
}

function readingOptions({ reading = {} }: TraceQuestion): ReadingOptions {
  if (reading.radix && reading.radix !== '10' && reading.radix !== '16')
    throw new PagewalkError('usage', '--radix must be 10 or 16');
  return {
    format: reading.format || undefined,
    columns: reading.columns || undefined,
    pageSize: optionalValue('--page-size', reading.pageSize || undefined),
    radix: reading.radix ? (Number(reading.radix) as 10 | 16) : undefined,
  };
}

export function answerTrace({
  workspace: { trace: question, settings, files },
  tableFrames: wanted,
}: {
  workspace: Workspace;
  /** The size to draw tables for. */
  tableFrames: number;
}): TraceAnswer {
  const config = resolveSettings(settings);
  const labels = expandList(question.policies, { name: 'Policies', most: MOST_POLICIES });
  const policies = labels.map((label) => ({
    label,
    definition: pluginNamed(label, files) ?? parseTracePolicy(label),
  }));
  const read = (typed: string): number => parseValue('--frames', typed);
  const sizes = expandList(question.frames, { name: 'Frames', most: MOST_SIZES, read }).map(read);
  const typed = Object.entries(question.replay ?? {}).filter(([, value]) => value);
  const options = readOptions(Object.fromEntries(typed));
  const text = question.references.trim();
  const isRecipe = GENERATORS.some(({ name }) => text.split(':')[0].toLowerCase() === name);
  let source: TraceSource | undefined;
  const replay = (frames: number[]): Experiment => {
    const sink = new Experiment({ ...options, policies, frames, seed: config.seed });
    if (isRecipe) generateTrace(text, config.seed, sink);
    else
      source = readTrace(question.references, {
        ...readingOptions(question),
        sink,
        name: 'References',
      });
    return sink;
  };
  const latencies = latenciesOf(config, config.pageSize);
  const all = replay(sizes);
  const report = all.finish(latencies);
  const tableFrames = sizes.includes(wanted) ? wanted : sizes[sizes.length >> 1];
  const isShort = report.references <= MAX_TABLE_REFERENCES && tableFrames <= MAX_TABLE_FRAMES;
  const one = isShort ? replay([tableFrames]) : undefined;
  one?.finish(latencies);
  const notes = traceNotes(report, { source: '', yardsticks: all.yardsticks() });
  return {
    size: traceSize(report),
    source,
    chart: traceChart(report, 'faults'),
    workingSetChart: report.workingSet && workingSetChart(report.workingSet),
    // Advice about flags is for the command line.
    notes: notes.filter((note) => !note.includes('--')),
    sizes,
    tableFrames,
    results: resultRows({
      results: report.results.filter(
        (each) => each.meanResident !== undefined || each.frames === tableFrames,
      ),
    }),
    grids: one?.tables().map((table) => gridOf(table)) ?? [],
  };
}
