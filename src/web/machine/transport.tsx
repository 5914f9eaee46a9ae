/** The controls that move through a run, and their keys. */
import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { EVENT_NAMES, type EventName } from '../../debugger/breakpoints.js';
import type { Workspace } from '../../debugger/workspace.js';
import { formatCount } from '../../support/format.js';
import { type Shortcuts, useShortcuts } from '../state/shortcuts.js';
import type { Send } from '../state/workers.js';
import { Icon, type IconName } from '../widgets.js';
import type { Snapshot } from '../worker/snapshot.js';
import { Timeline } from './timeline.js';

/** Steps a second. */
const SPEEDS = [0.5, 1, 2, 5, 20, 100, 1000, 20_000, Infinity];

interface Props {
  readonly workspace: Workspace;
  /** Missing while there is no machine. */
  readonly now?: Snapshot;
  readonly send: Send;
  readonly hidden: boolean;
}

export function Transport({ workspace, now, send, hidden }: Props): JSX.Element {
  const [speed, setSpeed] = useState(SPEEDS.length - 1);
  const [event, setEvent] = useState<EventName>();
  const places = workspace.files.flatMap(({ breakpoints }, file) =>
    breakpoints.map((line) => ({ file, line })),
  );
  useLayoutEffect(
    () => send({ type: 'breakpoints', places, event }),
    [JSON.stringify(places), event],
  );

  const isBusy = now !== undefined && !['paused', 'starting', 'recalling'].includes(now.activity);
  const hasEnded = now?.actor === 'ended';
  const atStart = !now || now.position <= now.timeline.start;
  const restart = (): void =>
    send({ type: 'load', workspace: { ...workspace, moment: undefined } });
  const runOrPause = (): void => {
    if (isBusy) return send({ type: 'pause' });
    if (hasEnded) restart();
    send({ type: 'play', speed: SPEEDS[speed] });
  };
  const step = (): void => send({ type: 'forward', distance: 'moment' });
  const back = (): void => send({ type: 'back', distance: 'moment' });
  const hasC = workspace.files.some(({ role }) => role === 'c');
  const isInLibrary = workspace.files[now?.place?.file ?? 0]?.role === 'executable';
  const keys: Shortcuts = {
    ArrowRight: step,
    PageDown: step,
    ArrowLeft: back,
    PageUp: back,
    'Shift+ArrowRight': () => send({ type: 'forward', distance: 'instruction' }),
    'Shift+ArrowLeft': () => send({ type: 'back', distance: 'instruction' }),
    N: () => send({ type: 'forward', distance: hasC && isInLibrary ? 'source' : 'line' }),
    F: () => send({ type: 'forward', distance: 'fault' }),
    'Shift+F': () => send({ type: 'back', distance: 'fault' }),
    R: runOrPause,
    'Ctrl+Enter': runOrPause,
    'Shift+R': () => send({ type: 'back', distance: 'breakpoint' }),
    Home: restart,
  };
  useShortcuts(hidden ? {} : keys);

  // A button that is truly disabled would drop the keyboard's focus.
  const button = (
    icon: IconName,
    label: string,
    key: string,
    hint: string,
    isIdle: boolean,
  ): JSX.Element => (
    <button class={`go-${icon}`} title={hint} aria-disabled={!now || isIdle} onClick={keys[key]}>
      <Icon name={icon} />
      <span>{label}</span>
    </button>
  );
  const chooseSpeed = (index: number): void => {
    setSpeed(index);
    if (now?.activity === 'playing') send({ type: 'play', speed: SPEEDS[index] });
  };
  const rate = SPEEDS[speed];
  const speedText = rate === Infinity ? 'full' : `${rate < 1 ? rate : formatCount(rate)}/s`;
  return (
    <div class="transport" role="group" aria-label="Run" hidden={hidden}>
      <button
        class="primary run"
        title="Run or pause (R)"
        aria-disabled={!now}
        onClick={runOrPause}
      >
        <Icon name={isBusy ? 'pause' : 'play'} />
        {isBusy ? 'Pause' : 'Run'}
      </button>
      <div class="joined">
        {button('back', 'Back', 'ArrowLeft', 'One step back (←)', atStart)}
        {button(
          'step',
          'Step',
          'ArrowRight',
          "One instruction, or one step of the kernel's work (→)",
          hasEnded,
        )}
        {button(
          'over',
          'Instruction',
          'Shift+ArrowRight',
          'A whole instruction, past its faults (Shift →)',
          hasEnded,
        )}
        {hasC &&
          button('line', 'Line', 'N', 'The next line of source, past any call (N)', hasEnded)}
      </div>
      <div class="joined">
        {button('last', 'Last fault', 'Shift+F', 'Back to the start of a fault (Shift F)', atStart)}
        {button('next', 'Next fault', 'F', 'On to the start of the next fault (F)', hasEnded)}
      </div>
      <button aria-label="Restart" title="Restart (Home)" onClick={restart}>
        <Icon name="restart" />
      </button>
      <label class="speed">
        Speed
        <input
          type="range"
          aria-label="Speed"
          aria-valuetext={speedText}
          max={SPEEDS.length - 1}
          value={speed}
          onInput={(moved) => chooseSpeed(moved.currentTarget.valueAsNumber)}
        />
        <output>{speedText}</output>
      </label>
      <select
        aria-label="Stop on"
        value={event ?? ''}
        onChange={(chosen) =>
          setEvent(EVENT_NAMES.find((name) => name === chosen.currentTarget.value))
        }
      >
        <option value="">Stop on…</option>
        {EVENT_NAMES.map((name) => (
          <option value={name}>{name}</option>
        ))}
      </select>
      {now && <Timeline now={now} send={send} />}
    </div>
  );
}
