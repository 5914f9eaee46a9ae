/** A slowdown as it may be quoted. Every front end prints it through here. */
import { formatNumber } from '../../support/format.js';
import type { ProcessReport, Report } from '../../system/report.js';

/** `170×`, `about 286×` for an estimate, and undefined for a figure that is only a guess. */
export function slowdownText(
  report: Pick<Report, 'slowdown' | 'slowdownBasis'>,
  { slowdown }: Pick<ProcessReport, 'slowdown'> = report,
): string | undefined {
  if (report.slowdownBasis === 'rough' || slowdown === undefined) return undefined;
  return report.slowdownBasis === 'estimate'
    ? `about ${formatNumber(Number(slowdown.toPrecision(3)))}×`
    : `${formatNumber(slowdown)}×`;
}

/** Why `slowdownText` has nothing to say. */
export function whyNoSlowdown({ processes, limit, scheduler }: Report): string {
  if (processes.some(({ status }) => status === 'running')) return 'the run has not ended';
  if (scheduler.outOfMemoryKills > 0) return 'memory ran out before the work was done';
  if (limit) return 'the run was stopped before the work was done';
  return 'the programs do different work when paging is free';
}
