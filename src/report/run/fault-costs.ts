/** What the time of a run's faults went to. */
import { FAULT_KINDS, type FaultKind } from '../../kernel/ground/statistics.js';
import type { FaultParts } from '../../kernel/ground/waits.js';
import type { Report } from '../../system/report.js';
import { timeOf } from './labels.js';

export type Part = keyof FaultParts;

/** In the order that a fault meets them. */
export const PART_LABELS: Readonly<Record<Part, string>> = {
  kernel: 'kernel',
  frame: 'frame wait',
  queue: 'disk queue',
  write: 'write',
  read: 'read',
  cpu: 'CPU wait',
};

export const PARTS = Object.keys(PART_LABELS) as Part[];

export function kindsTaken({ faults }: Report): FaultKind[] {
  return FAULT_KINDS.filter((kind) => faults[kind] > 0);
}

/** The cycles that the mean fault of a kind spent on one part. */
export function meanPart({ faults, faultParts }: Report, kind: FaultKind, part: Part): number {
  return faultParts[kind][part] / faults[kind];
}

/** A sentence, if the faults took longer together than the run did. */
export function overlapNote(report: Report): string | undefined {
  const inFaults = FAULT_KINDS.reduce((sum, kind) => sum + report.faultCycles[kind], 0);
  if (inFaults <= report.cycles.total) return undefined;
  return `The processes' waits overlap: ${timeOf(report, inFaults)} of faults in a run of ${timeOf(report, report.cycles.total)}.`;
}
