/** A row for each process, with its resident set and its working set over the run. */
import type { JSX } from 'preact';
import { clip } from '../../report/run/labels.js';
import { formatCount, plural } from '../../support/format.js';
import { classes, Field, Panel, useSize } from '../widgets.js';
import type { Crowd, ProcessRow, Sample } from '../worker/residency.js';
import { ownerClass } from './owners.js';
import type { Looking } from './props.js';

/** In the drawing's units, of which a rem has 14. */
const REM = 14;
const LABEL = 98;
const FIGURES = 58;
const KEY = 18;
const ROW = { least: 17, most: 120, twoLines: 32 };

interface Props extends Looking {
  readonly crowd: Crowd;
  /** Turns on the kernel's measurement of working sets. */
  onMeasure(): void;
}

interface Scale {
  readonly height: number;
  readonly width: number;
  x(position: number): number;
  y(pages: number): number;
}

/** The samples as steps. Each value holds since the sample before. */
function steps(samples: readonly Sample[], { x, y }: Scale, of: (each: Sample) => number): string {
  if (samples.length === 0) return '';
  const line = samples.map((each) => `V${y(of(each)).toFixed(1)}H${x(each.position).toFixed(1)}`);
  return `M${x(samples[0].position).toFixed(1)} ${y(0)}${line.join('')}V${y(0)}`;
}

function describe({ pid, name, parent, state, resident, workingSet }: ProcessRow): string {
  const facts = [
    `Process ${pid}`,
    name,
    parent && `child of ${parent}`,
    state,
    `${formatCount(resident)} resident`,
    workingSet !== undefined && `working set ${formatCount(workingSet)}`,
  ];
  return facts.filter(Boolean).join(', ');
}

