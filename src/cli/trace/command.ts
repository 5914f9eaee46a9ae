import { type Command, Option } from 'commander';
import { parseTimeout } from '../host/timeout.js';
import { addSettingsOptions } from '../options/settings.js';
import type { TraceFlags } from './flags.js';

const EXAMPLES = `
Examples:
  pagewalk trace --refs "A B:w C A D B" --frames 3 --policy fifo,clock
  pagewalk trace --refs "7 0 1 2 0 3 0 4" --frames 3 --table latex --blank
  pagewalk trace gcc.trace.gz --frames 1..200 --policy lru,min --html curves.html
  pagewalk trace addresses.txt --page-size 256 --frames 128 --tlb 16 --levels 2
  pagewalk trace --generate zipf:pages=5000:length=1e6 --frames 16..4096:x2 --preset ssd`;

export function registerTrace(program: Command): void {
  const command = program
    .command('trace')
    .description('replay a reference string or a trace under several policies and memory sizes')
    .argument('[FILE]', 'a trace, plain or gzip; standard input if there is no other source')
    .optionsGroup('Input:')
    .option('--refs <STRING>', 'a reference string, such as "A B:w C"; :w marks a write')
    .option(
      '--generate <RECIPE>',
      'loop, scan, uniform, 90/10 or zipf, with :pages=N:length=N:writes=P',
    )
    .option(
      '--input-format <NAME>',
      'refs, addresses, csv, lackey, dinero, arc or pagewalk (detected)',
    )
    .option(
      '--columns <LIST>',
      "a table's columns: page, address, op, size, count, pid, or - to skip",
    )
    .addOption(new Option('--radix <N>', 'the base of addresses without 0x').choices(['10', '16']))
    .option('--page-size <SIZE>', 'the trace has addresses, in pages of any size (4KiB)')
    .optionsGroup('Replay:')
    .option('--frames <LIST>', 'memory sizes, such as 3,4 or 1..8 or 16..4096:x2 (256)')
    .option('--policy <LIST>', 'policies, such as fifo,lru,min or ./FILE.ts (clock)')
    .option('--tick <N>', "references between ticks of nru's and aging's timer (the frames)")
    .option('--resident <LIST>', 'the pages in memory at the start, oldest first, such as A,B:w');
  addSettingsOptions(command, ['seed'])
    .option('--timeout <TIME>', "give up after this much of the host's time", parseTimeout)
    .optionsGroup('More to measure:')
    .option('--tlb <N>', 'put a TLB of N entries in front of memory')
    .addOption(
      new Option('--tlb-policy <NAME>', 'which entry it replaces (lru)').choices(['lru', 'fifo']),
    )
    .option('--tlb-time <TIME>', 'what a look in it adds to every reference (0ns)')
    .option('--levels <N>', 'levels of the page table, each a memory access for a TLB miss (1)')
    .option('--ways <N>', 'sets of N frames; a page may go only in set (page mod sets)')
    .option('--window <N>', 'the size of the working set of the last N references, over time')
    .optionsGroup('Output:')
    .addOption(
      new Option('--table <STYLE>', 'print only the textbook table, or leave it out').choices([
        'text',
        'markdown',
        'latex',
        'none',
      ]),
    )
    .option('--blank', 'leave the table empty, as an exercise')
    .option('--json <FILE>', 'the results as JSON; - is standard output')
    .option('--csv <FILE>', 'the results as CSV')
    .option('--svg <FILE>', 'a chart of the faults')
    .option('--html <FILE>', 'a page with charts and tables')
    .option('--quiet', 'print nothing')
    .addHelpText('after', EXAMPLES)
    .action(async (file: string | undefined, flags: TraceFlags) => {
      const { trace } = await import('./action.js');
      await trace(file, flags);
    });
}
