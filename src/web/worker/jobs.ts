/** The work behind the reference-string and comparison tabs. */
import { readTrace } from '../../analysis/formats/reader.js';
import { expandList } from '../../analysis/sweep/ranges.js';
import {
  Experiment,
  MAX_TABLE_FRAMES,
  MAX_TABLE_REFERENCES,
} from '../../analysis/trace/experiment.js';
import { generateTrace, GENERATORS } from '../../analysis/trace/generators.js';
import { latenciesOf } from '../../analysis/trace/results.js';
import { formatDiagnostic } from '../../assembler/assemble.js';
import { assembleWorkspace, runOptionsOf } from '../../debugger/workspace-machine.js';
import { MMU_MODES } from '../../machine/config.js';
import { parsePolicy } from '../../policies/registry.js';
import { comparisonRows } from '../../report/run/compare.js';
import { endingMessages } from '../../report/run/endings.js';
import type { Rows } from '../../report/tabular.js';
import { traceChart } from '../../report/trace/charts.js';
import { type Grid, gridOf } from '../../report/trace/grid.js';
import { resultRows, traceNotes, traceSize } from '../../report/trace/summary.js';
import { PagewalkError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { resolveSettings } from '../../system/settings/resolve.js';
import { System } from '../../system/system.js';
import { type Figures, figuresOf } from './figures.js';
import type { Job } from './protocol.js';

const MOST_SIZES = 1000;
const MOST_POLICIES = 16;
/** Where a comparison stops, unless the settings name a limit. */
const COMPARED_INSTRUCTIONS = 500_000_000;
const PROGRESS_INTERVAL = 200;

export interface TraceAnswer {
  readonly size: string;
  /** SVG. */
  readonly chart: string;
  readonly notes: readonly string[];
  readonly sizes: readonly number[];
  /** The size that `results` and `grids` are for. There are no grids for a long trace. */
  readonly tableFrames: number;
  readonly results: Rows;
  readonly grids: readonly Grid[];
}

export interface Comparison {
  readonly rows: Rows;
  readonly figures: readonly Figures[];
  readonly notes: readonly string[];
}

export function answerTrace({
  question,
  settings,
  tableFrames: wanted,
}: Job & { type: 'trace' }): TraceAnswer {
  const config = resolveSettings(settings);
  const labels = expandList(question.policies, { name: 'Policies', most: MOST_POLICIES });
  const policies = labels.map((label) => ({ label, definition: parsePolicy(label) }));
  const sizes = expandList(question.frames, { name: 'Frames', most: MOST_SIZES }).map(Number);
  const text = question.references.trim();
  const isRecipe = GENERATORS.some(({ name }) => text.split(':')[0].toLowerCase() === name);
  const replay = (frames: number[]): Experiment => {
    const sink = new Experiment({ policies, frames, seed: config.seed });
    if (isRecipe) generateTrace(text, config.seed, sink);
    else readTrace(question.references, { sink, name: 'References' });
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
    chart: traceChart(report, 'faults'),
    // Advice about flags is for the command line.
    notes: notes.filter((note) => !note.includes('--')),
    sizes,
    tableFrames,
    results: resultRows({ results: report.results.filter(({ frames }) => frames === tableFrames) }),
    grids: one?.tables().map((table) => gridOf(table)) ?? [],
  };
}

export function compareModes(
  { workspace, input }: Job & { type: 'compare' },
  tell: (progress: string) => void,
): Comparison {
  const { image, diagnostics } = assembleWorkspace(workspace);
  if (!image)
    throw new PagewalkError(
      'data',
      formatDiagnostic(diagnostics.find(({ severity }) => severity === 'error') ?? diagnostics[0]),
    );
  const config = resolveSettings(workspace.settings);
  const { instructions } = config.limits;
  const limits = {
    ...config.limits,
    instructions: instructions === 'none' ? COMPARED_INSTRUCTIONS : instructions,
  };
  const reports = MMU_MODES.map((mmu): Report => {
    const system = new System(image, {
      ...runOptionsOf(workspace),
      settings: { ...config, limits, mmu },
      input,
    });
    for (let told = performance.now(); system.runSlice() === 'ready';) {
      if (performance.now() - told < PROGRESS_INTERVAL) continue;
      tell(`Running on ${mmu}: ${plural(system.instructions, 'instruction')}`);
      told = performance.now();
    }
    return system.report();
  });
  return {
    rows: comparisonRows(reports),
    figures: reports.map(figuresOf),
    notes: [...new Set(reports.flatMap(endingMessages))],
  };
}
