/** What goes in each of the machine's panels, and how its charts are saved. */
import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { handlerOf } from '../../debugger/workspace.js';
import type { PanelName } from '../layout/layouts.js';
import { download, nameBeside, standAlone } from '../state/download.js';
import type { Work } from '../state/work.js';
import type { Send, Shown } from '../state/workers.js';
import { Panel } from '../widgets.js';
import { TIME_PARTS } from '../worker/figures.js';
import { FIRST_VIEW, type View } from '../worker/view.js';
import { Backing, hasSwapMap } from './backing.js';
import { Clock } from './clock.js';
import { FaultSteps } from './fault-steps.js';
import { Inspector, Whose } from './inspector.js';
import { Memory } from './memory.js';
import { Narration } from './narration.js';
import { PolicyState } from './policy.js';
import { Processes } from './processes.js';
import { HandlerRegisters, Registers } from './registers.js';
import { saveTimeChart, Totals } from './totals.js';
import { TranslationPath } from './translation.js';

interface MachinePanels {
  readonly contents: Partial<Record<PanelName, ComponentChildren>>;
  readonly savers: Partial<Record<PanelName, (panel: Element) => void>>;
}

export function useMachinePanels(work: Work, shown: Shown, send: Send): MachinePanels {
  const { now, before, loaded } = shown;
  const [view, setView] = useState(FIRST_VIEW);
  const onLook = (part: Partial<View>): void => {
    setView({ ...view, ...part });
    send({ type: 'view', view: { ...view, ...part } });
  };
  const hasHandler = handlerOf(work.workspace) !== undefined;
  useLayoutEffect(
    () => onLook({ pid: undefined, beside: undefined, ...(hasHandler && { table: 'tlb' }) }),
    [work.openings, hasHandler],
  );
  const story = <Narration now={now} problem={loaded?.problem} />;
  if (!now)
    return { contents: { story, coprocessor: null, processes: null, policy: null }, savers: {} };
  const props = { now, before, view, onLook };
  const { crowd, policy } = now;
  const hasState = policy && policy.lines.length + policy.values.length > 0;
  const measure = (): void =>
    work.change({ settings: { ...work.workspace.settings, 'workingSet.enabled': 'true' } });
  const { name } = work.workspace.files[0];
  const saveAs = (ending: string) => (panel: Element) => {
    const drawing = panel.querySelector<SVGSVGElement>('svg.drawing');
    if (drawing) download(nameBeside(name, ending), standAlone(drawing));
  };
  return {
    contents: {
      story,
      translation: <TranslationPath {...props} />,
      steps: <FaultSteps path={now.path} />,
      clock: <Clock {...props} />,
      policy: hasState ? <PolicyState now={policy} old={before?.policy} /> : null,
      coprocessor: now.handler ? <HandlerRegisters {...props} /> : null,
      processes: crowd ? <Processes {...props} crowd={crowd} onMeasure={measure} /> : null,
      registers: (
        <Panel title="Registers" class="flush">
          {!now.beside && <Whose now={now} />}
          <Registers {...props} />
        </Panel>
      ),
      memory: (
        <Panel title="Memory" class="flush">
          <Whose now={now} />
          <Memory {...props} />
        </Panel>
      ),
      tables: <Inspector {...props} />,
      backing: <Backing {...props} />,
      totals: <Totals {...props} />,
    },
    savers: {
      clock: saveAs('frames.svg'),
      processes: saveAs('processes.svg'),
      backing: hasSwapMap(now.backing) ? saveAs('swap.svg') : undefined,
      totals: () => saveTimeChart(work, [[name, now.figures]], TIME_PARTS),
    },
  };
}
