/** Reference strings: the textbook's tables, and faults against memory size. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { MAX_REFERENCES_LENGTH, type TraceQuestion } from '../../debugger/workspace.js';
import { POLICIES } from '../../policies/registry.js';
import type { Cell, Grid, Row } from '../../report/trace/grid.js';
import { formatCount } from '../../support/format.js';
import { splitList } from '../../support/lists.js';
import { download } from '../state/download.js';
import { SAMPLE_STRINGS } from '../state/examples.js';
import type { Work } from '../state/work.js';
import { useJob } from '../state/workers.js';
import { asSentence, classes, Field, Panel, TextTable } from '../widgets.js';

/** They have the command line's names, which the readers' advice uses. */
const READING = [
  ['pageSize', '--page-size', 'The numbers are addresses, in pages of this size'],
  ['radix', '--radix', '10 or 16, for addresses without 0x'],
  ['columns', '--columns', 'As in op,address,pid'],
  ['format', '--input-format', 'As in refs, addresses or csv'],
] as const;

function GridCell({ cell: { text, loaded, hand, used, dirty } }: { cell: Cell }): JSX.Element {
  return (
    <td class={classes(loaded && 'loaded', hand && 'hand')}>
      {text}
      {used && (
        <sup class="used" title="use bit set">
          ●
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
    <div class="step-table" tabIndex={0} role="group" aria-label={grid.title}>
      <table>
        <caption>{grid.title}</caption>
        <thead>{line(grid.references)}</thead>
        <tbody>{grid.frames.map(line)}</tbody>
        <tfoot>{grid.outcomes.map(line)}</tfoot>
      </table>
    </div>
  );
}

function Question({ work: { workspace, change } }: { work: Work }): JSX.Element {
  const { trace, files } = workspace;
  const own = files
    .filter(({ role }) => role === 'policy')
    .map(({ name }) => ({ name: `./${name}`, summary: 'Your own' }));
  const ask = (part: Partial<TraceQuestion>): void => change({ trace: { ...trace, ...part } });
  const chosen = splitList(trace.policies).filter(Boolean);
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
        {Object.entries(SAMPLE_STRINGS).map(([name, sample]) => (
          <button onClick={() => ask({ ...sample, reading: undefined })}>{name}</button>
        ))}
      </div>
      <details open={Object.values(trace.reading ?? {}).some(Boolean) || undefined}>
        <summary>How to read a pasted trace</summary>
        {READING.map(([key, flag, hint]) => (
          <label>
            {flag}
            <Field
              label={flag}
              placeholder={hint}
              value={trace.reading?.[key] ?? ''}
              onCommit={(value) => ask({ reading: { ...trace.reading, [key]: value } })}
            />
          </label>
        ))}
      </details>
      <label>
        Memory sizes, in frames{' '}
        <Field label="Memory sizes" value={trace.frames} onCommit={(frames) => ask({ frames })} />
      </label>
      <label>
        Policies{' '}
        <Field label="Policies" value={trace.policies} onCommit={(policies) => ask({ policies })} />
      </label>
      <div class="choices">
        {[...POLICIES, ...own].map(({ name, summary }) => (
          <button title={summary} aria-pressed={chosen.includes(name)} onClick={() => toggle(name)}>
            {name}
          </button>
        ))}
      </div>
    </Panel>
  );
}

export function TraceTab({ work }: { work: Work }): JSX.Element {
  const [tableFrames, setTableFrames] = useState(3);
  const question = { workspace: work.workspace, tableFrames };
  const { answer, problem, progress } = useJob('trace', question, JSON.stringify(question));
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
      <Question work={work} />
      <div class="answers">
        <Panel
          title="Fault curves"
          class="curves"
          aside={
            <div class="bar">
              <span class="key" role="status">
                {progress ?? answer?.size}
              </span>
              {answer && (
                <button onClick={() => download('faults.svg', answer.chart)}>Save chart</button>
              )}
            </div>
          }
        >
          {problem && (
            <p class="problem" role="alert">
              {asSentence(problem)}
            </p>
          )}
          {answer?.source && <p>Read as {answer.source.description}.</p>}
          {answer?.source?.notices.map(({ text, advice, likely }) => (
            <p class={classes(!likely && 'guess')}>
              {asSentence(text)}
              {advice && `; ${advice} (under “How to read a pasted trace”)`}.
            </p>
          ))}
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
              <p>A shaded cell was just loaded. ▸ is the hand, ● a use bit and D a dirty bit.</p>
            )}
            <TextTable label="Results" rows={answer.results} />
          </Panel>
        )}
      </div>
    </div>
  );
}
