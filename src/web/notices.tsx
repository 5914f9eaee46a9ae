/** What the page has to say before the work can go on. */
import type { JSX } from 'preact';
import type { Work } from './state/work.js';
import { asSentence, IconButton } from './widgets.js';

/** `onRead` shows a file in the editor. */
export function Notices({ work, onRead }: { work: Work; onRead(file: number): void }): JSX.Element {
  const { files } = work.workspace;
  const held = files.filter((file) => file.held);
  return (
    <>
      {work.notice && (
        <div class="notice" role="alert">
          <p>{asSentence(work.notice)}</p>
          <IconButton icon="close" label="Dismiss" onClick={() => work.tell(undefined)} />
        </div>
      )}
      {work.isAtRisk && (
        <div class="notice" role="alert">
          <p>
            This browser's storage is full or closed, so some of your work lasts only as long as
            this tab. Use Save, or delete earlier work under Examples.
          </p>
        </div>
      )}
      {held.length > 0 && (
        <div class="notice consent" role="alert">
          <p>
            This link came with code: <b>{held.map(({ name }) => name).join(', ')}</b>. It does not
            run until you allow it, and then it can reach only the simulated frames.
          </p>
          <button onClick={() => onRead(files.indexOf(held[0]))}>Read it</button>
          <button class="primary" onClick={work.allow}>
            Allow
          </button>
        </div>
      )}
    </>
  );
}
