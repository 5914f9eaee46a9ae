/** What can be attached to a run: each starts before it and is finished with its report. */
import type { Image } from '../../isa/image.js';
import { PagewalkError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { Report } from '../../system/report.js';
import type { System } from '../../system/system.js';
import { openOutput } from '../host/files.js';
import type { LoadedMachine } from '../load/machine.js';
import { commandLine } from '../host/report-files.js';
import type { Terminal } from '../host/terminal.js';
import type { RunFlags } from './flags.js';

const EVENTS_VERSION = 1;
const EXPLAINED_BY_DEFAULT = 5;

export interface Observer {
  finish(report: Report): void | Promise<void>;
}

/** `0x10010000`, `table` or `table+4096`. */
function addressOf(typed: string, { symbols }: Image): number {
  const [, base = '', offset = '0'] = /^\s*([^+\s]+)\s*(?:\+\s*(\w+))?\s*$/.exec(typed) ?? [];
  const address =
    (symbols.find(({ name }) => name === base)?.address ?? Number(base || NaN)) + Number(offset);
  if (Number.isInteger(address) && address >= 0 && address < 2 ** 32) return address;
  const hint = didYouMean(
    base,
    symbols.map(({ name }) => name),
  );
  throw new PagewalkError(
    'usage',
    `--explain-page ${typed} is neither an address nor a label${hint}`,
  );
}

async function explainer(
  system: System,
  image: Image,
  flags: RunFlags,
  terminal: Terminal,
): Promise<Observer> {
  const { explain } = await import('../../report/explain/narrator.js');
  const address = flags.explainPage === undefined ? undefined : addressOf(flags.explainPage, image);
  const options = {
    kinds: flags.explainKind,
    address,
    count: flags.explainCount ?? EXPLAINED_BY_DEFAULT,
  };
  return { finish: explain(system, options, (text) => terminal.say(text)) };
}

function eventWriter(system: System, path: string, inputs: readonly string[]): Observer {
  const output = openOutput(path, inputs);
  const write = (event: object): void => output.write(`${JSON.stringify(event)}\n`);
  const processes = system.report().processes.map(({ pid, name }) => ({ pid, name }));
  write({
    cycle: 0,
    pid: 0,
    type: 'header',
    version: EVENTS_VERSION,
    config: system.config,
    processes,
  });
  system.onEvent(write);
  return { finish: () => output.commit() };
}

export async function attachObservers(
  system: System,
  { image, inputs }: LoadedMachine,
  flags: RunFlags,
  terminal: Terminal,
): Promise<Observer[]> {
  const observers: Observer[] = [];
  const { explain, explainKind, explainPage, explainCount, events, recordTrace, html } = flags;
  if (explain || explainKind || explainPage !== undefined || explainCount)
    observers.push(await explainer(system, image, flags, terminal));
  if (flags.strace) {
    const { traceCalls } = await import('../../debugger/strace.js');
    observers.push({ finish: traceCalls(system, (text) => terminal.say(text)) });
  }
  if (events !== undefined) observers.push(eventWriter(system, events, inputs));
  if (recordTrace === undefined && html === undefined) return observers;
  const recorders = await import('./recorders.js');
  if (recordTrace !== undefined)
    observers.push(await recorders.recordTrace(system, recordTrace, inputs));
  if (html !== undefined)
    observers.push(await recorders.recordHtml(system, html, inputs, commandLine()));
  return observers;
}
