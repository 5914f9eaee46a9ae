import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { encodeLink } from '../../debugger/link.js';
import type { Workspace } from '../../debugger/workspace.js';
import { messageOf } from '../../support/errors.js';
import { asSentence, Check, Dialog } from '../widgets.js';
import type { Snapshot } from '../worker/snapshot.js';

interface Props {
  readonly workspace: Workspace;
  readonly now?: Snapshot;
  onClose(): void;
}

export function Share({ workspace, now, onClose }: Props): JSX.Element {
  const [moment] = useState(() => {
    if (!now || now.position <= now.timeline.start) return undefined;
    return { position: now.position, input: [...now.input], inputEnded: now.inputEnded };
  });
  const [hasStep, setHasStep] = useState(true);
  const [{ link = '', problem }, setMade] = useState<{ link?: string; problem?: string }>({});
  const [copied, setCopied] = useState<string>();
  useEffect(() => {
    encodeLink({ ...workspace, moment: hasStep ? moment : undefined }).then(
      (end) => setMade({ link: `${location.href.split('#')[0]}#${end}` }),
      (thrown) => setMade({ problem: messageOf(thrown) }),
    );
  }, [hasStep]);
  const field = useRef<HTMLInputElement>(null);
  const copy = (): void => {
    field.current?.select();
    // Where the clipboard is closed to the page, the text is left selected.
    navigator.clipboard?.writeText(link).then(
      () => setCopied(link),
      () => {},
    );
  };
  return (
    <Dialog title="Share a link" onClose={onClose}>
      <div class="prose">
        <p>
          The link holds the program, its settings and its breakpoints. It works for anyone who can
          open this page's address.
        </p>
        {moment && (
          <Check isOn={hasStep} onFlip={() => setHasStep(!hasStep)}>
            Open at this step{moment.input.length > 0 && ', with the input that you typed'}
          </Check>
        )}
        {problem && <p class="problem">{asSentence(problem)}</p>}
      </div>
      <div class="bar">
        <input ref={field} aria-label="Link" readOnly value={link} />
        <button class="primary" autofocus onClick={copy}>
          {copied === link ? 'Copied' : 'Copy'}
        </button>
      </div>
    </Dialog>
  );
}
