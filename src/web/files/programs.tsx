/** The dialog of examples and earlier work. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { readWorkspace, type Workspace } from '../../debugger/workspace.js';
import { clip } from '../../report/run/labels.js';
import { plural } from '../../support/format.js';
import { EXAMPLES } from '../../system/examples.js';
import { type Draft, textsOf } from '../state/archive.js';
import { exampleWorkspace, NEW_PROGRAM, STOCK_TEXTS } from '../state/examples.js';
import { archive, startLink, startWork } from '../state/saved-work.js';
import type { Work } from '../state/work.js';
import { Choice, Dialog, IconButton } from '../widgets.js';
import { keepingHandler, settingsFor } from './files.js';

function describe({ workspace, savedAt }: Draft): string {
  const texts = textsOf(workspace);
  const own = texts.find((text) => text.trim() && !STOCK_TEXTS.has(text)) ?? texts[0];
  const lines = own.trim().split('\n');
  const when = new Date(savedAt).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' });
  const { length } = workspace.files;
  const facts = [
    savedAt > 0 && when,
    length > 1 && plural(length, 'file'),
    plural(lines.length, 'line'),
  ];
  return `${facts.filter(Boolean).join(', ')}: ${clip(lines[0], 60)}`;
}

function Earlier(props: { draft: Draft; onOpen(): void; onDelete(): void }): JSX.Element {
  const [isAsking, setAsking] = useState(false);
  const { name } = props.draft.workspace.files[0];
  return (
    <div class="bar">
      <Choice name={name} detail={describe(props.draft)} onChoose={props.onOpen} />
      {isAsking ? (
        <button class="danger" onClick={props.onDelete}>
          Delete for good
        </button>
      ) : (
        <IconButton icon="close" label={`Delete ${name}`} onClick={() => setAsking(true)} />
      )}
    </div>
  );
}

export function Programs({ work, onClose }: { work: Work; onClose(): void }): JSX.Element {
  const { workspace } = work;
  const open = (next: Workspace): void => {
    work.open(next);
    onClose();
  };
  const begin = (next: Workspace): void =>
    open(keepingHandler(workspace, { ...next, trace: workspace.trace }));
  const settings = settingsFor([], workspace);
  const earlier = archive.earlier(workspace);
  return (
    <Dialog title="Choose a program" onClose={onClose}>
      <div class="menu">
        {startLink() && (
          <Choice
            name="Original"
            detail="The program that this page came with."
            onChoose={() => void startWork().then(open)}
          />
        )}
        <Choice
          name="New"
          detail="An empty program."
          onChoose={() => begin(readWorkspace({ source: NEW_PROGRAM, settings }, 'new'))}
        />
        <h3>Examples</h3>
        {EXAMPLES.filter(({ name }) => name.endsWith('.s')).map(({ name, summary }) => (
          <Choice name={name} detail={summary} onChoose={() => begin(exampleWorkspace(name))} />
        ))}
        {earlier.length > 0 && <h3>Earlier work</h3>}
        {earlier.map((draft) => (
          <Earlier
            key={`${earlier.length} ${draft.savedAt}`}
            draft={draft}
            onOpen={() => open(draft.workspace)}
            onDelete={() => work.forget(draft.workspace)}
          />
        ))}
      </div>
    </Dialog>
  );
}
