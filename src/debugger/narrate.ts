/** A run's present and recent past in sentences. */
import type { SystemEvent } from '../kernel/ground/events.js';
import { contextOf, describeEvent } from '../report/explain/describe.js';
import { endingMessages } from '../report/run/endings.js';
import { plural } from '../support/format.js';
import type { Run } from './run.js';

/** One step of the daemon can evict hundreds of pages. */
const MOST_SENTENCES = 6;

export function describeEvents(run: Run, events: readonly SystemEvent[]): string[] {
  const context = contextOf(run.system);
  return events.map((event) => describeEvent(event, context));
}

/** What the hardware and the kernel did since the moment before. */
export function describeMoment(run: Run): string[] {
  const events = run.latestEvents;
  const sentences = describeEvents(run, events.slice(-MOST_SENTENCES));
  const untold = events.length - sentences.length;
  if (untold > 0) sentences.unshift(`After ${plural(untold, 'more step')}:`);
  if (run.running && !run.arriving) sentences.push('The CPU will now try the instruction again.');
  return sentences;
}

export function describeEnd(run: Run): string[] {
  if (run.failure) return [`The run cannot go on: ${run.failure.message}`];
  const report = run.system.report();
  const after = plural(report.instructions, 'instruction');
  return [
    ...endingMessages(report),
    `The run ended with status ${report.exitCode} after ${after}.`,
  ];
}