function Lane({ row, scale, most }: { row: ProcessRow; scale: Scale; most: number }): JSX.Element {
  const { pid, name, state, resident, workingSet, samples } = row;
  const { height, width } = scale;
  const middle = height / 2 + 4;
  const hasTwoLines = height >= ROW.twoLines;
  const wanted = steps(samples, scale, (each) => (each.isSuspended ? 0 : (each.workingSet ?? 0)));
  const isAlive = !/^(unborn|exited|killed)/.test(state);
  return (
    <>
      <rect class="row" x="1" y="0.5" width={width - 2} height={height - 1.5} rx="4">
        <title>{describe(row)}</title>
      </rect>
      <rect class="swatch owned" x="4" y={height / 2 - 7.5} width="21" height="15" rx="4" />
      <text class="pid" x="14.5" y={middle}>
        {pid}
      </text>
      {hasTwoLines && (
        <text x="30" y={middle - 7}>
          {clip(name, 11)}
        </text>
      )}
      <text class={`state ${state.split(' ')[0]}`} x="30" y={middle + (hasTwoLines ? 7 : 0)}>
        {state.replace(/ \(.*/, '').replace('unborn', 'not yet')}
      </text>
      <path class="away" d={steps(samples, scale, (each) => (each.isSuspended ? most : 0))} />
      <path class="short" d={wanted} />
      <path class="owned" d={steps(samples, scale, (each) => each.resident)} />
      {samples.some((each) => each.workingSet) && <path class="wanted" d={wanted} />}
      <text class="figures" x={width - 4} y={middle}>
        {isAlive && formatCount(resident)}
        {isAlive && workingSet !== undefined && (
          <tspan class="need"> / {formatCount(workingSet)}</tspan>
        )}
      </text>
    </>
  );
}

function Key({ crowd, most }: { crowd: Crowd; most: number }): JSX.Element {
  const hasSuspended = crowd.rows.some(({ samples }) => samples.some((each) => each.isSuspended));
  return (
    <g class="lane-key">
      <rect class="owned owner-none" x="4" y="3" width="10" height="10" />
      <text x="18" y="12">
        resident pages, 0 to {formatCount(most)}
      </text>
      {crowd.measuresWorkingSets && (
        <g transform="translate(166)">
          <path class="short" d="M0 13V4h10v9" />
          <path class="wanted" d="M0 4h10" />
          <text x="14" y="12">
            working set
          </text>
        </g>
      )}
      {hasSuspended && (
        <g transform="translate(256)">
          <rect class="away" y="3" width="10" height="10" />
          <text x="14" y="12">
            suspended
          </text>
        </g>
      )}
    </g>
  );
}

function Lanes({ now, crowd, view, onLook }: Props): JSX.Element {
  const [box, across, down] = useSize();
  const { rows } = crowd;
  const { start, end } = now.timeline;
  const width = Math.max(across * REM, LABEL + FIGURES + 1);
  const height = Math.max(ROW.least, Math.min(ROW.most, (down * REM - KEY - 1) / rows.length));
  const total = KEY + height * rows.length;
  const sizes = rows.flatMap(({ samples }) =>
    samples.map(({ resident, workingSet = 0 }) => Math.max(resident, workingSet)),
  );
  const most = Math.max(1, ...sizes);
  const scale: Scale = {
    width,
    height,
    x: (position) =>
      LABEL +
      ((width - LABEL - FIGURES) * Math.max(0, position - start)) / Math.max(1, end - start),
    y: (pages) => height - 2 - ((height - 4) * pages) / most,
  };
  const choose = ({ pid }: ProcessRow): void =>
    onLook({ pid: pid === view.pid ? undefined : pid, first: undefined });
  return (
    <div class="lanes" ref={box}>
      <svg class="drawing" viewBox={`0 0 ${width} ${total}`}>
        <Key crowd={crowd} most={most} />
        {rows.map((row, i) => (
          <g
            key={row.pid}
            class={classes('lane', ownerClass(row.pid), row.pid === now.pid && 'in-view')}
            transform={`translate(0 ${KEY + height * i})`}
            role="button"
            tabIndex={0}
            aria-pressed={row.pid === view.pid}
            onMouseDown={(event) => event.preventDefault()}
            onClick={() => choose(row)}
            onKeyDown={({ key }) => (key === 'Enter' || key === ' ') && choose(row)}
          >
            <Lane row={row} scale={scale} most={most} />
          </g>
        ))}
        <path class="cursor" d={`M${scale.x(now.position)} ${KEY}V${total}`} />
      </svg>
    </div>
  );
}

export function Processes(props: Props): JSX.Element {
  const { now, crowd, view, onLook } = props;
  const { rows, total } = crowd;
  const inView = rows.find(({ pid }) => pid === now.pid);
  const kin = ({ pid, parent }: ProcessRow): string =>
    parent === now.pid ? ', its child' : pid === inView?.parent ? ', its parent' : '';
  const setBeside = (beside?: number): void =>
    onLook({
      beside,
      pid: beside ? now.pid : view.pid,
      table: ['regions', 'registers'].includes(view.table) ? view.table : 'pages',
      first: undefined,
    });
  const controls = (
    <div class="bar">
      {!crowd.measuresWorkingSets && (
        <button
          title="Turns on workingSet.enabled, whose sampling takes some of the kernel's time"
          onClick={props.onMeasure}
        >
          Working sets
        </button>
      )}
      {rows.length < total && (
        <Field
          label="Process to show"
          type="number"
          value={`${now.pid}`}
          onCommit={(typed) =>
            onLook({ pid: Math.floor(Math.min(total, Math.max(1, Number(typed)))) })
          }
        />
      )}
      {total > 1 && (
        <select
          aria-label="Set beside"
          value={view.beside ?? ''}
          onChange={({ currentTarget }) => setBeside(Number(currentTarget.value) || undefined)}
        >
          <option value="">{view.beside ? 'Alone' : `Compare ${now.pid} with…`}</option>
          {rows.map((row) => (
            <option value={row.pid} hidden={row.pid === now.pid}>
              beside {row.pid}
              {kin(row)}
            </option>
          ))}
        </select>
      )}
    </div>
  );
  return (
    <Panel title={plural(total, 'process', 'processes')} class="processes" aside={controls}>
      <Lanes {...props} />
    </Panel>
  );
}
