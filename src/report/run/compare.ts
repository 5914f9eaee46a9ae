/** One program on the three MMUs, side by side. */
import { formatCount, formatPercent } from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { alignColumns, type Rows } from '../tabular.js';
import { timeOf } from './labels.js';

const count =
  (read: (report: Report) => number) =>
  (report: Report): string =>
    formatCount(read(report));
const time =
  (read: (report: Report) => number) =>
  (report: Report): string =>
    timeOf(report, read(report));

const FIGURES: readonly (readonly [string, (report: Report) => string])[] = [
  ['TLB hit rate', ({ tlb }) => formatPercent(tlb.hitRate)],
  ['use-bit traps', count(({ faults }) => faults.useBit)],
  ['dirty-bit traps', count(({ faults }) => faults.dirtyBit)],
  ['cycles in those traps', count(({ faultCycles }) => faultCycles.useBit + faultCycles.dirtyBit)],
  // On mips a use-bit trap is a TLB miss, and the rows above have it.
  ['other TLB misses', count(({ tlb }) => tlb.misses - tlb.useBitRefills)],
  [
    'cycles in those misses',
    count(({ cycles, tlb }) => cycles.translation - tlb.useBitRefillCycles),
  ],
  ['major faults', count(({ faults }) => faults.major)],
  ['zero-fill faults', count(({ faults }) => faults.zeroFill)],
  ['evictions', count(({ paging }) => paging.evictions)],
  ['write-backs', count(({ paging }) => paging.writeBacks)],
  ['CPU time', time(({ cycles }) => cycles.total - cycles.idle)],
  ['total time', time(({ cycles }) => cycles.total)],
  ['total cycles', count(({ cycles }) => cycles.total)],
];

/** A heading with each run's MMU, then a row for each figure. */
export function comparisonRows(reports: readonly Report[]): Rows {
  return [
    ['', ...reports.map(({ config }) => config.mmu)],
    ...FIGURES.map(([label, show]) => [label, ...reports.map(show)]),
  ];
}

export function formatComparison(reports: readonly Report[]): string {
  const outputs = new Set(
    reports.map(({ processes }) => processes.map(({ output }) => output).join('')),
  );
  const note =
    outputs.size > 1
      ? `The runs printed different things; the output shown is ${reports[0].config.mmu}'s.\n`
      : '';
  return alignColumns(comparisonRows(reports)) + note;
}
