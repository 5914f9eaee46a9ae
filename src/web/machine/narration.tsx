import type { JSX } from 'preact';
import { asSentence, classes } from '../widgets.js';
import type { Snapshot } from '../worker/snapshot.js';

const ACTORS = {
  program: 'Program',
  hardware: 'MMU',
  handler: 'Handler',
  kernel: 'Kernel',
  disk: 'Disk',
  ended: 'Ended',
  killed: 'Killed',
  error: 'Error',
};
/** More characters than this are set smaller. */
const LONG_STORY = 170;
const WAITS: Partial<Record<Snapshot['activity'], string>> = {
  starting: 'This policy needs the future, so the program first runs once unseen…',
  replaying: 'Replaying the run to get there…',
  input: 'The program is waiting for input. Type it in the console.',
};

function Story({ now }: { now: Snapshot }): JSX.Element {
  const wait = WAITS[now.activity];
  if (wait) return <>{wait}</>;
  return (
    <>
      {now.stop === 'breakpoint' && now.activity === 'paused' && <b>Breakpoint. </b>}
      <span class={classes(now.instruction !== undefined && 'past')}>
        {now.sentences.map(asSentence).join(' ')}{' '}
      </span>
      {now.instruction !== undefined && (
        <span class="next">
          {now.isRetry ? 'Again' : 'Next'}: <code>{now.instruction}</code>{' '}
          {now.routine && <span class="past">in {now.routine}</span>}
        </span>
      )}
      {now.actor === 'ended' && (
        <span class="past">
          {now.activity === 'recalling'
            ? 'Replaying the run to show its last state…'
            : 'Drag the timeline to go back into the run.'}
        </span>
      )}
      {now.position === now.timeline.start && (
        <span class="past">
          Press <b>Step</b> or → to follow it through the machine, and <b>Back</b> or ← to undo.
        </span>
      )}
    </>
  );
}

/** What has just happened, in a sentence. */
export function Narration({ now, problem }: { now?: Snapshot; problem?: string }): JSX.Element {
  const wasKilled = now?.actor === 'ended' && now.wasKilled;
  const isLong = (problem ?? now?.sentences.join(' ') ?? '').length > LONG_STORY;
  const actor =
    problem || now?.hasFailed ? 'error' : wasKilled ? 'killed' : (now?.actor ?? 'program');
  return (
    <section class={`panel narration by-${actor}`} aria-label="What is happening">
      <div class="actor">
        {ACTORS[actor]}
        {!problem && now?.actorPid && actor !== 'ended' && <small>process {now.actorPid}</small>}
      </div>
      <p
        class={classes(isLong && 'long')}
        role="status"
        tabIndex={0}
        aria-busy={now?.activity === 'playing'}
      >
        {problem ? asSentence(problem) : now && <Story now={now} />}
      </p>
    </section>
  );
}
