/** Work that is done in one go, in a worker that the page ends if it loses interest. */
import { compareModes, writeReport } from './run-jobs.js';
import { timeChart } from './time-chart.js';
import { answerTrace } from './trace-job.js';

export const JOBS = { trace: answerTrace, compare: compareModes, report: writeReport, timeChart };

export type JobName = keyof typeof JOBS;
export type Question<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type Answer<Name extends JobName> = ReturnType<(typeof JOBS)[Name]>;
