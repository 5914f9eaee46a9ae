import type { Command } from 'commander';
import { addMachineOptions } from '../options/machine.js';
import { parseTimeout } from '../host/timeout.js';
import type { SweepFlags } from './flags.js';

const EXAMPLES = `
Any setting, --memory, --preset, --copies and any -D constant takes a list or a range:
  fifo,lru   3..8   10..100:10 (in steps)   4..256:x2 (doubling)   1ms..9ms:2ms

Examples:
  pagewalk sweep belady.s --pin-text --frames 1..5 --policy fifo,lru
  pagewalk sweep scan.s --memory 256KiB --page-size 1KiB..64KiB:x2 --html pages.html
  pagewalk sweep hot-cold.s --frames 24 --policy nth-chance:n=1..8 --svg chances.svg
  pagewalk sweep worker.s --frames 64 --copies 1..8 --metric cpuUtilization --svg thrash.svg
  pagewalk sweep sort.s -D N=1000..64000:x2 --frames 8..64:8 --shard 2/8 --csv part2.csv`;

export function registerSweep(program: Command): void {
  const command = program
    .command('sweep')
    .description('run a program with every combination of some settings, and compare the runs')
    .argument('<FILE...>', 'source files, which are linked into one program, or an ELF file');
  addMachineOptions(command)
    .optionsGroup('Sweep:')
    .option('--workers <N>', 'runs at once (one for each processor)')
    .option('--shard <I/N>', 'make only every Nth run, from the Ith')
    .option('--timeout <TIME>', 'stop each run after this long, and still report', parseTimeout)
    .optionsGroup('Output:')
    .option('--metric <LIST>', 'the figures to show, such as faults.major,tlb.misses')
    .option('--json <FILE>', "every run's report; - is standard output")
    .option('--csv <FILE>', 'a row for each run, with every metric')
    .option('--svg <FILE>', 'a chart of the first metric')
    .option('--html <FILE>', 'a page with a chart of each metric')
    .option('--quiet', 'print no table and no progress')
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], flags: SweepFlags) => {
      const { sweep } = await import('./action.js');
      await sweep(files, flags);
    });
}
