import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { formatCount } from '../../support/format.js';
import { classes, Icon, Tabs } from '../widgets.js';
import type { TableName } from '../worker/inspection.js';
import type { View } from '../worker/snapshot.js';
import type { Moments } from './machine-view.js';

const TITLES: Readonly<Record<TableName, string>> = {
  pages: 'Pages',
  tlb: 'TLB',
  frames: 'Frames',
  registers: 'Registers',
  memory: 'Memory',
  processes: 'Procs',
  log: 'Log',
};

const IF_EMPTY: Partial<Record<TableName, string>> = {
  pages: 'The process has no pages.',
  tlb: 'The TLB is empty.',
  frames: 'Every frame is free.',
  memory: 'The process has no memory at this address.',
};

/** One of the machine's tables, with its changes marked and its current row in view. */
export function Inspector({
  now,
  before,
  view,
  onLook,
}: Moments & { view: View; onLook(part: Partial<View>): void }): JSX.Element {
  const { name, heading, rows, total, first, pageLength, current } = now.inspection;
  const old =
    before?.inspection.name === name && before.inspection.first === first
      ? before.inspection.rows
      : rows;
  const oldRows = new Map(old.map((row) => [row[0], row]));
  const hasChanged = (row: readonly string[], column: number): boolean => {
    const was = oldRows.get(row[0]);
    return was ? was[column] !== row[column] : name !== 'memory';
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
  }, [now.position, name, current]);
  const turnTo = (row: number): void => onLook({ first: Math.max(0, row) });
  return (
    <section class="panel inspector" aria-label="Tables">
      <Tabs
        label="Tables"
        titles={TITLES}
        chosen={view.table}
        onChoose={(table) => onLook({ table, first: undefined })}
      />
      <div
        class="rows"
        key={name}
        ref={scroller}
        tabIndex={0}
        role="tabpanel"
        aria-label={TITLES[name]}
      >
        {total === 0 ? (
          <p class="nothing">{IF_EMPTY[name]}</p>
        ) : (
          <table class={name}>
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
                    <td class={classes(hasChanged(row, column) && 'changed')}>{cell}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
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
    </section>
  );
}
