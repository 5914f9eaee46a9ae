/** The current address, split into its fields and followed to its frame. */
import type { ComponentChildren, JSX } from 'preact';
import {
  ENTRY_BITS,
  type Field as AddressField,
  type Translation,
} from '../../debugger/inspect/translation.js';
import { Pte, TABLE_ALIGNMENT } from '../../machine/page-table-format.js';
import { hex } from '../../support/format.js';
import { classes, Field, Icon, Panel } from '../widgets.js';
import type { Looking } from './props.js';

const VERBS = { fetch: 'Fetch from', load: 'Load from', store: 'Store to' };

function Bits({ field: { name, bits, value } }: { field: AddressField }): JSX.Element {
  return (
    <div class={`bits ${name}`}>
      <small>{name === 'offset' ? 'offset' : `${name} index`}</small>
      <span>
        <code>{bits}</code> = <b>{name === 'offset' ? hex(value, 3) : value}</b>
      </span>
    </div>
  );
}

interface StopProps {
  readonly title: string;
  readonly class: string;
  /** Whether the translation gets past here, stops here, or never comes here. */
  readonly outcome: 'passes' | 'fails' | 'unvisited';
  readonly changed: boolean;
  readonly main: ComponentChildren;
  readonly children: ComponentChildren;
}

function Stop({ title, outcome, changed, main, children, ...rest }: StopProps): JSX.Element {
  return (
    <div class={classes('stop', rest.class, outcome)}>
      <Icon name="arrow" />
      <small>{title}</small>
      <b class={classes(changed && 'changed')}>{main}</b>
      <span>{children}</span>
    </div>
  );
}

function EntryBits({ entry, old }: { entry: number; old: number }): JSX.Element {
  return (
    <>
      {ENTRY_BITS.map(({ letter, mask, meaning }) => (
        <abbr
          class={classes(
            'bit',
            (entry & mask) !== 0 && 'on',
            ((entry ^ old) & mask) !== 0 && 'flipped',
          )}
          title={`${meaning}: ${entry & mask ? 1 : 0}`}
        >
          {letter}
        </abbr>
      ))}
    </>
  );
}

function Stops({
  now,
  old,
  isStore,
}: {
  now: Translation;
  old: Translation;
  isStore: boolean;
}): JSX.Element {
  const { tlb, directory, table, frame, physical, fields } = now;
  const entry = table?.entry ?? 0;
  const isPresent = (entry & Pte.present) !== 0;
  const isCached = tlb !== undefined || now.inSecondLevel;
  const refusesStore = isStore && (tlb ? !tlb.writable : !(entry & Pte.writable));
  const arrives = (isCached || isPresent) && !refusesStore;
  const hit = refusesStore ? 'Hit, but read-only' : `Hit: frame ${tlb?.frame}`;
  const meaning =
    entry & Pte.swapped
      ? 'in swap'
      : !isPresent
        ? 'not present'
        : isStore && !(entry & Pte.writable)
          ? 'read-only'
          : `frame ${frame}`;
  return (
    <>
      <Stop
        title="TLB"
        class="tlb"
        outcome={isCached && !refusesStore ? 'passes' : 'fails'}
        changed={tlb?.frame !== old.tlb?.frame || tlb?.writable !== old.tlb?.writable}
        main={tlb ? hit : now.inSecondLevel ? 'Second-level hit' : 'Miss'}
      >
        page <code>{hex(now.page, 5)}</code>
        {isCached && ', no walk'}
      </Stop>
      <Stop
        title={`Directory, entry ${fields[0].value}`}
        class="directory"
        outcome={isCached ? 'unvisited' : table ? 'passes' : 'fails'}
        changed={directory?.entry !== old.directory?.entry}
        main={<code>{hex(directory?.entry ?? 0)}</code>}
      >
        {directory && table ? (
          <>
            table at <code>{hex(directory.entry & -TABLE_ALIGNMENT, 4)}</code>
          </>
        ) : (
          'no table yet'
        )}
      </Stop>
      <Stop
        title={`Page table, entry ${fields[1].value}`}
        class="table"
        outcome={isCached || !table ? 'unvisited' : arrives ? 'passes' : 'fails'}
        changed={entry !== (old.table?.entry ?? 0)}
        main={table ? <code>{hex(entry)}</code> : 'none'}
      >
        {table && (
          <>
            <EntryBits entry={entry} old={old.table?.entry ?? 0} /> {meaning}
          </>
        )}
      </Stop>
      {isCached && arrives && <div class="bypass" />}
      <Stop
        title="Physical address"
        class={classes('offset', isCached && 'bypassed')}
        outcome={arrives ? 'passes' : 'unvisited'}
        changed={frame !== old.frame}
        main={physical === undefined ? 'none yet' : <code>{hex(physical)}</code>}
      >
        {physical === undefined ? (
          `page is ${now.whereabouts}`
        ) : (
          <>
            frame {frame} + offset <code>{hex(fields[2].value, 3)}</code>
          </>
        )}
      </Stop>
    </>
  );
}

export function TranslationPath({ now, before, view, onLook }: Looking): JSX.Element {
  const { translation, access, addressProblem } = now;
  const old =
    before?.translation.page === translation.page && before.pid === now.pid
      ? before.translation
      : translation;
  const title = now.actorPid === undefined ? 'Translation' : `Translation in process ${now.pid}`;
  const finder = (
    <>
      {addressProblem && <span class="problem">{addressProblem}</span>}
      <Field
        label="Address to follow"
        placeholder="Follow another address"
        value={view.address ?? ''}
        invalid={!!addressProblem}
        onCommit={(address) => onLook({ address })}
      />
    </>
  );
  return (
    <Panel title={title} class="translation" aside={finder}>
      {!translation.directory && (
        <p class="nothing">The process has ended, and given back its tables.</p>
      )}
      <div class={classes('path', !translation.directory && 'gone')}>
        <div class="bits address">
          <small>
            {access ? VERBS[access] : 'Address'} <b>{translation.name}</b>
          </small>
          <code>{hex(translation.address)}</code>
        </div>
        {translation.fields.map((field) => (
          <Bits field={field} />
        ))}
        <Stops now={translation} old={old} isStore={access === 'store'} />
      </div>
    </Panel>
  );
}
