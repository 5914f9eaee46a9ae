import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { Console } from './editor/console.js';
import { Editor } from './editor/editor.js';
import { FileBar } from './files/file-bar.js';
import { Help } from './help.js';
import { useArrangement } from './layout/arrangement.js';
import { Board } from './layout/board.js';
import { ViewMenu } from './layout/view-menu.js';
import { useMachinePanels } from './machine/panels.js';
import { Transport } from './machine/transport.js';
import { Notices } from './notices.js';
import { QuickSettings } from './settings/quick-settings.js';
import { type Opening, preferences } from './state/saved-work.js';
import { useWork } from './state/work.js';
import { useSession } from './state/workers.js';
import { CompareTab } from './tabs/compare-tab.js';
import { TraceTab } from './tabs/trace-tab.js';
import { classes, Icon, Tabs } from './widgets.js';

const TABS = { machine: 'Machine', compare: 'Compare MMUs', trace: 'Reference strings' } as const;

function ThemeButton(): JSX.Element {
  const [dark, setDark] = useState(
    () => (preferences.get('dark') ?? matchMedia('(prefers-color-scheme: dark)').matches) === true,
  );
  useLayoutEffect(() => void document.documentElement.classList.toggle('dark', dark), [dark]);
  const toggle = (): void => {
    preferences.set('dark', !dark);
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
  const work = useWork(opening);
  const arrangement = useArrangement();
  const [tab, setTab] = useState<keyof typeof TABS>('machine');
  const [shown, send] = useSession(work);
  const { loaded, now } = shown;
  const live = loaded?.problem === undefined ? now : undefined;
  const { contents, savers } = useMachinePanels(work, shown, send);

  const read = (file: number): void => {
    if (arrangement.hidden.includes('source')) arrangement.toggle('source');
    setTab('machine');
    work.show(file);
  };
  const program = {
    source: (
      <section class="panel source" aria-label="Program">
        <FileBar work={work} now={live} />
        <Editor work={work} loaded={loaded} now={live} showsCode={arrangement.showsCode} />
      </section>
    ),
    console: <Console now={live} send={send} />,
  };
  const compare = <CompareTab work={work} input={now?.input.join('') ?? ''} />;
  return (
    <div class={classes(`app on-${tab}`, loaded?.problem && 'stale')}>
      <header class="top">
        <h1>
          <Icon name="logo" /> pagewalk
        </h1>
        <Tabs<keyof typeof TABS> label="Views" titles={TABS} chosen={tab} onChoose={setTab} />
        <QuickSettings work={work} />
        <div class="extras">
          <ThemeButton />
          <ViewMenu arrangement={arrangement} />
          <Help />
        </div>
      </header>
      <Notices work={work} onRead={read} />
      <Transport workspace={work.workspace} now={live} send={send} hidden={tab !== 'machine'} />
      <main>
        <div class="board" hidden={tab === 'trace'}>
          <Board
            arrangement={arrangement}
            contents={{ ...program, ...contents, ...(tab === 'compare' && { machine: compare }) }}
            savers={savers}
          />
        </div>
        {tab === 'trace' && <TraceTab work={work} />}
      </main>
    </div>
  );
}
