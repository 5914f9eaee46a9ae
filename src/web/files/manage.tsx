/** The dialog that adds, renames and removes a program's files. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { findFile, type WorkFile } from '../../debugger/workspace.js';
import { STARTERS } from '../state/starters.js';
import type { Work } from '../state/work.js';
import { asSentence, Choice, Dialog, Field, IconButton } from '../widgets.js';
import { addFiles, beginFile, policyFile, settingsFor } from './files.js';
import { Picker } from './picker.js';

export function Manage({ work, onClose }: { work: Work; onClose(): void }): JSX.Element {
  const { workspace } = work;
  const { files, settings } = workspace;
  const [problem, setProblem] = useState('');
  const rename = (file: WorkFile, name: string): void => {
    if (name === '' || files.some((each) => each !== file && each.name === name))
      return setProblem('each file needs a name of its own');
    if (file.role === 'policy' && !policyFile({ settings: { policy: name } }))
      return setProblem("a policy's name ends in .ts or .js");
    const path = policyFile(workspace) ?? '';
    const isInUse = files[findFile(files, path)] === file;
    setProblem('');
    work.change({
      files: files.map((each) => (each === file ? { ...file, name } : each)),
      settings: isInUse
        ? { ...settings, policy: `./${name}${settings.policy.slice(path.length)}` }
        : settings,
    });
  };
  const remove = (file: WorkFile): void => {
    const rest = files.filter((each) => each !== file);
    work.change({ files: rest, settings: settingsFor(rest, workspace) });
  };
  return (
    <Dialog title="Files" onClose={onClose}>
      <div class="prose">
        <div class="menu">
          <h3>Add</h3>
          {Object.values(STARTERS).map((starter) => (
            <Choice
              name={starter.name}
              detail={starter.summary}
              onChoose={() => (beginFile(work, starter), onClose())}
            />
          ))}
          <Picker onFiles={(added) => (addFiles(work, added), onClose())} onProblem={setProblem}>
            <code>From your disk</code>
            <span>Any of those, or an ELF executable and its C source.</span>
          </Picker>
          <h3>Rename or remove</h3>
          {files.map((file) => (
            <div class="bar" key={file.name}>
              <Field
                label={`Name of ${file.name}`}
                value={file.name}
                onCommit={(name) => rename(file, name)}
              />
              {files.length > 1 && (
                <IconButton
                  icon="close"
                  label={`Remove ${file.name}`}
                  onClick={() => remove(file)}
                />
              )}
            </div>
          ))}
        </div>
        <p role="alert" class="problem">
          {asSentence(problem)}
        </p>
      </div>
    </Dialog>
  );
}
