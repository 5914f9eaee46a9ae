/** `info` and its subjects. */
import { alignColumns } from '../../report/tabular.js';
import { hex } from '../../support/format.js';
import { coprocessor0, floatRegisters } from '../inspect/coprocessors.js';
import { faultPath } from '../inspect/fault-path.js';
import { policyView } from '../inspect/policy.js';
import * as tables from '../inspect/tables.js';
import { choose, type Command, type Context, wholeNumber } from './command.js';
import { coprocessorRegister, evaluate } from './expressions.js';
import { showBreakpoint, showCoprocessor, showPolicy, showRegisters, showTable } from './show.js';

const ROWS_SHOWN = 64;
const MARKS = { done: ' *', current: '=>', skipped: ' -', ahead: '  ' };

function tabulate(
  table: (context: Context, range: tables.Range) => tables.Table,
  ifEmpty: string,
): Command['run'] {
  return (context) => {
    const first = wholeNumber(context.argument, 0, 0, 2 ** 24);
    context.say(showTable(table(context, { first, count: ROWS_SHOWN }), ifEmpty));
  };
}

function registers({ kernel, process, argument, say }: Context): void {
  if (argument === '') {
    const floats = floatRegisters(kernel, process).filter(
      ({ name, bits }, number, all) => bits !== 0 || name === 'fcsr' || all[number | 1].bits !== 0,
    );
    return say([
      ...showRegisters(kernel, process),
      ...showCoprocessor(floats),
      ...showCoprocessor(coprocessor0(kernel, process)),
    ]);
  }
  for (const name of argument.replaceAll('$', '').split(/[\s,]+/)) {
    const value = evaluate(kernel, process, `$${name}`);
    say(
      `${name} ${hex(value)} ${coprocessorRegister(kernel, process, name)?.meaning || value | 0}`,
    );
  }
}

function float({ kernel, process, say }: Context): void {
  const all = floatRegisters(kernel, process);
  say(all.length > 0 ? showCoprocessor(all) : 'The program has no floating point.');
}

function fault({ debug, say }: Context): void {
  const { name, reference, active, stages } = faultPath(debug.run);
  if (!reference) return say('There is no recent fault.');
  say(
    `${active ? 'This' : 'The last'} ${name}: a ${reference.access ?? 'system call'} at ${hex(reference.address)}`,
  );
  const rows = stages.map(({ state, title, detail }) => [
    MARKS[state],
    title,
    state === 'skipped' ? 'not needed' : detail,
  ]);
  say(alignColumns(rows).trimEnd());
}

function breakpoints({ debug, say }: Context): void {
  const lines = [...debug.breakpoints].map(([id, each]) => `${id}  ${showBreakpoint(each)}`);
  say(lines.length > 0 ? lines : 'There are no breakpoints.');
}

// prettier-ignore
const SUBJECTS: readonly Command[] = [
  { name: 'registers', aliases: ['r', 'reg'], summary: 'all registers, or those named', run: registers },
  { name: 'float', summary: 'every floating-point register', run: float },
  { name: 'tlb', summary: 'the first-level TLB', run: tabulate(({ machine }, range) => tables.tlbTable(machine, range), 'The TLB is empty.') },
  { name: 'pages', aliases: ['pt', 'pagetable', 'page-table'], summary: "the page table's entries for the pages touched", run: tabulate(({ kernel, process }, range) => tables.pageTable(kernel, process, range), 'The process has no pages.') },
  { name: 'regions', summary: 'what the process may address', run: tabulate(({ process }, range) => tables.regionTable(process, range), 'The process has no regions.') },
  { name: 'frames', aliases: ['coremap', 'core-map'], summary: 'the core map, with use and dirty bits and the hand', run: tabulate(({ machine }, range) => tables.frameTable(machine, range), 'Every frame is free.') },
  { name: 'policy', summary: "the policy's own state: its lists, counts and hands", run: ({ machine, process, say }) => say(showPolicy(policyView(machine, process.pid))) },
  { name: 'swap', summary: 'the slots in use', run: tabulate(({ machine }, range) => tables.swapTable(machine, range), 'Swap is empty.') },
  { name: 'disk', summary: "the disk's queue", run: tabulate(({ machine }, range) => tables.diskTable(machine, range), 'The disk is idle.') },
  { name: 'processes', summary: 'every process of the run', run: tabulate(({ debug }, range) => tables.processTable(debug.run.kernel, range), '') },
  { name: 'fault', summary: 'the steps of this fault, or of the last', run: fault },
  { name: 'breakpoints', summary: 'breakpoints, by number', run: breakpoints },
];

const DETAILS = SUBJECTS.map(({ name, summary }) => `  info ${name.padEnd(12)} ${summary}`);

export const INFO: Command = {
  name: 'info',
  aliases: ['i'],
  takes: 'SUBJECT',
  summary: 'show registers, tlb, pages, frames, swap, disk and more',
  details: DETAILS,
  words: SUBJECTS.map(({ name }) => name),
  run(context) {
    const [, subject, argument] = /^(\S*)\s*(.*)$/s.exec(context.argument) ?? [];
    if (!subject) return context.say(DETAILS);
    return choose(SUBJECTS, subject, 'subject').run({ ...context, argument });
  },
};
