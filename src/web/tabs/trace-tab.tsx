/** Reference strings: the textbook's tables, and faults against memory size. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { MAX_REFERENCES_LENGTH, type TraceQuestion } from '../../debugger/workspace.js';
import { POLICIES } from '../../policies/registry.js';
import type { Cell, Grid, Row } from '../../report/trace/grid.js';
import { formatCount } from '../../support/format.js';
import type { Editing } from '../settings.js';
import { useJob } from '../state/workers.js';
import { asSentence, classes, Field, Panel, TextTable } from '../widgets.js';

const SAMPLES: Readonly<Record<string, TraceQuestion>> = {
  "Belady's anomaly": {
    references: '1 2 3 4 1 2 5 1 2 3 4 5',
    policies: 'fifo,lru,clock,min',
    frames: '1..6',
  },
  'Dirty pages': {
    references: 'A:w B C A D:w B E A:w B C D E',
    policies: 'clock,enhanced-clock',
    frames: '1..5',
  },
  'A loop': { references: 'A B C D A B C D A B C D', policies: 'lru,mru,min', frames: '1..5' },
  'Zipf, 50,000 long': {
    references: 'zipf:pages=200:length=50000',
    policies: 'fifo,lru,lfu,clock,min',
    frames: '10..200:10',
  },
};

function GridCell({ cell: { text, loaded, hand, used, dirty } }: { cell: Cell }): JSX.Element {
  return (
    <td class={classes(loaded && 'loaded', hand && 'hand')}>
      {text}
      {used && (
        <sup class="used" title="use bit set">
          U
        </sup>
      )}
      {dirty && (
        <sub class="dirty" title="dirty">
          D
        </sub>
      )}
    </td>
  );
}

function StepTable({ grid }: { grid: Grid }): JSX.Element {
  const line = ({ label, cells }: Row): JSX.Element => (
    <tr>
      <th scope="row">{label}</th>
      {cells.map((cell) => (
        <GridCell cell={cell} />
      ))}
    </tr>
  );
  return (
    <div class="step-table" tabIndex={0}>
      <table>
        <caption>{grid.title}</caption>
        <thead>{line(grid.references)}</thead>
        <tbody>{grid.frames.map(line)}</tbody>
        <tfoot>{grid.outcomes.map(line)}</tfoot>
      </table>
    </div>
  );
}

function Question({ workspace: { trace }, onChange }: Editing): JSX.Element {
  const ask = (part: Partial<TraceQuestion>): void => onChange({ trace: { ...trace, ...part } });
  const chosen = trace.policies
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);
  const toggle = (name: string): void =>
    ask({
      policies: (chosen.includes(name)
        ? chosen.filter((each) => each !== name)
        : [...chosen, name]
      ).join(','),
    });
  return (
    <Panel title="Reference string" class="question">
      <textarea
        aria-label="References"
        spellcheck={false}
        maxLength={MAX_REFERENCES_LENGTH}
        value={trace.references}
        onInput={(event) => ask({ references: event.currentTarget.value })}
      />
      <p>
        Pages by name or number, with <code>:w</code> for a write. A pasted trace or a generator's
        recipe works too.
      </p>
      <div class="choices">
        {Object.entries(SAMPLES).map(([name, sample]) => (
          <button onClick={() => ask(sample)}>{name}</button>
        ))}
      </div>
      <label>
        Memory sizes, in frames{' '}
        <Field label="Memory sizes" value={trace.frames} onCommit={(frames) => ask({ frames })} />
      </label>
      <label>
        Policies{' '}
        <Field label="Policies" value={trace.policies} onCommit={(policies) => ask({ policies })} />
      </label>
      <div class="choices">
        {POLICIES.map(({ name, summary }) => (
          <button title={summary} aria-pressed={chosen.includes(name)} onClick={() => toggle(name)}>
            {name}
          </button>
        ))}
      </div>
    </Panel>
  );
}

export function TraceTab(props: Editing): JSX.Element {
  const { trace: question, settings } = props.workspace;
  const [tableFrames, setTableFrames] = useState(3);
  const job = { type: 'trace', question, settings, tableFrames } as const;
  const { answer, problem, progress } = useJob(job, JSON.stringify(job));
  const sizeChoice = answer && (
    <label class="key">
      Frames
      <select
        aria-label="Frames in the tables"
        value={answer.sizes.includes(tableFrames) ? tableFrames : answer.tableFrames}
        onChange={(event) => setTableFrames(Number(event.currentTarget.value))}
      >
        {answer.sizes.map((size) => (
          <option value={size}>{formatCount(size)}</option>
        ))}
      </select>
    </label>
  );
  return (
    <div class={classes('trace', progress && 'working')} aria-busy={progress !== undefined}>
      <Question {...props} />
      <div class="answers">
        <Panel
          title="Fault curves"
          class="curves"
          aside={
            <span class="key" role="status">
              {progress ?? answer?.size}
            </span>
          }
        >
          {problem && (
            <p class="problem" role="alert">
              {asSentence(problem)}
            </p>
          )}
          {answer && (
            <div>
              <img
                alt="Page faults against memory size"
                src={`data:image/svg+xml,${encodeURIComponent(answer.chart.replace(/\p{Cs}/gu, '?'))}`}
              />
              <ul>
                {answer.notes.map((note) => (
                  <li>{note}</li>
                ))}
              </ul>
            </div>
          )}
        </Panel>
        {answer && (
          <Panel title="At one size" class="tables" aside={sizeChoice}>
            <div class="step-tables">
              {answer.grids.map((grid) => (
                <StepTable grid={grid} />
              ))}
            </div>
            {answer.grids.length > 0 && (
              <p>A shaded cell was just loaded. ▸ is the hand, U a use bit and D a dirty bit.</p>
            )}
            <TextTable rows={answer.results} />
          </Panel>
        )}
      </div>
    </div>
  );
}
