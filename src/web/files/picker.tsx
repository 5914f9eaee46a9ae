import type { ComponentChildren, JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { WorkFile } from '../../debugger/workspace.js';
import { messageOf } from '../../support/errors.js';
import { readPicked } from './files.js';

interface Props {
  onFiles(files: WorkFile[]): void;
  onProblem(message: string): void;
  readonly children: ComponentChildren;
}

/** A button that asks for files from the user's disk. */
export function Picker({ onFiles, onProblem, children }: Props): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const take = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    const picked = [...(currentTarget.files ?? [])];
    currentTarget.value = '';
    if (picked.length === 0) return;
    readPicked(picked)
      .then(onFiles)
      .catch((thrown) => onProblem(messageOf(thrown)));
  };
  return (
    <>
      <button onClick={() => input.current?.click()}>{children}</button>
      <input ref={input} type="file" multiple hidden onChange={take} />
    </>
  );
}
