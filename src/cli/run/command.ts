import { type Command, InvalidArgumentError, Option } from 'commander';
import { splitList } from '../../support/lists.js';
import { addMachineOptions } from '../options/machine.js';
import { parseTimeout } from '../host/timeout.js';
import type { RunFlags } from './flags.js';

const HELP = `
Examples:
  pagewalk run sort.s --frames 32 --preset ssd
  pagewalk run belady.s --frames 3 --policy fifo --pin-text --explain
  pagewalk run bits.s --frames 2 --pin-text --mmu mips --explain-kind dirty-bit
  pagewalk run sort.s --compare mmu
  pagewalk run c/sort.c --frames 32 -- 50000
  pagewalk run answer.s --quiet --timeout 10s --expect expected.toml`;

function parseCount(text: string): number {
  if (text.toLowerCase() === 'all') return Infinity;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Write a whole number from 1, or all.');
}

const ONE_RUN_ONLY = [
  'mmu',
  'explain',
  'explainKind',
  'explainPage',
  'explainCount',
  'strace',
  'events',
  'recordTrace',
  'html',
  'expect',
];

export function registerRun(program: Command): void {
  addMachineOptions(program.command('run'))
    .description('build the files into one program, or load an ELF file, and run it')
    .argument('<FILE...>', 'assembly or C source, or one ELF executable')
    .option(
      '--timeout <TIME>',
      "stop after this much of the host's time, and still report",
      parseTimeout,
    )
    .optionsGroup('Explaining:')
    .option('--explain', 'narrate the first faults step by step')
    .option(
      '--explain-kind <LIST>',
      'only these: major, zero-fill, copy-on-write, minor, use-bit, dirty-bit, tlb-miss, eviction, cleaning, prefetch, daemon, process, working-set',
      splitList,
    )
    .option('--explain-page <WHERE>', 'only the page with this address or label')
    .option('--explain-count <N>', 'how many to narrate (5), or all', parseCount)
    .option('--strace', 'show each system call, with its time and its faults')
    .addOption(
      new Option(
        '--compare <LIST>',
        'run side by side: mmu for all three MMUs, and any handlers (FILE.s) and tracking plug-ins (FILE.ts)',
      ).conflicts(ONE_RUN_ONLY),
    )
    .optionsGroup('Output (FILE may be - for standard output):')
    .option('--json <FILE>', 'the report as data')
    .option('--html <FILE>', 'the report as a page')
    .option('--events <FILE>', "the kernel's events, as JSON Lines")
    .option('--record-trace <FILE>', 'every page reference, for `pagewalk trace`')
    .option('--expect <FILE>', 'check the output and figures; exit with 0 if all hold, else 1')
    .option('--case <NAME>', 'with --expect, only this case, by name or number')
    .option('--quiet', 'no text report')
    .addHelpText('after', HELP)
    .action(async (files: string[], flags: RunFlags) => {
      const { runAction } = await import('./action.js');
      process.exitCode = await runAction(files, flags);
    });
}
