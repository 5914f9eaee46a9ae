import { availableParallelism } from 'node:os';
import { chosen, type Point, pointsOf } from '../../analysis/sweep/plan.js';
import { type Outcome, rowOf, type Sweep, type SweepRow } from '../../analysis/sweep/rows.js';
import { chartObstacle } from '../../report/sweep/layout.js';
import { parseMetrics } from '../../report/sweep/metrics.js';
import { sweepCsv, sweepRows, variedValues } from '../../report/sweep/table.js';
import { alignColumns } from '../../report/tabular.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount, formatTime, plural } from '../../support/format.js';
import type { Config } from '../../system/settings/table.js';
import { commandLine, ReportFiles } from '../report-files.js';
import { dimensionsOf, SweepJobs } from '../sweep-jobs.js';
import { failure, SweepPool } from '../sweep-pool.js';
import type { SweepFlags } from './sweep.js';

const MOST_WORKERS = 256;
/** How often progress is shown: on a terminal, and in a log. */
const PROGRESS_MS = { terminal: 100, log: 10_000 };

function workersOf({ workers }: SweepFlags): number {
  if (workers === undefined) return availableParallelism();
  const count = Number(workers);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_WORKERS) return count;
  throw new PagewalkError('usage', `--workers must be a whole number from 1 to ${MOST_WORKERS}`);
}

function timeoutOf({ timeout }: SweepFlags): number | undefined {
  if (timeout === undefined) return undefined;
  if (Number(timeout) > 0) return Number(timeout) * 1000;
  throw new PagewalkError('usage', '--timeout must be a number of seconds');
}

/** Returns a function to call as each run ends. */
function progress(total: number): () => void {
  const { isTTY } = process.stderr;
  const started = performance.now();
  let [done, shown] = [0, started];
  return () => {
    const now = performance.now();
    if (++done === total && isTTY) process.stderr.write('\r\x1b[K');
    if (done === total || now - shown < (isTTY ? PROGRESS_MS.terminal : PROGRESS_MS.log)) return;
    shown = now;
    const left = formatTime(Math.ceil(((now - started) * (total - done)) / done / 1000) * 1e9);
    const text = `${formatCount(done)} of ${plural(total, 'run')} done, about ${left} left`;
    process.stderr.write(isTTY ? `\r${text}\x1b[K` : `${text}\n`);
  };
}

/** Makes up to `workers` runs at once, and hands over their outcomes in the order of `points`. */
async function runAll(
  points: readonly Point[],
  workers: number,
  run: (point: Point) => Promise<Outcome>,
  take: (point: Point, outcome: Outcome) => void,
): Promise<void> {
  const early = new Map<number, Outcome>();
  let [started, taken] = [0, 0];
  const work = async (): Promise<void> => {
    while (started < points.length) {
      const index = started++;
      early.set(index, await run(points[index]));
      for (let next; (next = early.get(taken)); early.delete(taken++)) take(points[taken], next);
    }
  };
  await Promise.all(Array.from({ length: workers }, work));
}

export async function sweep(paths: readonly string[], flags: SweepFlags): Promise<void> {
  const dimensions = dimensionsOf(flags);
  const points = pointsOf(dimensions, flags.shard);
  const metrics = parseMetrics(flags.metric);
  const workers = Math.min(workersOf(flags), points.length);
  const timeoutMs = timeoutOf(flags);
  const obstacle = flags.svg !== undefined && chartObstacle(dimensions);
  if (obstacle) throw new PagewalkError('usage', `--svg: ${obstacle}`);
  const jobs = new SweepJobs(paths, flags, dimensions);
  const files = new ReportFiles(flags, await jobs.prepare(points));

  // Reports go out as they come, since together they may be large.
  const json = files.stream('json');
  const listed = points.map((point) => ({
    run: point.run,
    values: variedValues(dimensions, point),
  }));
  json?.write(`{"version":1,\n"points":${JSON.stringify(listed)},\n"runs":[`);
  const rows: SweepRow[] = [];
  let config: Config | undefined;
  const take = (point: Point, outcome: Outcome): void => {
    const failed = 'error' in outcome;
    const entry = failed
      ? { ...outcome, config: chosen(dimensions, point, 'setting', 'value') }
      : outcome;
    json?.write(`${rows.length > 0 ? ',' : ''}\n${JSON.stringify(entry)}`);
    rows.push(rowOf(point, outcome));
    if (!failed) config ??= outcome.config;
  };
  const pool = new SweepPool(Math.max(workers, 1));
  const advance = flags.quiet ? undefined : progress(points.length);
  const run = (point: Point): Promise<Outcome> =>
    jobs
      .jobAt(point)
      .then((job) => pool.run({ ...job, timeoutMs }))
      .catch(failure)
      .finally(advance);
  await runAll(points, workers, run, take).finally(() => pool.close());

  const result: Sweep = { dimensions, rows };
  await files.write('json', () => '\n]}\n');
  await files.write('csv', () => sweepCsv(result));
  await files.write('svg', async () => {
    const { sweepChart } = await import('../../report/sweep/chart.js');
    return sweepChart(result, metrics[0], true);
  });
  await files.write('html', async () => {
    const { sweepPage } = await import('../../report/html/sweep-page.js');
    return sweepPage({ ...result, program: paths[0], metrics, config, commandLine: commandLine() });
  });
  if (files.showsText) process.stdout.write(alignColumns(sweepRows(result, metrics)));
  reportFailures(rows);
}

/** A sweep succeeds if any run gave a report. */
function reportFailures(rows: readonly SweepRow[]): void {
  const failed = rows.filter(({ status }) => status === 'failed');
  if (failed.length === 0) return;
  const share = `${formatCount(failed.length)} of ${plural(rows.length, 'run')}`;
  process.stderr.write(`pagewalk: ${share} failed; run ${failed[0].run}: ${failed[0].note}\n`);
  if (failed.length === rows.length) process.exitCode = failed[0].exitCode;
}
