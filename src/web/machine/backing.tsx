import type { JSX } from 'preact';
import type { Table } from '../../debugger/inspect/tables.js';
import { formatCount } from '../../support/format.js';
import { classes } from '../widgets.js';
import type { Moments } from './props.js';

function isNew(row: readonly string[], old?: Table): boolean {
  return old !== undefined && !old.rows.some((each) => each.join() === row.join());
}

function More({ table }: { table: Table }): JSX.Element | null {
  const hidden = table.total - table.rows.length;
  return hidden > 0 ? <li class="nothing">and {formatCount(hidden)} more</li> : null;
}

/** Swap's slots and the disk's queue. */
export function Backing({ now: { swap, disk }, before }: Moments): JSX.Element {
  return (
    <section class="panel backing" aria-label="Swap and disk">
      <h2>
        Swap <small>{formatCount(swap.total)} in use</small>
      </h2>
      <ul aria-label="Swap" tabIndex={0}>
        {swap.total === 0 && <li class="nothing">empty</li>}
        {swap.rows.map((row) => {
          const [slot, page, name, pid, copy] = row;
          return (
            <li
              class={classes(isNew(row, before?.swap) && 'changed', copy === 'stale' && 'outdated')}
              title={`Slot ${slot}: page ${page} of process ${pid} (${copy})`}
            >
              <small>slot {slot}:</small> {name.includes('+') || name === 'heap' ? page : name}
            </li>
          );
        })}
        <More table={swap} />
      </ul>
      <h2>
        Disk <small>{disk.total > 1 ? `${formatCount(disk.total - 1)} waiting` : 'queue'}</small>
      </h2>
      <ul aria-label="Disk queue" tabIndex={0}>
        {disk.total === 0 && <li class="nothing">idle</li>}
        {disk.rows.map(([turn, direction, block, frames]) => (
          <li class={classes(turn === 'now' && 'serving')}>
            {direction === 'read'
              ? `read ${block} into frame ${frames}`
              : `write frame ${frames} to ${block}`}
          </li>
        ))}
        <More table={disk} />
      </ul>
    </section>
  );
}
