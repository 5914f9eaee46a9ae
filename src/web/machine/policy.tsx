/** What the policy keeps besides the use bits: its lists, its counts and its figures. */
import type { JSX } from 'preact';
import type { PolicyItem, PolicyView } from '../../debugger/inspect/policy.js';
import { clip } from '../../report/run/labels.js';
import { formatCount } from '../../support/format.js';
import { classes, Panel } from '../widgets.js';

/** With more items than this, each is only the end of its page's number, as on the rings. */
const MOST_NAMED = 8;

function Item(props: { item: PolicyItem; hasChanged: boolean; isBrief: boolean }): JSX.Element {
  const { item, hasChanged, isBrief } = props;
  const { frame, page, name, pids, figure } = item;
  const where = frame === undefined ? 'Out of memory' : `Frame ${frame}`;
  return (
    <li
      class={classes('chip', frame === undefined && 'outdated', hasChanged && 'changed')}
      title={`${where}: page ${page} (${name}) of process ${pids}`}
    >
      {!isBrief && frame !== undefined && <small>{frame}: </small>}
      {isBrief ? page.slice(-3) : /^\w+$/.test(name) && name !== 'heap' ? clip(name, 10) : page}
      {figure !== undefined && <code> {clip(figure, 40)}</code>}
    </li>
  );
}

export function PolicyState({
  now,
  old = now,
}: {
  now: PolicyView;
  old?: PolicyView;
}): JSX.Element {
  const values = <span class="key">{now.values.map((pair) => pair.join(': ')).join(', ')}</span>;
  const isBrief = now.lines.flatMap(({ items }) => items).length > MOST_NAMED;
  return (
    <Panel
      title={`Policy: ${now.name}`}
      class={classes('policy', isBrief && 'brief')}
      aside={values}
    >
      <div tabIndex={0} role="group" aria-label="The policy's state">
        {now.lines.map(({ label, items }, line) => {
          const was = new Set(old.lines.at(line)?.items.map((item) => JSON.stringify(item)));
          return (
            <ul aria-label={label}>
              <li class="key">{label}</li>
              {items.length === 0 && <li class="nothing">none</li>}
              {items.map((item) =>
                typeof item === 'number' ? (
                  <li class="nothing">… {formatCount(item)} more …</li>
                ) : (
                  <Item item={item} isBrief={isBrief} hasChanged={!was.has(JSON.stringify(item))} />
                ),
              )}
            </ul>
          );
        })}
      </div>
    </Panel>
  );
}
