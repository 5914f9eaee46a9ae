/** The run's counts so far, and where its time went. */
import type { JSX } from 'preact';
import { FAULT_KINDS } from '../../kernel/ground/statistics.js';
import { FAULT_LABELS } from '../../report/run/labels.js';
import { formatCount, formatPercent, formatTime } from '../../support/format.js';
import { download, nameBeside } from '../state/download.js';
import type { Work } from '../state/work.js';
import { startJob } from '../state/workers.js';
import { classes, Panel } from '../widgets.js';
import { type Figures, TIME_PARTS, type TimePart } from '../worker/figures.js';
import type { Moments } from './props.js';

const otherFaults = ({ faults }: Figures): number =>
  FAULT_KINDS.reduce((sum, kind) => sum + faults[kind], 0) - faults.major;

const COUNTS: Readonly<Record<string, (figures: Figures) => number>> = {
  instructions: ({ instructions }) => instructions,
  'TLB misses': ({ tlb }) => tlb.misses,
  'major faults': ({ faults }) => faults.major,
  'other faults': otherFaults,
  evictions: ({ paging }) => paging.evictions,
  'write-backs': ({ paging }) => paging.writeBacks,
};

/** `parts` of a run's time as a bar that `whole` cycles would fill, with a key. */
export function TimeBar({
  figures,
  parts,
  whole,
}: {
  figures: Figures;
  parts: readonly TimePart[];
  whole: number;
}): JSX.Element {
  const { cycles, nanosecondsPerCycle } = figures;
  const spent = parts.filter((part) => cycles[part] > 0);
  return (
    <>
      <div class="time-bar" aria-hidden="true">
        {spent.map((part) => (
          <span
            class={part}
            style={{ width: `${(100 * cycles[part]) / whole}%` }}
            title={`${part}: ${formatPercent(cycles[part] / cycles.total)}`}
          />
        ))}
      </div>
      <ul class="time-key">
        {parts.map((part) => (
          <li>
            <i class={part} />
            {part} <b>{formatTime(cycles[part] * nanosecondsPerCycle)}</b>
          </li>
        ))}
      </ul>
    </>
  );
}

export function saveTimeChart(
  work: Work,
  runs: readonly (readonly [name: string, figures: Figures])[],
  parts: readonly TimePart[],
): void {
  startJob('timeChart', { runs, parts }, ({ answer, problem }) => {
    if (answer) download(nameBeside(work.workspace.files[0].name, 'time.svg'), answer);
    else work.tell(problem);
  });
}

export function Totals({ now: { figures }, before }: Moments): JSX.Element {
  const { cycles, faults, nanosecondsPerCycle } = figures;
  const kinds = FAULT_KINDS.map(
    (kind) => `${FAULT_LABELS[kind]} ${formatCount(faults[kind])}`,
  ).join(', ');
  const total = (
    <span class="key">
      <b>{formatTime(cycles.total * nanosecondsPerCycle)}</b> in all, {formatCount(cycles.total)}{' '}
      cycles
    </span>
  );
  return (
    <div class="totals">
      <Panel title="Where the time went" class="time" aside={total}>
        <TimeBar figures={figures} parts={TIME_PARTS} whole={cycles.total} />
      </Panel>
      <dl class="panel counts">
        {Object.entries(COUNTS).map(([name, count]) => (
          <div title={name.endsWith('faults') ? kinds : undefined}>
            <dt>{name}</dt>
            <dd class={classes(before && count(before.figures) !== count(figures) && 'changed')}>
              {formatCount(count(figures))}
            </dd>
          </div>
        ))}
      </dl>
    </div>
  );
}
