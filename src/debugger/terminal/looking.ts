/** The commands that look at the program and the machine. None changes anything. */
import { sourceLineAt } from '../../isa/image.js';
import { formatReport } from '../../report/run/text.js';
import { formatCount, hex } from '../../support/format.js';
import { codeAround, cursorOf, imageAt, nextReference, peekByte } from '../inspect/memory.js';
import { faultPath } from '../inspect/fault-path.js';
import { translate } from '../inspect/translation.js';
import { describeEvents } from '../narrate.js';
import type { Motion } from '../run.js';
import { type Command, type Context, wholeNumber } from './command.js';
import {
  codeAt,
  coprocessorRegister,
  evaluate,
  imagesInView,
  outside,
  refuse,
} from './expressions.js';
import { INFO } from './info.js';
import {
  showAddress,
  showInstruction,
  showPlace,
  showSource,
  showString,
  showTranslation,
  showValue,
} from './show.js';

const MOST_UNITS = 10_000;
const MOST_EVENTS = 1000;
const LINES_LISTED = 10;
const SIZES: Readonly<Record<string, number>> = { b: 1, h: 2, w: 4 };
const EXPRESSION_HELP = 'Write numbers, labels and registers with + - * ( ). *X is the word at X.';

/** One line of `x`, and how many units and bytes it covers. */
function examineLine(
  context: Context,
  address: number,
  style: string,
  size: number,
  most: number,
): [string, number, number] {
  const { kernel, process } = context;
  const start = `${showAddress(imageAt(kernel, process, address), address)}:  `;
  const byte = (at: number): number => peekByte(kernel, process, at) ?? outside(at);
  byte(address);
  if (style === 'i') return [showInstruction(kernel, process, address), 1, 4];
  if (style === 's') {
    const [text, length] = showString(kernel, process, address);
    return [start + text, 1, length];
  }
  const units = Math.min(most, (size === 4 ? 4 : 8) / (style === 't' ? 2 : 1));
  const values = Array.from({ length: units }, (_, unit) => {
    let value = 0;
    for (let i = 0; i < size; i++) value |= byte(address + unit * size + i) << (8 * i);
    return showValue(value, style, size);
  });
  return [start + values.join('  '), units, units * size];
}

function examine(context: Context): void {
  const { kernel, process, format } = context;
  const [, count, letters] =
    /^(\d*)([xdutcsibhw]{0,2})$/.exec(format) ?? refuse(`x cannot take /${format}; try help x`);
  const style = /[xdutcsi]/.exec(letters)?.[0] ?? 'x';
  const size = SIZES[/[bhw]/.exec(letters)?.[0] ?? (style === 'c' ? 'b' : 'w')];
  let address = evaluate(kernel, process, context.argument);
  for (let left = wholeNumber(count, 1, 1, MOST_UNITS); left > 0;) {
    const [line, units, bytes] = examineLine(context, address, style, size, left);
    context.say(line);
    left -= units;
    address += bytes;
  }
  context.repeatAs(`x/${format} ${address}`);
}

function print({ kernel, process, argument, format, say }: Context): void {
  if (!/^[xdutc]?$/.test(format)) refuse(`print cannot take /${format}; use x, d, u, t or c`);
  const value = evaluate(kernel, process, argument);
  const meaning =
    argument.startsWith('$') && coprocessorRegister(kernel, process, argument)?.meaning;
  say(format ? showValue(value, format) : `${meaning || value | 0} (${hex(value)})`);
}

