import type { JSX } from 'preact';
import { MMU_MODES } from '../../machine/config.js';
import { formatTime } from '../../support/format.js';
import { saveTimeChart, TimeBar } from '../machine/totals.js';
import type { Work } from '../state/work.js';
import { machineKey, useJob } from '../state/workers.js';
import { asSentence, classes, Panel, TextTable } from '../widgets.js';
import { CPU_PARTS } from '../worker/figures.js';

const WAYS: Readonly<Partial<Record<string, string>>> = {
  hardware: 'The MMU walks the table on a miss, and sets the accessed and dirty bits itself.',
  emulated:
    'The MMU walks, but keeps no bits. The kernel withholds permission, and learns them from traps.',
  mips: 'Every TLB miss traps. The kernel walks the table, loads the TLB, and notes the bits as it does.',
};

/** The program run to its end on each MMU, with the other settings as they are. */
export function CompareTab({ work, input }: { work: Work; input: string }): JSX.Element {
  const { workspace } = work;
  const { answer, problem, progress } = useJob(
    'compare',
    { workspace, input },
    machineKey(workspace) + input,
  );
  const busy = answer?.figures.map(({ cycles }) => cycles.total - cycles.idle) ?? [];
  const runs = answer?.figures.map((figures, i) => [answer.names[i], figures] as const);
  const differs = ([, ...cells]: readonly string[]): string =>
    new Set(cells).size > 1 ? 'differs' : 'agrees';
  return (
    <div
      class={classes('compare', progress && 'working')}
      style={{ '--modes': (answer?.names ?? MMU_MODES).length }}
      aria-busy={progress !== undefined}
    >
      {(answer?.names ?? MMU_MODES).map((mode, i) => (
        <Panel
          title={mode}
          class="mode"
          aside={
            answer && (
              <span class="key">
                CPU time <b>{formatTime(busy[i] * answer.figures[i].nanosecondsPerCycle)}</b>
              </span>
            )
          }
        >
          <p>
            {WAYS[mode] ?? 'The mips MMU, with this handler. Its cycles are measured, not assumed.'}
          </p>
          {answer && (
            <TimeBar figures={answer.figures[i]} parts={CPU_PARTS} whole={Math.max(...busy)} />
          )}
        </Panel>
      ))}
      <Panel
        title={`${workspace.files[0].name} on each MMU`}
        class="comparison"
        aside={
          <div class="bar">
            <span class="key" role="status">
              {progress ?? 'rows that differ are bold'}
            </span>
            {runs && (
              <button onClick={() => saveTimeChart(work, runs, CPU_PARTS)}>Save chart</button>
            )}
          </div>
        }
      >
        {problem && (
          <pre class="problem" role="alert">
            {asSentence(problem)}
          </pre>
        )}
        {answer && <TextTable label="Comparison" rows={answer.rows} rowClass={differs} />}
        {answer?.notes.map((note) => (
          <pre class="problem">{note}</pre>
        ))}
      </Panel>
    </div>
  );
}
