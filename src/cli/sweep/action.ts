import { chosen, type Dimension, type Point, pointsOf } from '../../analysis/sweep/plan.js';
import { type Outcome, rowOf, type Sweep, type SweepRow } from '../../analysis/sweep/rows.js';
import { chartObstacle } from '../../report/sweep/layout.js';
import { parseMetrics } from '../../report/sweep/metrics.js';
import { sweepCsv, sweepRows, variedValues } from '../../report/sweep/table.js';
import { alignColumns, printable } from '../../report/tabular.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount, plural } from '../../support/format.js';
import type { Config } from '../../system/settings/table.js';
import { progress, runAll, workersFor } from '../host/batch.js';
import type { Output } from '../host/files.js';
import { commandLine, ReportFiles } from '../host/report-files.js';
import { dimensionsOf, SweepJobs } from './jobs.js';
import { INTERRUPTED, SweepPool } from './pool.js';
import type { SweepFlags } from './flags.js';

/** Gathers the rows. Reports go to the JSON as they come, since together they may be large. */
class Results implements Sweep {
  readonly rows: SweepRow[] = [];
  config?: Config;

  constructor(
    readonly dimensions: readonly Dimension[],
    points: readonly Point[],
    private readonly json?: Output,
  ) {
    const listed = points.map((point) => ({
      run: point.run,
      values: variedValues(dimensions, point),
    }));
    json?.write(`{"version":1,\n"points":${JSON.stringify(listed)},\n"runs":[`);
  }

  add(point: Point, outcome: Outcome): void {
    const failed = 'error' in outcome;
    const entry = failed
      ? { ...outcome, config: chosen(this.dimensions, point, 'setting', 'value') }
      : outcome;
    this.json?.write(`${this.rows.length > 0 ? ',' : ''}\n${JSON.stringify(entry)}`);
    this.rows.push(rowOf(point, outcome));
    if (!failed) this.config ??= outcome.config;
  }

  /** The rest of the JSON. */
  end(): string {
    return '\n]}\n';
  }
}

export async function sweep(paths: readonly string[], flags: SweepFlags): Promise<void> {
  const dimensions = dimensionsOf(flags);
  const points = pointsOf(dimensions, flags.shard);
  const metrics = parseMetrics(flags.metric);
  const workers = workersFor(points.length, flags.workers);
  const obstacle = flags.svg !== undefined && chartObstacle(dimensions);
  if (obstacle) throw new PagewalkError('usage', `--svg: ${obstacle}`);
  const jobs = new SweepJobs(paths, flags, dimensions);
  const files = new ReportFiles(flags, await jobs.prepare(points));

  const results = new Results(dimensions, points, files.stream('json'));
  const pool = new SweepPool(workers, flags.timeout);
  const advance = flags.quiet ? undefined : progress(points.length, 'run');
  await runAll(
    points,
    workers,
    (point) => pool.run(() => jobs.jobAt(point)).finally(advance),
    (point, outcome) => results.add(point, outcome),
  ).finally(() => pool.close());

  await files.write('json', () => results.end());
  await files.write('csv', () => sweepCsv(results));
  await files.write('svg', async () => {
    const { sweepChart } = await import('../../report/sweep/chart.js');
    return sweepChart(results, metrics[0], true);
  });
  await files.write('html', async () => {
    const { sweepPage } = await import('../../report/html/sweep-page.js');
    return sweepPage({ ...results, program: paths[0], metrics, commandLine: commandLine() });
  });
  if (files.showsText) process.stdout.write(alignColumns(sweepRows(results, metrics)));
  reportFailures(results.rows);
}

/** A sweep succeeds if it was not interrupted and any run gave a report. */
function reportFailures(rows: readonly SweepRow[]): void {
  const failed = rows.filter(({ status }) => status === 'failed');
  if (failed.length === 0) return;
  const share = `${formatCount(failed.length)} of ${plural(rows.length, 'run')}`;
  const [{ run, note, exitCode }] = failed;
  process.stderr.write(`pagewalk: ${share} failed; run ${run}: ${printable(note)}\n`);
  if (failed.some((row) => row.exitCode === INTERRUPTED.exitCode))
    process.exitCode = INTERRUPTED.exitCode;
  else if (failed.length === rows.length) process.exitCode = exitCode;
}