function list({ kernel, process, argument, say, repeatAs }: Context): void {
  const images = imagesInView(kernel, process);
  const [own] = images;
  const [, file, line] = /^(?:(.+):)?(\d+)$/.exec(argument) ?? [];
  const here = sourceLineAt(own, cursorOf(kernel, process));
  const code = argument && !line ? codeAt(kernel, process, argument) : undefined;
  const named = code ? sourceLineAt(code.image, code.addresses[0]) : here;
  const name = file ?? named?.file;
  const source =
    images
      .flatMap(({ sources }) => sources)
      .find((each) => !name || each.name === name || each.name.endsWith(name)) ??
    refuse(
      file
        ? `${own.name} has no source called ${file}`
        : `${own.name} has no source; use disassemble`,
    );
  const first = Math.max(1, Number(line ?? named?.line ?? 1) - LINES_LISTED / 2);
  if (first > source.lines.length) refuse(`${source.name} has only ${source.lines.length} lines`);
  say(showSource(source, first, LINES_LISTED, here?.file === source.name ? here.line : undefined));
  repeatAs(`list ${source.name}:${first + LINES_LISTED * 1.5}`);
}

function disassembleAround({ kernel, process, argument, say, repeatAs }: Context): void {
  const wanted = argument ? evaluate(kernel, process, argument) : cursorOf(kernel, process);
  const { start, end } = codeAround(kernel, process, wanted);
  const first = argument ? wanted - (wanted % 4) : Math.max(start, wanted - 16);
  if (first < start || first >= end) refuse(`there is no code at ${hex(first)}`);
  const last = Math.min(end, first + 4 * LINES_LISTED);
  for (let address = first; address < last; address += 4)
    say(showInstruction(kernel, process, address));
  repeatAs(`disassemble ${last}`);
}

function translateAddress({ debug, kernel, process, argument, say }: Context): void {
  const path = faultPath(debug.run);
  const faulting =
    path.active && process.pid === debug.run.subject.pid ? path.reference : undefined;
  const address = argument
    ? evaluate(kernel, process, argument)
    : (faulting ?? nextReference(kernel, process)).address;
  say(showTranslation(translate(kernel, process, address)));
}

function* selectProcess({ debug, process, argument, say, select }: Context): Motion<void> {
  const pid = wholeNumber(argument, process.pid, 1, debug.run.kernel.processes.all.length);
  const sight = yield* debug.finalStates.find(debug.run, pid);
  select(pid);
  if (sight.isFinal) say(`Process ${pid} has ended. It is shown as it was just before.`);
  say(showPlace(sight.kernel, sight.process));
}

function log({ debug, argument, say }: Context): void {
  const events = debug.run.journal.last(wholeNumber(argument, 20, 1, MOST_EVENTS));
  const line = (sentence: string, i: number): string =>
    `cycle ${formatCount(events[i].cycle)}: ${sentence}`;
  say(describeEvents(debug.run, events).map(line));
}

export const LOOKING: readonly Command[] = [
  INFO,
  {
    name: 'x',
    takes: '/NFS ADDRESS',
    summary: 'show memory, wherever its page is, as in x/4xw $sp',
    details: [
      'N is a count. F is x, d, u, t (binary), c, s (string) or i (instruction). S is b, h or w.',
      EXPRESSION_HELP,
    ],
    run: examine,
  },
  {
    name: 'print',
    aliases: ['p'],
    takes: '[/F] VALUE',
    summary: 'work out a value, as in p *($s0 + 4)',
    details: [EXPRESSION_HELP],
    run: print,
  },
  {
    name: 'translate',
    aliases: ['t'],
    takes: '[ADDRESS]',
    summary: 'follow an address, or the current one, to its frame',
    run: translateAddress,
  },
  { name: 'list', aliases: ['l'], takes: '[PLACE]', summary: 'show the source', run: list },
  {
    name: 'disassemble',
    takes: '[ADDRESS]',
    summary: 'show the real instructions',
    run: disassembleAround,
  },
  {
    name: 'where',
    aliases: ['bt'],
    summary: 'show the current line',
    run: ({ kernel, process, say }) => say(showPlace(kernel, process)),
  },
  {
    name: 'process',
    takes: '[PID]',
    summary: 'look at another process until the next move',
    run: selectProcess,
  },
  {
    name: 'log',
    takes: '[N]',
    summary: "show the kernel's last steps",
    run: log,
  },
  {
    name: 'report',
    summary: 'show the report of the run so far',
    run: ({ debug, say }) => say(formatReport(debug.run.system.report()).trimEnd()),
  },
];
