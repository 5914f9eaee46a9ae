/** The program's files, and the ways to open, save and share them. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { handlerOf, readWorkspace, type WorkFile } from '../../debugger/workspace.js';
import { exampleNamed, hasExampleSettings, suggestionsFor } from '../state/examples.js';
import type { Work } from '../state/work.js';
import { IconButton, Tabs } from '../widgets.js';
import type { Snapshot } from '../worker/snapshot.js';
import { addFiles, isProgram, keepingHandler, settingsFor, withFiles } from './files.js';
import { Manage } from './manage.js';
import { Picker } from './picker.js';
import { Programs } from './programs.js';
import { Save } from './save.js';
import { Share } from './share.js';

function Suggestions({ work: { workspace, change } }: { work: Work }): JSX.Element | null {
  const example = exampleNamed(workspace.files[0].name);
  const suggestions = example ? suggestionsFor(example) : [];
  if (suggestions.length < 2) return null;
  // A handler stays in use, unless the suggestion is about the MMU.
  const setups = suggestions.map(({ setup }) =>
    handlerOf(workspace)
      ? { ...setup, settings: { ...setup.settings, mmu: setup.settings.mmu ?? 'mips' } }
      : setup,
  );
  const inForce = setups.findIndex(
    (setup) => JSON.stringify({ ...workspace, ...setup }) === JSON.stringify(workspace),
  );
  return (
    <label class="bar suggestions">
      Try
      <select
        value={inForce}
        onChange={(event) => change(setups[Number(event.currentTarget.value)])}
      >
        <option value={-1} hidden>
          other settings…
        </option>
        {suggestions.map(({ name }, i) => (
          <option value={i}>{name}</option>
        ))}
      </select>
    </label>
  );
}

/** Files with a program among them take the workspace's place. Any others join it. */
function openFiles(work: Work, files: readonly WorkFile[]): void {
  if (!files.some(isProgram)) return addFiles(work, files);
  const { workspace } = work;
  const settings = hasExampleSettings(workspace) ? {} : settingsFor([], workspace);
  const start = withFiles({ files: [], settings }, files);
  const { trace, dialect } = workspace;
  work.open(keepingHandler(workspace, readWorkspace({ ...start, trace, dialect }, files[0].name)));
}

export function FileBar({ work, now }: { work: Work; now?: Snapshot }): JSX.Element {
  const { workspace } = work;
  const { files } = workspace;
  const [dialog, setDialog] = useState<'programs' | 'save' | 'share' | 'manage'>();
  const close = (): void => setDialog(undefined);
  const manage = (
    <IconButton icon="plus" label="Add or rename files" onClick={() => setDialog('manage')} />
  );
  return (
    <>
      <header>
        <div class="bar title">
          <h2 title={files[0].name}>{files[0].name}</h2>
          {manage}
        </div>
        <button onClick={() => setDialog('programs')}>Examples</button>
        <Picker onFiles={(picked) => openFiles(work, picked)} onProblem={work.tell}>
          Open
        </Picker>
        <button onClick={() => setDialog('save')}>Save</button>
        <button onClick={() => setDialog('share')}>Link</button>
      </header>
      <Suggestions work={work} />
      {files.length > 1 && (
        <Tabs
          label="Files"
          titles={Object.fromEntries(files.map(({ name }, i) => [i, name]))}
          chosen={`${work.shownFile}`}
          onChoose={(index) => work.show(Number(index))}
        />
      )}
      {dialog === 'programs' && <Programs work={work} onClose={close} />}
      {dialog === 'manage' && <Manage work={work} onClose={close} />}
      {dialog === 'share' && <Share workspace={workspace} now={now} onClose={close} />}
      {dialog === 'save' && (
        <Save run={{ workspace, input: now?.input.join('') ?? '' }} onClose={close} />
      )}
    </>
  );
}
