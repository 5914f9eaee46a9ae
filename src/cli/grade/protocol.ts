/** What the grader and a worker say to each other. A worker is never told what is expected. */
import type { SubmissionKind } from '../../analysis/grading/assignment.js';
import type { Report } from '../../system/report.js';
import type { Config } from '../../system/settings/table.js';
import type { GradeFlags } from './flags.js';

/** The descriptor on which a worker says that it passed its limit of memory. */
export const MEMORY_ALARM = 4;

/** All of a case that it takes to run it. */
export interface Trial {
  readonly flags: GradeFlags;
  readonly settings: Config;
  readonly program: readonly string[];
  readonly input: string;
  /** Whether the case bounds a slowdown, which may take a second run to measure. */
  readonly needsSlowdown: boolean;
  /** The same for all trials that can share one loaded program. */
  readonly build: string;
}

/** A worker's first message. */
export interface Briefing {
  readonly kind: SubmissionKind;
  readonly submissions: readonly string[];
  readonly trials: readonly Trial[];
  /** In milliseconds, for each run. */
  readonly timeout: number;
  /** In bytes. */
  readonly memory: number;
}

/** `run` runs what the last `load` made. */
export interface Request {
  readonly step: 'load' | 'run';
  readonly submission: string;
  /** An index into the briefing's trials. */
  readonly trial: number;
}

export interface Reply {
  readonly error?: string;
  readonly report?: Report;
  /** The bytes that the worker holds now. */
  readonly holds: number;
}
