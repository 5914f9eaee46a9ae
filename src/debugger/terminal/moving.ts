/** The commands that move through a run. */
import { wrap } from '../../report/run/labels.js';
import { hex } from '../../support/format.js';
import type { Debugger } from '../debugger.js';
import type { Stop } from '../stops.js';
import type { BackDistance, Distance } from '../goals.js';
import { type Question, REVIEW_SPAN } from '../hindsight.js';
import { modeServing } from '../inspect/handler.js';
import { describeEnd, describeMoment } from '../narrate.js';
import type { Motion, Run } from '../run.js';
import { type Command, type Context, wholeNumber } from './command.js';
import { refuse } from './expressions.js';
import { showBreakpoint, showPlace } from './show.js';

const MOST_REPEATS = 1_000_000;

/** What the kernel just did, and where the program is. */
function describeStop(run: Run, reason: Stop['reason']): string[] {
  if (run.ended) return describeEnd(run);
  const place = showPlace(run.kernel, run.subject);
  const sentences = describeMoment(run).map((sentence) => `   ${wrap(sentence, 77, 3)}`);
  if (reason === 'start')
    return ['At the start of the run.', ...place, ...(run.running ? [] : sentences)];
  if (run.running || modeServing(run.kernel)) return [...sentences, ...place];
  // Inside a fault the program does not move, so its place is said only on the way in.
  return run.journal.faultBegan || reason !== 'arrived' ? [...place, ...sentences] : sentences;
}

/** What a step says when it arrives. */
export function arrival(debug: Debugger): Question<string[]> {
  return { key: 'arrival', span: REVIEW_SPAN, ask: () => describeStop(debug.run, 'arrived') };
}

/** Says why the run stopped, and where. */
export function announce({ debug, say }: Pick<Context, 'debug' | 'say'>, stop: Stop): void {
  const breakpoint = stop.reason === 'breakpoint' && debug.breakpoints.get(stop.id);
  if (breakpoint) say(`Breakpoint ${stop.id} ${showBreakpoint(breakpoint)}`);
  if (breakpoint && stop.change) {
    const { from, to } = stop.change;
    say([`Old value ${from} (${hex(from)})`, `New value ${to} (${hex(to)})`]);
  }
  say(
    debug.isGlancing ? (debug.recall(arrival(debug)) ?? []) : describeStop(debug.run, stop.reason),
  );
}

function move(distance: Distance, direction: 1 | -1): Command['run'] {
  return function* (context): Motion<void> {
    const { debug } = context;
    const count = wholeNumber(context.argument, 1, 1, MOST_REPEATS);
    if (direction > 0 && debug.run.ended && !debug.isGlancing)
      refuse('the run has ended; use run to start again, or a reverse- command');
    announce(context, yield* debug.step(distance, direction * count, arrival(debug)));
  };
}

const forward = (distance: Distance): Command['run'] => move(distance, 1);
const back = (distance: BackDistance): Command['run'] => move(distance, -1);

function* runAgain(context: Context): Motion<void> {
  const { debug } = context;
  context.repeatAs('');
  const stop = yield* debug.restart();
  announce(context, stop.reason === 'start' ? yield* debug.forward('breakpoint') : stop);
}

function* start(context: Context): Motion<void> {
  context.repeatAs('');
  announce(context, yield* context.debug.restart());
}

// prettier-ignore
export const MOVING: readonly Command[] = [
  { name: 'step', aliases: ['s', 'si', 'stepi'], takes: '[N]', summary: 'run one instruction, with any faults that it takes', run: forward('instruction') },
  { name: 'kstep', aliases: ['k'], takes: '[N]', summary: "take one step, of the program or of the kernel's work", run: forward('moment') },
  { name: 'next', aliases: ['n'], takes: '[N]', summary: 'run one line of source, with any calls that it makes', run: forward('line') },
  { name: 'finish', aliases: ['fin'], summary: 'run until this function returns', run: forward('return') },
  { name: 'fault', aliases: ['f'], takes: '[N]', summary: 'run to the start of the next fault', run: forward('fault') },
  { name: 'continue', aliases: ['c'], takes: '[N]', summary: 'run to the next breakpoint, or to the end', run: forward('breakpoint') },
  { name: 'run', aliases: ['r'], summary: 'continue from the start, with the same input', run: runAgain },
  { name: 'start', summary: 'go back to the first instruction', run: start },
  { name: 'reverse-step', aliases: ['rs', 'rsi', 'reverse-stepi'], takes: '[N]', summary: 'go back one instruction', run: back('instruction') },
  { name: 'reverse-kstep', aliases: ['rk'], takes: '[N]', summary: 'go back one step, into the kernel if need be', run: back('moment') },
  { name: 'reverse-fault', aliases: ['rf'], takes: '[N]', summary: 'go back to the start of a fault', run: back('fault') },
  { name: 'reverse-continue', aliases: ['rc'], takes: '[N]', summary: 'go back to the last breakpoint, or to the start', run: back('breakpoint') },
];
