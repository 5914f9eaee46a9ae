/** Where a run's faults fell, and what sharing saved, for its text and its page. */
import { formatCount, formatSize, plural } from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { FAULT_LABELS, timeOf } from './labels.js';

const KINDS = ['major', 'zeroFill', 'copyOnWrite', 'minor'] as const;
const FILES_NAMED = 3;

/** A small program in assembly has too few kinds of memory for its text report to divide. */
export function hasManyRegions({ processes, regions }: Report): boolean {
  return processes.some(({ compiled }) => compiled) || regions.some(({ kind }) => kind === 'file');
}

/** A heading, and a row for each region. */
export function regionRows(report: Report): string[][] {
  const kinds = KINDS.filter((kind) => report.faults[kind] > 0);
  const hasTraps = report.faults.useBit + report.faults.dirtyBit > 0;
  const rows = report.regions.map(({ name, faults, cycles }) => [
    name,
    ...kinds.map((kind) => formatCount(faults[kind])),
    ...(hasTraps ? [formatCount(faults.useBit + faults.dirtyBit)] : []),
    timeOf(report, cycles),
  ]);
  const labels = kinds.map((kind) => FAULT_LABELS[kind]);
  return [['Region', ...labels, ...(hasTraps ? ['bit traps'] : []), 'in all'], ...rows];
}

export function sharingText({ sharing: { framesSaved, files }, config }: Report): string {
  const parts = files
    .slice(0, FILES_NAMED)
    .map((file) => `${file.name.replace(/.*\//, '')} ${formatCount(file.framesSaved)}`);
  const more = files.length > FILES_NAMED ? ', ...' : '';
  return `${plural(framesSaved, 'frame')} (${formatSize(framesSaved * config.pageSize)}) saved at the peak: ${parts.join(', ')}${more}`;
}
