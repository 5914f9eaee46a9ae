/** Who is acting at a moment, and what there is to say of it. */
import type { FaultPath } from '../../debugger/inspect/fault-path.js';
import { cursorOf, imageAt, peekWord } from '../../debugger/inspect/memory.js';
import { describeEnd, describeEvents, describeMoment } from '../../debugger/narrate.js';
import type { Run } from '../../debugger/run.js';
import { disassemble } from '../../isa/disassemble.js';
import { symbolAt } from '../../isa/image.js';
import { effectOf } from '../../report/explain/handler.js';
import { verdict } from '../../report/run/verdict.js';
import { plural } from '../../support/format.js';
import type { Report } from '../../system/report.js';

export interface Story {
  /** Who has just acted, or is about to. */
  readonly actor: 'program' | 'hardware' | 'handler' | 'kernel' | 'disk' | 'ended';
  readonly sentences: readonly string[];
  /** The next instruction, at a moment that is about one. */
  readonly instruction?: string;
  /** The function that it is in, for a program that was compiled. */
  readonly routine?: string;
  /** Whether that instruction has trapped, and is to be tried again. */
  readonly isRetry?: boolean;
  /** Whether a slip in a handler or a plug-in has ended the run. */
  readonly hasFailed?: boolean;
}

/** The editor shows the line that a process died on, so only the start of its message is needed. */
function closingWords(run: Run, report: Report): string[] {
  const endings = (run.failure ? [run.failure.message] : describeEnd(run)).map((text) =>
    text
      .split('\n')[0]
      .replace(/^pagewalk: /, '')
      .replace(/\.?$/, '.'),
  );
  return endings.length > 1 || run.failure ? endings : [...endings, verdict(report)];
}

function comingNext({ kernel, subject }: Run): Pick<Story, 'instruction' | 'routine'> {
  const pc = cursorOf(kernel, subject);
  const image = imageAt(kernel, subject, pc);
  return {
    instruction: disassemble(peekWord(kernel, subject, pc) ?? 0, pc, image),
    routine: image.linux ? symbolAt(image, pc)?.replace(/\+\d+$/, '') : undefined,
  };
}

/** The editor shows the handler's lines, so a step needs few words. */
function handlerStory(run: Run): Story {
  // The end of a trap may be counted as a fault, which adds nothing to what its event says.
  const events = run.journal.last(2).filter(({ type }) => type !== 'fault');
  const last = events.at(-1);
  if (last?.type !== 'handler')
    return { actor: 'handler', sentences: describeEvents(run, events.slice(-1)) };
  const effect = effectOf(last);
  const sentence = `The last instruction took ${plural(last.cycles, 'cycle')}${effect && `, and now ${effect}`}.`;
  return { actor: 'handler', sentences: [sentence], ...comingNext(run) };
}

export function storyOf(run: Run, isStart: boolean, path: FaultPath, report: Report): Story {
  if (run.ended)
    return { actor: 'ended', sentences: closingWords(run, report), hasFailed: !!run.failure };
  const type = run.latestEvents.at(-1)?.type;
  const isHandlers = type === 'refill' || type === 'rewrite' || (path.active && path.inHandler);
  if (isHandlers) return handlerStory(run);
  const sentences = isStart ? [] : describeMoment(run);
  if (run.running)
    return { actor: 'program', sentences, isRetry: !run.arriving, ...comingNext(run) };
  const actor = type === 'walk' ? 'hardware' : type === 'disk-interrupt' ? 'disk' : 'kernel';
  return { actor, sentences };
}
