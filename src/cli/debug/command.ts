import type { Command } from 'commander';
import { parseTimeout } from '../host/timeout.js';
import { addMachineOptions } from '../options/machine.js';
import type { DebugFlags } from './flags.js';

const EXAMPLES = `
Examples:
  pagewalk debug first-fault.s --frames 3     then: fault, kstep, Enter, Enter, info frames
  pagewalk debug sort.s -x commands.txt       run a file of commands first
  pagewalk debug sum.s --input numbers.txt    keep the program's input apart from commands

Type help at the prompt for the commands.`;

export function registerDebug(program: Command): void {
  const command = program
    .command('debug')
    .description('step through a program and its faults, forwards and backwards')
    .argument('<FILE...>', 'source files, which are linked into one program, or one ELF file')
    .option('-x, --execute <FILE>', 'run the commands in a file first')
    .option(
      '--input <FILE>',
      "the program's input; without it, the program reads the next line typed",
    )
    .option(
      '--timeout <TIME>',
      "stop any one command after this much of the host's time",
      parseTimeout,
    );
  addMachineOptions(command)
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], flags: DebugFlags) => {
      const { debug } = await import('./action.js');
      await debug(files, flags);
    });
}
