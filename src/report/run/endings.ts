/** How processes and runs ended, when that was not by choice. */
import { formatCount, formatSize, hex, plural } from '../../support/format.js';
import { wholeFunction } from '../../system/places.js';
import type { Limit, ProcessReport, Report } from '../../system/report.js';
import { printable } from '../tabular.js';
import { clip, placeName } from './labels.js';

const MOST_KILLS_SHOWN = 5;

function killMessage({ pid, name, kill }: ProcessReport): string[] {
  if (!kill) return [];
  const { caller, library, source, symbol } = kill;
  const shown = caller?.source ?? source;
  const label = symbol || library ? placeName(kill) : 'at';
  const where = shown ? placeName(caller ?? kill) : `${name}: ${label} ${hex(kill.pc)}`;
  const inside =
    caller && kill.reason !== 'signal'
      ? `; it was in ${placeName(wholeFunction({ ...kill, source: undefined }))}`
      : '';
  const headline = printable(`${where}: process ${pid} killed: ${kill.cause}${inside}`);
  return [shown?.text ? `${headline}\n    ${clip(printable(shown.text), 200)}` : headline];
}

const LIMITS: Readonly<Record<Limit, (report: Report) => string>> = {
  instructions: ({ instructions }) =>
    `stopped at the limit of ${plural(instructions, 'instruction')}`,
  output: ({ config }) =>
    `stopped at the limit of ${formatSize(config.limits.output)} of output (--max-output)`,
  clock: () => 'stopped because simulated time passed 2^52 cycles',
  timeout: ({ instructions }) =>
    `stopped by --timeout after ${formatCount(instructions)} instructions`,
  interrupt: ({ instructions }) => `interrupted after ${formatCount(instructions)} instructions`,
};

/** A message for each killed process, and one for a limit. */
export function endingMessages(report: Report): string[] {
  const kills = report.processes.flatMap(killMessage);
  const messages = kills.slice(0, MOST_KILLS_SHOWN);
  if (kills.length > messages.length)
    messages.push(`and ${formatCount(kills.length - messages.length)} more were killed`);
  if (report.limit) messages.push(`pagewalk: ${LIMITS[report.limit](report)}`);
  return messages;
}
