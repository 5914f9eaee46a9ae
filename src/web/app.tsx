import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { decodeLink } from '../debugger/link.js';
import type { Workspace } from '../debugger/workspace.js';
import { messageOf } from '../support/errors.js';
import { Console } from './editor/console.js';
import { Editor } from './editor/editor.js';
import { FileBar } from './editor/file-bar.js';
import { Splitter } from './editor/splitter.js';
import { Help } from './help.js';
import { MachineView } from './machine/machine-view.js';
import { Transport } from './machine/transport.js';
import { QuickSettings } from './settings.js';
import {
  type Opening,
  recall,
  remember,
  saveWork,
  setAside,
  takeLink,
} from './state/saved-work.js';
import { useSession } from './state/workers.js';
import { CompareTab } from './tabs/compare-tab.js';
import { TraceTab } from './tabs/trace-tab.js';
import { asSentence, Icon, Tabs } from './widgets.js';

const TABS = { machine: 'Machine', compare: 'Compare MMUs', trace: 'Reference strings' } as const;
const NOT_SAVED = 'this browser cannot keep your work between visits; use Save';

function ThemeButton(): JSX.Element {
  const [dark, setDark] = useState(
    () => (recall('dark') ?? matchMedia('(prefers-color-scheme: dark)').matches) === true,
  );
  useLayoutEffect(() => void document.documentElement.classList.toggle('dark', dark), [dark]);
  const toggle = (): void => {
    remember('dark', !dark);
    setDark(!dark);
  };
  return (
    <button
      class="quiet"
      aria-label="Dark theme"
      title="Dark theme"
      aria-pressed={dark}
      onClick={toggle}
    >
      <Icon name="theme" />
    </button>
  );
}

export function App({ opening }: { opening: Opening }): JSX.Element {
  const [workspace, setWorkspace] = useState(opening.workspace);
  const [notice, setNotice] = useState(opening.notice);
  const [tab, setTab] = useState<keyof typeof TABS>('machine');
  const [shown, send] = useSession(workspace);
  const { loaded, now } = shown;
  const live = loaded?.problem === undefined ? now : undefined;

  const change = (part: Partial<Workspace>): void => setWorkspace((old) => ({ ...old, ...part }));
  const open = (next: Workspace): void => {
    setNotice(undefined);
    setWorkspace((old) => {
      setAside(old, next);
      return next;
    });
  };
  useLayoutEffect(() => {
    if (!saveWork(workspace)) setNotice(NOT_SAVED);
    document.title = `${workspace.name} · pagewalk`;
  }, [workspace]);
  useEffect(() => {
    addEventListener('hashchange', () => {
      const link = takeLink();
      if (link) decodeLink(link).then(open, (thrown) => setNotice(messageOf(thrown)));
    });
  }, []);

  return (
    <div class={`app on-${tab}`}>
      <header class="top">
        <h1>
          <Icon name="logo" /> pagewalk
        </h1>
        <Tabs<keyof typeof TABS> label="Views" titles={TABS} chosen={tab} onChoose={setTab} />
        <QuickSettings workspace={workspace} onChange={change} />
        <div class="extras">
          <ThemeButton />
          <Help />
        </div>
      </header>
      {notice && (
        <p class="notice" role="alert">
          {asSentence(notice)}
          <button class="quiet" aria-label="Dismiss" onClick={() => setNotice(undefined)}>
            <Icon name="close" />
          </button>
        </p>
      )}
      <Transport workspace={workspace} now={live} send={send} hidden={tab !== 'machine'} />
      <main>
        <div class="program" hidden={tab === 'trace'}>
          <section class="panel source" aria-label="Program">
            <FileBar workspace={workspace} onOpen={open} onChange={change} onProblem={setNotice} />
            <Editor
              workspace={workspace}
              diagnostics={loaded?.diagnostics}
              now={live}
              onChange={change}
              onProblem={setNotice}
            />
          </section>
          <Console now={live} send={send} />
        </div>
        {tab !== 'trace' && <Splitter />}
        <div class="machine-space" hidden={tab !== 'machine'}>
          <MachineView shown={shown} send={send} />
        </div>
        {tab === 'compare' && <CompareTab workspace={workspace} input={now?.input ?? ''} />}
        {tab === 'trace' && <TraceTab workspace={workspace} onChange={change} />}
      </main>
    </div>
  );
}
