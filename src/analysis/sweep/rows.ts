/** What a sweep keeps of each run. */
import { EXIT, messageOf, PagewalkError } from '../../support/errors.js';
import { nanosecondsIn } from '../../system/blueprint.js';
import type { Report } from '../../system/report.js';
import type { Dimension, Point } from './plan.js';

/** Stands in the JSON for a run that gave no report. */
export interface Failure {
  readonly version: 1;
  readonly error: string;
  /** What `pagewalk run` would have exited with. */
  readonly exitCode: number;
}

export function failureOf(error: unknown): Failure {
  if (error instanceof PagewalkError) {
    return { version: 1, error: error.message, exitCode: error.exitCode };
  }
  return { version: 1, error: `internal error: ${messageOf(error)}`, exitCode: EXIT.bug };
}

export type Outcome = Report | Failure;

export interface SweepRow extends Point {
  /** `killed` and `limit` runs have figures, but of less than the whole program. */
  readonly status: 'ok' | 'killed' | 'limit' | 'failed';
  /** Why it is not `ok`. */
  readonly note: string;
  readonly exitCode: number;
  /** The report's numbers by dotted name, and `timeNs`. Empty for a failed run. */
  readonly figures: Readonly<Record<string, number>>;
  /** A `rough` slowdown is not among the figures. */
  readonly slowdownBasis?: Report['slowdownBasis'];
}

export interface Sweep {
  readonly dimensions: readonly Dimension[];
  readonly rows: readonly SweepRow[];
}

/** Not figures of the run; or, for `host`, not the same from one run to the next. */
const LEFT_OUT = new Set(['version', 'exitCode', 'config', 'host']);

function numbersIn(group: object, prefix = ''): [string, number][] {
  return Object.entries(group).flatMap(([name, value]: [string, unknown]): [string, number][] => {
    if (LEFT_OUT.has(prefix + name) || Array.isArray(value)) return [];
    if (typeof value === 'number') return [[prefix + name, value]];
    return value instanceof Object ? numbersIn(value, `${prefix}${name}.`) : [];
  });
}

function verdict({ limit, processes }: Report): Pick<SweepRow, 'status' | 'note'> {
  if (limit) return { status: 'limit', note: limit };
  const killed = processes.find((process) => process.kill);
  if (killed) return { status: 'killed', note: `pid ${killed.pid}: ${killed.kill?.cause}` };
  return { status: 'ok', note: '' };
}

export function rowOf(point: Point, outcome: Outcome): SweepRow {
  const { exitCode } = outcome;
  if ('error' in outcome) {
    return {
      ...point,
      status: 'failed',
      note: outcome.error.split('\n')[0],
      exitCode,
      figures: {},
    };
  }
  const timeNs = nanosecondsIn(outcome.config, outcome.cycles.total);
  const { slowdownBasis } = outcome;
  const sound = numbersIn(outcome).filter(
    ([key]) => key !== 'slowdown' || slowdownBasis !== 'rough',
  );
  const figures = { timeNs, ...Object.fromEntries(sound) };
  return { ...point, ...verdict(outcome), exitCode, figures, slowdownBasis };
}
