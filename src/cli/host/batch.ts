/** What `sweep` and `grade` share: many jobs on several workers, with progress. */
import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import { PagewalkError } from '../../support/errors.js';
import { formatCount, formatTime, plural } from '../../support/format.js';
import { packagePath } from './package-path.js';

const MOST_WORKERS = 256;
/** How often progress is shown: on a terminal, and in a log. */
const PROGRESS_MS = { terminal: 100, log: 10_000 };

/** How many workers to give `jobs` jobs. `typed` is the value of `--workers`. */
export function workersFor(jobs: number, typed: string | undefined): number {
  const count =
    typed === undefined ? Math.min(availableParallelism(), MOST_WORKERS) : Number(typed);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_WORKERS)
    return Math.max(1, Math.min(count, jobs));
  throw new PagewalkError('usage', `--workers must be a whole number from 1 to ${MOST_WORKERS}`);
}

/** Returns a function to call as each job ends. */
export function progress(total: number, noun: string): () => void {
  const { isTTY } = process.stderr;
  const started = performance.now();
  let [done, shown] = [0, started];
  return () => {
    const now = performance.now();
    if (++done === total && isTTY) process.stderr.write('\r\x1b[K');
    if (done === total || now - shown < (isTTY ? PROGRESS_MS.terminal : PROGRESS_MS.log)) return;
    shown = now;
    const left = formatTime(Math.ceil(((now - started) * (total - done)) / done / 1000) * 1e9);
    const text = `${formatCount(done)} of ${plural(total, noun)} done, about ${left} left`;
    process.stderr.write(isTTY ? `\r${text}\x1b[K` : `${text}\n`);
  };
}

/** Does up to `workers` jobs at once, and hands over their outcomes in the order of `jobs`. */
export async function runAll<Job, Outcome extends object>(
  jobs: readonly Job[],
  workers: number,
  run: (job: Job, worker: number) => Promise<Outcome>,
  take: (job: Job, outcome: Outcome) => void,
): Promise<void> {
  const early = new Map<number, Outcome>();
  let [started, taken] = [0, 0];
  const work = async (_: unknown, worker: number): Promise<void> => {
    while (started < jobs.length) {
      const index = started++;
      early.set(index, await run(jobs[index], worker));
      for (let next; (next = early.get(taken)); early.delete(taken++)) take(jobs[taken], next);
    }
  };
  await Promise.all(Array.from({ length: workers }, work));
}

/**
 * How to start the worker `name`, which is beside the module at `url`: as TypeScript in the source,
 * and as JavaScript in dist/.
 */
export function workerBeside(url: string, name: string): { file: URL; execArgv?: string[] } {
  const extension = extname(url);
  return {
    file: new URL(`./${name}${extension}`, url),
    execArgv: extension === '.ts' ? ['--import', typeScriptLoader()] : undefined,
  };
}

/** A worker does not inherit its parent's way of loading TypeScript. */
function typeScriptLoader(): string {
  const api = JSON.stringify(import.meta.resolve('tsx/esm/api'));
  const options = JSON.stringify({ tsconfig: packagePath('tsconfig.json') });
  const script = `(await import(${api})).register(${options})`;
  return `data:text/javascript,${encodeURIComponent(script)}`;
}
