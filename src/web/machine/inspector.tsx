import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { ENTRY_BITS } from '../../debugger/inspect/translation.js';
import { formatCount } from '../../support/format.js';
import { classes, Icon, Tabs } from '../widgets.js';
import type { TableName } from '../worker/view.js';
import { Memory } from './memory.js';
import { ownerClass } from './owners.js';
import type { Looking, Moments } from './props.js';
import { Registers } from './registers.js';

const TITLES: Readonly<Record<TableName, string>> = {
  pages: 'Pages',
  regions: 'Regions',
  tlb: 'TLB',
  frames: 'Frames',
  registers: 'Registers',
  memory: 'Memory',
  log: 'Log',
};

const IF_EMPTY: Partial<Record<TableName, string>> = {
  pages: 'The process has no pages.',
  regions: 'The process has no regions.',
  tlb: 'The TLB is empty.',
  frames: 'Every frame is free.',
};

/** The others are the machine's. */
const OWN_TABLES: readonly TableName[] = ['pages', 'regions', 'registers', 'memory'];

/** Says which process a panel is of, where that could be in doubt. */
export function Whose({ now }: Moments): JSX.Element | null {
  if (!now.isFinal && now.actorPid === undefined) return null;
  return (
    <p class={`whose ${ownerClass(now.pid)}`}>
      {now.actorPid === undefined ? 'The program' : `Process ${now.pid}`}
      {now.isFinal && `, just before it ${now.wasKilled ? 'was killed' : 'exited'}`}
    </p>
  );
}

/** `table+8192` as `table+8K`, to fit its column. */
function brief(cell: string): string {
  return cell.replace(/(?<=^[^ ]+\+)\d+$/, (bytes) =>
    +bytes % 1024 ? bytes : `${+bytes / 1024}K`,
  );
}

/** One of the machine's tables, with its changes marked and its current row in view. */
function Rows({ now, before, onLook }: Looking): JSX.Element {
  const { name, heading, rows, total, first, pageLength, current } = now.inspection;
  const old =
    before?.inspection.name === name &&
    before.inspection.first === first &&
    (!OWN_TABLES.includes(name) ||
      (before.pid === now.pid && before.beside?.pid === now.beside?.pid))
      ? before.inspection.rows
      : rows;
  const oldRows = new Map(old.map((row) => [row[0], row]));
  const hasChanged = (row: readonly string[], column: number): boolean => {
    const was = oldRows.get(row[0]);
    return was?.[column] !== row[column];
  };
  const scroller = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const box = scroller.current;
    const row =
      box?.querySelector<HTMLElement>('tr.current') ??
      box?.querySelector('td.changed')?.parentElement;
    if (!box || !row) return;
    const isHidden =
      row.offsetTop < box.scrollTop + row.offsetHeight ||
      row.offsetTop + row.offsetHeight > box.scrollTop + box.clientHeight;
    if (isHidden) box.scrollTop = row.offsetTop - box.clientHeight / 2;
  }, [now.position, now.isFinal, name, current]);
  const turnTo = (row: number): void => onLook({ first: Math.max(0, row) });
  return (
    <>
      <div
        class="rows"
        key={name}
        ref={scroller}
        tabIndex={0}
        role="group"
        aria-label={TITLES[name]}
      >
        {total === 0 ? (
          <p class="nothing">{IF_EMPTY[name]}</p>
        ) : (
          <table class={classes(name, now.beside && 'paired')}>
            <thead>
              <tr>
                {heading.map((cell) => (
                  <th scope="col">{cell}</th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows.map((row) => (
                <tr class={classes(row[0] === current && 'current')}>
                  {row.map((cell, column) => (
                    <td class={classes(hasChanged(row, column) && 'changed')}>{brief(cell)}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        )}
        {name === 'pages' && total > 0 && (
          <p class="legend">
            {ENTRY_BITS.map(({ letter, meaning }) => (
              <span>
                <code>{letter}</code> {meaning}
              </span>
            ))}
          </p>
        )}
      </div>
      {rows.length < total && (
        <footer>
          <button
            class="quiet"
            aria-label="Earlier rows"
            disabled={first === 0}
            onClick={() => turnTo(first - pageLength)}
          >
            <Icon name="back" />
          </button>
          {formatCount(Math.min(first + 1, total))} to{' '}
          {formatCount(Math.min(first + pageLength, total))} of {formatCount(total)}
          <button
            class="quiet"
            aria-label="Later rows"
            disabled={first + pageLength >= total}
            onClick={() => turnTo(first + pageLength)}
          >
            <Icon name="step" />
          </button>
        </footer>
      )}
    </>
  );
}

export function Inspector(props: Looking): JSX.Element {
  const { table } = props.view;
  const isPaired = props.now.beside && !props.now.isFinal && table !== 'memory';
  const Contents = table === 'registers' ? Registers : table === 'memory' ? Memory : Rows;
  return (
    <section class="panel flush inspector" aria-label="Tables">
      <Tabs
        label="Tables"
        titles={TITLES}
        chosen={table}
        onChoose={(table) => props.onLook({ table, first: undefined })}
      />
      {OWN_TABLES.includes(table) && !isPaired && <Whose now={props.now} />}
      <Contents {...props} />
    </section>
  );
}
