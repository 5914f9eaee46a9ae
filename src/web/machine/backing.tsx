/** Swap's slots and the disk's queue. */
import type { JSX } from 'preact';
import type { SwapCopy } from '../../debugger/inspect/tables.js';
import { formatCount } from '../../support/format.js';
import { classes, useSize } from '../widgets.js';
import type { BackingStore, SwapCell } from '../worker/backing-store.js';
import { ownerClass } from './owners.js';
import type { Moments } from './props.js';

/** So few slots have room for their pages' names. */
const MOST_NAMED = 4;
/** The map's rows are a multiple of this long, as the kernel's clusters are. */
const RUN = 16;
const CELL = 10;

const LOOKS: Readonly<Record<SwapCopy, string>> = {
  'the only one': 'only',
  'also in memory': 'spare',
  stale: 'outdated',
  'being read': 'moving',
  'being written': 'moving',
};

function describe({ slot, page, name, pids, copy }: SwapCell): string {
  return `Slot ${slot}: page ${page} (${name}) of process ${pids}; this copy is ${copy}`;
}

function NamedSlots({ now, old }: { now: BackingStore; old: BackingStore }): JSX.Element {
  const isNew = (cell: SwapCell): boolean =>
    !old.cells.some((each) => describe(each) === describe(cell));
  return (
    <ul aria-label="Swap" tabIndex={0}>
      {now.slotsInUse === 0 && <li class="nothing">empty</li>}
      {now.cells.map((cell) => (
        <li
          class={classes('chip', LOOKS[cell.copy], isNew(cell) && 'changed')}
          title={describe(cell)}
        >
          <small>slot {cell.slot}:</small> {/\+|^heap$/.test(cell.name) ? cell.page : cell.name}
        </li>
      ))}
    </ul>
  );
}

function SwapMap({ cells, slotsInCell, slotsInUse }: BackingStore): JSX.Element {
  const [box, width, height] = useSize();
  const count = RUN * Math.ceil(((cells.at(-1)?.index ?? 0) + 1) / RUN);
  const sizeWith = (columns: number): number =>
    Math.min(width / columns, height / Math.ceil(count / columns));
  let columns = RUN;
  while (sizeWith(columns + RUN) > sizeWith(columns)) columns += RUN;
  const rows = Math.ceil(count / columns);
  const corner = (index: number): { x: number; y: number } => ({
    x: (index % columns) * CELL + 1,
    y: Math.floor(index / columns) * CELL + 1,
  });
  const grid = Array.from({ length: count }, (_, i) => `M${corner(i).x} ${corner(i).y}h8v8h-8z`);
  return (
    <div class="swap">
      <div ref={box}>
        <svg
          class="drawing"
          viewBox={`0 0 ${columns * CELL} ${rows * CELL}`}
          preserveAspectRatio="xMinYMid meet"
          role="img"
          aria-label={`A map of swap, with ${formatCount(slotsInUse)} slots in use`}
        >
          <path class="empty" d={grid.join('')} />
          {cells.map((cell) => (
            <rect
              class={`${LOOKS[cell.copy]} ${ownerClass(cell.owner)}`}
              {...corner(cell.index)}
              width="8"
              height="8"
            >
              <title>{describe(cell)}</title>
            </rect>
          ))}
        </svg>
      </div>
      <p class="legend">
        <span>
          <i class="only" /> only copy
        </span>
        <span>
          <i class="spare" /> in memory too
        </span>
        <span>
          <i class="outdated" /> stale
        </span>
        <span>
          <i class="moving" /> on its way
        </span>
        {slotsInCell > 1 && <span>{slotsInCell} slots a square</span>}
      </p>
    </div>
  );
}

function Queue({ queue, queueLength }: BackingStore): JSX.Element {
  return (
    <ul aria-label="Disk queue" tabIndex={0}>
      {queueLength === 0 && <li class="nothing">idle</li>}
      {queue.map(({ isWrite, owner, text }, turn) => (
        <li class={`chip ${turn === 0 ? 'serving' : 'queued'} ${ownerClass(owner)}`} title={text}>
          {turn === 0 ? text : isWrite ? 'W' : 'R'}
        </li>
      ))}
      {queueLength > queue.length && (
        <li class="nothing">and {formatCount(queueLength - queue.length)} more</li>
      )}
    </ul>
  );
}

export function hasSwapMap({ slotsInUse }: BackingStore): boolean {
  return slotsInUse > MOST_NAMED;
}

export function Backing({ now: { backing }, before }: Moments): JSX.Element {
  const { slotsInUse, queueLength } = backing;
  return (
    <section class="panel backing" aria-label="Swap and disk">
      <h2>
        Swap <small>{formatCount(slotsInUse)} in use</small>
      </h2>
      {hasSwapMap(backing) ? (
        <SwapMap {...backing} />
      ) : (
        <NamedSlots now={backing} old={before?.backing ?? backing} />
      )}
      <h2>
        Disk <small>{queueLength > 1 ? `${formatCount(queueLength - 1)} waiting` : 'queue'}</small>
      </h2>
      <Queue {...backing} />
    </section>
  );
}
