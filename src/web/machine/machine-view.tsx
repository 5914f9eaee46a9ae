import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Send, Shown } from '../state/workers.js';
import { asSentence, classes } from '../widgets.js';
import type { Snapshot, View } from '../worker/snapshot.js';
import { Backing } from './backing.js';
import { Clock } from './clock.js';
import { FaultSteps } from './fault-steps.js';
import { Inspector } from './inspector.js';
import { Totals } from './totals.js';
import { TranslationPath } from './translation.js';

const ACTORS = {
  program: 'Program',
  hardware: 'MMU',
  kernel: 'Kernel',
  disk: 'Disk',
  ended: 'Ended',
  killed: 'Killed',
  error: 'Error',
};
const WAITS: Partial<Record<Snapshot['activity'], string>> = {
  starting: 'This policy needs the future, so the program first runs once unseen…',
  replaying: 'Replaying the run to get there…',
  input: 'The program is waiting for input. Type it in the console.',
};

/** The props of a panel that marks what has changed. */
export interface Moments {
  readonly now: Snapshot;
  readonly before?: Snapshot;
}

function Story({ now }: Moments): JSX.Element {
  const wait = WAITS[now.activity];
  if (wait) return <>{wait}</>;
  return (
    <>
      {now.stop === 'breakpoint' && now.activity === 'paused' && <b>Breakpoint. </b>}
      <span class={classes(now.actor === 'program' && 'past')}>
        {now.sentences.map(asSentence).join(' ')}{' '}
      </span>
      {now.actor === 'program' && (
        <span class="next">
          {now.isRetry ? 'Again' : 'Next'}: <code>{now.instruction}</code>{' '}
        </span>
      )}
      {now.actor === 'ended' && (
        <span class="past">Drag the timeline to go back into the run.</span>
      )}
      {now.position === now.timeline.start && (
        <span class="past">
          Press <b>Step</b> or → to follow it through the machine, and <b>Back</b> or ← to undo.
        </span>
      )}
    </>
  );
}

function Narration({ now, problem }: { now?: Snapshot; problem?: string }): JSX.Element {
  const wasKilled = now?.actor === 'ended' && now.wasKilled;
  const actor = problem ? 'error' : wasKilled ? 'killed' : (now?.actor ?? 'program');
  return (
    <section class={`panel narration by-${actor}`} aria-label="What is happening">
      <div class="actor">
        {ACTORS[actor]}
        {!problem && now?.pid && actor !== 'ended' && <small>process {now.pid}</small>}
      </div>
      <p role="status" aria-busy={now?.activity === 'playing'}>
        {problem ? asSentence(problem) : now && <Story now={now} />}
      </p>
    </section>
  );
}

export function MachineView({ shown, send }: { shown: Shown; send: Send }): JSX.Element {
  const { now, before, loaded } = shown;
  const [view, setView] = useState<View>({ table: 'pages' });
  const look = (part: Partial<View>): void => {
    setView({ ...view, ...part });
    send({ type: 'view', view: { ...view, ...part } });
  };
  return (
    <div class={classes('machine', loaded?.problem && 'stale')}>
      <Narration now={now} problem={loaded?.problem} />
      {now && (
        <>
          <TranslationPath
            now={now}
            before={before}
            typed={view.address ?? ''}
            onType={(address) => look({ address })}
          />
          <FaultSteps path={now.path} />
          <Clock now={now} before={before} />
          <Inspector now={now} before={before} view={view} onLook={look} />
          <Backing now={now} before={before} />
          <Totals now={now} before={before} />
        </>
      )}
    </div>
  );
}
