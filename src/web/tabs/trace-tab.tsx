/** Reference strings: the textbook's tables, and faults against memory size. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { MAX_REFERENCES_LENGTH, type TraceQuestion } from '../../debugger/workspace.js';
import { TRACE_POLICIES } from '../../policies/registry.js';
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

const REPLAY = [
  ['resident', '--resident', 'In memory at the start, as in A,B:w'],
  ['tlb', '--tlb', 'Entries of a TLB in front of memory'],
  ['levels', '--levels', 'Levels of the table that a TLB miss reads'],
  ['ways', '--ways', 'Frames in each set'],
  ['window', '--window', 'Draws the working set of so many references'],
  ['tick', '--tick', "References between nru's or aging's ticks"],
] as const;

/** Optional fields, folded away until one is filled. */
function Options<Key extends string>(props: {
  title: string;
  fields: readonly (readonly [key: Key, flag: string, hint: string])[];
  values?: Partial<Record<Key, string>>;
  onChange(values: Partial<Record<Key, string>>): void;
}): JSX.Element {
  const { title, fields, values, onChange } = props;
  const [startsOpen] = useState(Object.values(values ?? {}).some(Boolean));
  return (
    <details open={startsOpen || undefined}>
      <summary>{title}</summary>
      {fields.map(([key, flag, hint]) => (
        <label>
          {flag}
          <Field
            label={flag}
            placeholder={hint}
            value={values?.[key] ?? ''}
            onCommit={(value) => onChange({ ...values, [key]: value })}
          />
        </label>
      ))}
    </details>
  );
}

function Chart({ svg, shows }: { svg: string; shows: string }): JSX.Element {
  return (
    <img
      alt={shows}
      src={`data:image/svg+xml,${encodeURIComponent(svg.replace(/\p{Cs}/gu, '?'))}`}
    />
  );
}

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
  const line = ({ label, cells }: Row, kind?: string): JSX.Element => (
    <tr class={kind}>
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
        <tbody>{grid.frames.map((row) => line(row))}</tbody>
        <tfoot>
          {grid.outcomes.map((row) => line(row))}
          {grid.state.map((row) => line(row, 'state'))}
        </tfoot>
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
          <button onClick={() => ask({ ...sample, reading: undefined, replay: undefined })}>
            {name}
          </button>
        ))}
      </div>
      <Options
        title="How to read a pasted trace"
        fields={READING}
        values={trace.reading}
        onChange={(reading) => ask({ reading })}
      />
      <label>
        Memory sizes, in frames{' '}
        <Field label="Memory sizes" value={trace.frames} onCommit={(frames) => ask({ frames })} />
      </label>
      <label>
        Policies{' '}
        <Field label="Policies" value={trace.policies} onCommit={(policies) => ask({ policies })} />
      </label>
      <div class="choices">
        {[...TRACE_POLICIES, ...own].map(({ name, summary }) => (
          <button title={summary} aria-pressed={chosen.includes(name)} onClick={() => toggle(name)}>
            {name}
          </button>
        ))}
      </div>
      <Options
        title="More to measure"
        fields={REPLAY}
        values={trace.replay}
        onChange={(replay) => ask({ replay })}
      />
    </Panel>
  );
}

export function TraceTab({ work }: { work: Work }): JSX.Element {
  const [tableFrames, setTableFrames] = useState(3);
  const question = { workspace: work.workspace, tableFrames };
  const { answer, problem, progress } = useJob('trace', question, JSON.stringify(question));
  const { workingSetChart } = answer ?? {};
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
              <Chart svg={answer.chart} shows="Page faults against memory size" />
              <ul>
                {answer.notes.map((note) => (
                  <li>{note}</li>
                ))}
              </ul>
            </div>
          )}
        </Panel>
        {workingSetChart && (
          <Panel
            title="Working set"
            class="curves"
            aside={
              <button onClick={() => download('working-set.svg', workingSetChart)}>
                Save this chart
              </button>
            }
          >
            <div>
              <Chart svg={workingSetChart} shows="The working set's size over time" />
            </div>
          </Panel>
        )}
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
