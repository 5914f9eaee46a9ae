/** One program under several ways of keeping use and dirty bits, side by side. */
import { formatCount, formatPercent } from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { alignColumns, printable, type Rows } from '../tabular.js';
import { timeOf } from './labels.js';

const count =
  (read: (report: Report) => number) =>
  (report: Report): string =>
    formatCount(read(report));
const time =
  (read: (report: Report) => number) =>
  (report: Report): string =>
    timeOf(report, read(report));

type Figure = readonly [string, (report: Report) => string];

const HANDLER: Figure = [
  'handler instructions',
  ({ tlb }) => (tlb.handlerRuns > 0 ? formatCount(tlb.handlerInstructions) : '-'),
];

const FIGURES: readonly Figure[] = [
  ['TLB hit rate', ({ tlb }) => formatPercent(tlb.hitRate)],
  ['use-bit traps', count(({ faults }) => faults.useBit)],
  ['dirty-bit traps', count(({ faults }) => faults.dirtyBit)],
  ['cycles in those traps', count(({ faultCycles }) => faultCycles.useBit + faultCycles.dirtyBit)],
  // On mips a use-bit trap is a TLB miss, and the rows above have it.
  ['other TLB misses', count(({ tlb }) => tlb.misses - tlb.useBitRefills)],
  [
    'cycles in those misses',
    count(({ cycles, tlb }) => (tlb.refillCycles || cycles.translation) - tlb.useBitRefillCycles),
  ],
  ['major faults', count(({ faults }) => faults.major)],
  ['zero-fill faults', count(({ faults }) => faults.zeroFill)],
  ['evictions', count(({ paging }) => paging.evictions)],
  ['write-backs', count(({ paging }) => paging.writeBacks)],
  ['CPU time', time(({ cycles }) => cycles.total - cycles.idle)],
  ['total time', time(({ cycles }) => cycles.total)],
  ['total cycles', count(({ cycles }) => cycles.total)],
];

/** A heading with each run's scheme or handler, then a row for each figure. */
export function comparisonRows(reports: readonly Report[]): Rows {
  const hasHandler = reports.some(({ tlb }) => tlb.handlerRuns > 0);
  const figures = hasHandler ? [HANDLER, ...FIGURES] : FIGURES;
  return [
    ['', ...reports.map(({ tracking }) => printable(tracking))],
    ...figures.map(([label, show]) => [label, ...reports.map(show)]),
  ];
}

export function formatComparison(reports: readonly Report[]): string {
  const [first, ...others] = reports;
  const outputOf = ({ processes }: Report): string =>
    processes.map(({ output }) => output).join('');
  const odd = others.filter((report) => outputOf(report) !== outputOf(first));
  const names = printable(odd.map(({ tracking }) => tracking).join(', '));
  const note =
    odd.length > 0
      ? `The runs printed different things; the output shown is ${first.tracking}'s. It differs under ${names}.\n`
      : '';
  return alignColumns(comparisonRows(reports)) + note;
}
