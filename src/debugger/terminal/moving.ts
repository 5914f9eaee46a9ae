/** The commands that move through a run. */
import { wrap } from '../../report/run/labels.js';
import { hex } from '../../support/format.js';
import type { Stop } from '../debugger.js';
import type { BackDistance, Distance } from '../goals.js';
import { describeEnd, describeMoment } from '../narrate.js';
import type { Motion } from '../run.js';
import { type Command, type Context, wholeNumber } from './command.js';
import { refuse } from './expressions.js';
import { showBreakpoint, showPlace } from './show.js';

const MOST_REPEATS = 1_000_000;

/** Says why the run stopped, what the kernel just did, and where the program is. */
export function announce({ debug, say }: Pick<Context, 'debug' | 'say'>, stop: Stop): void {
  const { run } = debug;
  const breakpoint = stop.reason === 'breakpoint' && debug.breakpoints.get(stop.id);
  if (breakpoint) say(`Breakpoint ${stop.id} ${showBreakpoint(breakpoint)}`);
  if (breakpoint && stop.change) {
    const { from, to } = stop.change;
    say([`Old value ${from} (${hex(from)})`, `New value ${to} (${hex(to)})`]);
  }
  if (run.ended) return say(describeEnd(run));
  if (stop.reason === 'start') say('At the start of the run.');
  const place = showPlace(run.kernel, run.subject);
  const sentences = describeMoment(run).map((sentence) => `   ${wrap(sentence, 77, 3)}`);
  if (run.running) return say(stop.reason === 'start' ? place : [...sentences, ...place]);
  // Inside a fault the program does not move, so its place is said only on the way in.
  if (run.journal.faultBegan || stop.reason !== 'arrived') say(place);
  say(sentences);
}

function forward(distance: Distance): Command['run'] {
  return function* (context): Motion<void> {
    const count = wholeNumber(context.argument, 1, 1, MOST_REPEATS);
    if (context.debug.run.ended)
      refuse('the run has ended; use run to start again, or a reverse- command');
    announce(context, yield* context.debug.forward(distance, count));
  };
}

function back(distance: BackDistance): Command['run'] {
  return function* (context): Motion<void> {
    const count = wholeNumber(context.argument, 1, 1, MOST_REPEATS);
    announce(context, yield* context.debug.back(distance, count));
  };
}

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
