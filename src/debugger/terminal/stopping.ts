/** The commands that set and remove breakpoints. */
import { type Breakpoint, EVENT_NAMES, type EventName } from '../breakpoints.js';
import { cursorOf } from '../inspect/memory.js';
import { choose, type Command, type Context } from './command.js';
import { codeAt, evaluate, labelOf, refuse } from './expressions.js';
import { showBreakpoint } from './show.js';

const MOST_BREAKPOINTS = 1000;
const EVENT_HELP = [
  `Events: ${EVENT_NAMES.slice(0, 8).join(', ')},`,
  `${EVENT_NAMES.slice(8).join(', ')}.`,
  'fault stops as any fault begins. A kind of fault stops as one ends, when its kind is known.',
];

function add({ debug, say, repeatAs }: Context, breakpoint: Breakpoint): void {
  repeatAs('');
  if (debug.breakpoints.size >= MOST_BREAKPOINTS)
    refuse(`there are already ${MOST_BREAKPOINTS} breakpoints; delete some`);
  say(`Breakpoint ${debug.addBreakpoint(breakpoint)} ${showBreakpoint(breakpoint)}`);
}

/** `zeroFill`, `zero-fill` and `fault zero-fill` are one event. */
function eventKey(typed: string): string {
  return typed
    .toLowerCase()
    .replace(/^fault\s+/, '')
    .replace(/[\s_-]/g, '');
}

function eventNamed(typed: string): EventName | undefined {
  return EVENT_NAMES.find((name) => eventKey(name) === eventKey(typed));
}

function breakAt(context: Context): void {
  const { kernel, process, argument } = context;
  const name = labelOf(kernel, process, argument) === undefined && eventNamed(argument);
  const place = argument || `*${cursorOf(kernel, process)}`;
  add(context, name ? { kind: 'event', name } : codeAt(kernel, process, place));
}

function catchEvent(context: Context): void {
  const events = EVENT_NAMES.map((name) => ({ name }));
  const name = eventNamed(context.argument) ?? choose(events, context.argument, 'event').name;
  add(context, { kind: 'event', name });
}

function watch(context: Context): void {
  const { kernel, process, argument } = context;
  const address = evaluate(kernel, process, argument.replace(/^\*/, ''));
  add(context, { kind: 'watch', pid: process.pid, address: address - (address % 4) });
}

function remove({ debug, argument, repeatAs }: Context): void {
  repeatAs('');
  if (argument === '') return debug.breakpoints.clear();
  for (const id of argument.split(/[\s,]+/)) {
    if (!debug.breakpoints.delete(Number(id)))
      refuse(`there is no breakpoint ${id}; "info breakpoints" lists them`);
  }
}

export const STOPPING: readonly Command[] = [
  {
    name: 'break',
    aliases: ['b'],
    takes: '[PLACE]',
    summary: 'stop at LINE, FILE:LINE, LABEL or *ADDRESS, or on an event',
    details: [
      'A label hides an event of the same name; catch always means the event.',
      ...EVENT_HELP,
    ],
    words: EVENT_NAMES,
    run: breakAt,
  },
  {
    name: 'catch',
    takes: 'EVENT',
    summary: 'stop on an event, such as tlb-miss, major or eviction',
    details: EVENT_HELP,
    words: EVENT_NAMES,
    run: catchEvent,
  },
  {
    name: 'watch',
    takes: 'ADDRESS',
    summary: 'stop just after the word there changes',
    details: ['It watches the process in view, wherever the page is kept.'],
    run: watch,
  },
  {
    name: 'delete',
    aliases: ['d'],
    takes: '[N...]',
    summary: 'remove some breakpoints, or all',
    run: remove,
  },
];
