/** Jobs that run a program from start to end. */
import { RunProfile } from '../../analysis/profile/profile.js';
import { withHandler, type Workspace } from '../../debugger/workspace.js';
import { MMU_MODES } from '../../machine/config.js';
import { runPage } from '../../report/html/run-page.js';
import { comparisonRows } from '../../report/run/compare.js';
import { endingMessages } from '../../report/run/endings.js';
import { formatReport } from '../../report/run/text.js';
import type { Rows } from '../../report/tabular.js';
import { PagewalkError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { resolveSettings } from '../../system/settings/resolve.js';
import { System } from '../../system/system.js';
import { commandLineOf } from '../state/command-line.js';
import { type Figures, figuresOf } from './figures.js';
import { build } from './program.js';

/** Where such a run stops, unless the settings name a limit. */
const MOST_INSTRUCTIONS = 500_000_000;
const PROGRESS_INTERVAL = 200;

export interface WholeRun {
  readonly workspace: Workspace;
  /** What has been typed so far, which is then all that there is. */
  readonly input: string;
}

export type Tell = (progress: string) => void;

export interface Comparison {
  readonly names: readonly string[];
  readonly rows: Rows;
  readonly figures: readonly Figures[];
  readonly notes: readonly string[];
}

export type ReportFormat = 'html' | 'txt' | 'json';

/** `changes` are settings in place of the workspace's. */
export function systemFor({ workspace, input }: WholeRun, changes: object = {}): System {
  const config = resolveSettings(workspace.settings);
  const { instructions } = config.limits;
  const limits = {
    ...config.limits,
    instructions: instructions === 'none' ? MOST_INSTRUCTIONS : instructions,
  };
  const settings = { ...config, limits, ...changes };
  const [image, options] = build(workspace);
  return new System(image, { ...options, settings, input });
}

export function runToEnd(system: System, tell: Tell): Report {
  for (let told = performance.now(); system.runSlice() === 'ready';) {
    if (performance.now() - told < PROGRESS_INTERVAL) continue;
    tell(`Running on ${system.config.mmu}: ${plural(system.instructions, 'instruction')}`);
    told = performance.now();
  }
  return system.report();
}

/** The three MMUs, and then each handler among the files. One with a slip gets only a note. */
export function compareModes({ workspace, input }: WholeRun, tell: Tell): Comparison {
  const runWith = (handler: string | undefined, changes?: object): Report => {
    const own = { ...workspace, ...withHandler(workspace, handler) };
    return runToEnd(systemFor({ workspace: own, input }, changes), tell);
  };
  const reports = MMU_MODES.map((mmu) => runWith(undefined, { mmu }));
  const names: string[] = [...MMU_MODES];
  const slips: string[] = [];
  for (const { name } of workspace.files.filter(({ role }) => role === 'handler')) {
    try {
      reports.push(runWith(name));
      names.push(name);
    } catch (thrown) {
      if (!(thrown instanceof PagewalkError)) throw thrown;
      slips.push(thrown.message);
    }
  }
  const warnings = reports.flatMap(({ warnings }) => warnings);
  return {
    names,
    rows: comparisonRows(reports).with(0, ['', ...names]),
    figures: reports.map(figuresOf),
    notes: [...new Set([...slips, ...reports.flatMap(endingMessages), ...warnings])],
  };
}

/** What `pagewalk run` prints, or writes for `--html` or `--json`. */
export function writeReport(run: WholeRun & { format: ReportFormat }, tell: Tell): string {
  const system = systemFor(run);
  const profile = run.format === 'html' ? new RunProfile(system) : undefined;
  const report = runToEnd(system, tell);
  profile?.finish();
  if (profile) return runPage(report, profile, commandLineOf(run.workspace));
  if (run.format === 'json') return `${JSON.stringify(report, null, 2)}\n`;
  return [...endingMessages(report), formatReport(report)].join('\n');
}
