import { availableParallelism } from 'node:os';
import { chosen, type Dimension, type Point, pointsOf } from '../../analysis/sweep/plan.js';
import { type Outcome, rowOf, type Sweep, type SweepRow } from '../../analysis/sweep/rows.js';
import { chartObstacle } from '../../report/sweep/layout.js';
import { parseMetrics } from '../../report/sweep/metrics.js';
import { sweepCsv, sweepRows, variedValues } from '../../report/sweep/table.js';
import { alignColumns, printable } from '../../report/tabular.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount, formatTime, plural } from '../../support/format.js';
import type { Config } from '../../system/settings/table.js';
import type { Output } from '../host/files.js';
import { commandLine, ReportFiles } from '../host/report-files.js';
import { dimensionsOf, SweepJobs } from './jobs.js';
import { INTERRUPTED, SweepPool } from './pool.js';
import type { SweepFlags } from './flags.js';

const MOST_WORKERS = 256;
/** How often progress is shown: on a terminal, and in a log. */
const PROGRESS_MS = { terminal: 100, log: 10_000 };

function workersOf({ workers }: SweepFlags): number {
  if (workers === undefined) return availableParallelism();
  const count = Number(workers);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_WORKERS) return count;
  throw new PagewalkError('usage', `--workers must be a whole number from 1 to ${MOST_WORKERS}`);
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
  const workers = Math.max(1, Math.min(workersOf(flags), points.length));
  const obstacle = flags.svg !== undefined && chartObstacle(dimensions);
  if (obstacle) throw new PagewalkError('usage', `--svg: ${obstacle}`);
  const jobs = new SweepJobs(paths, flags, dimensions);
  const files = new ReportFiles(flags, await jobs.prepare(points));

  const results = new Results(dimensions, points, files.stream('json'));
  const pool = new SweepPool(workers, flags.timeout);
  const advance = flags.quiet ? undefined : progress(points.length);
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
