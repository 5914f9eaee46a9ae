/** The options of every command that runs a program. See also `load/machine.ts`. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { addProgramOptions, type ProgramFlags } from './program.js';
import { addSettingsOptions, type SettingsFlags } from './settings.js';

/** What commander makes of the options that `addMachineOptions` adds. */
export interface MachineFlags extends ProgramFlags, SettingsFlags {
  readonly copies?: string;
  readonly spawn?: readonly string[];
  readonly priority?: readonly number[];
  readonly files?: string;
  readonly tracking?: string;
  readonly check?: boolean;
  readonly engine?: 'interpreter' | 'translator';
}

function parsePriorities(text: string): number[] {
  if (!/^\s*\d+(\s*,\s*\d+)*\s*$/.test(text))
    throw new InvalidArgumentError('Write whole numbers, such as --priority 3,1.');
  return text.split(',').map(Number);
}

export function addMachineOptions(command: Command): Command {
  addSettingsOptions(command.optionsGroup('Settings:'));
  addProgramOptions(command.optionsGroup('Program:'));
  return command
    .option('--copies <N>', 'run this many processes of the program')
    .option(
      '--spawn <FILE>',
      'run another program too; may be repeated',
      (file, earlier: string[] = []) => [...earlier, file],
    )
    .option(
      '--priority <LIST>',
      "the processes' priorities, in order, from 1 to 100",
      parsePriorities,
    )
    .option('--files <DIR>', 'the only host folder that programs may open files in')
    .optionsGroup('Kernel and engine:')
    .option('--tracking <FILE>', 'your own scheme for use and dirty bits, as ./FILE.ts')
    .option('--check', 'stop at the first lost write or stale TLB entry')
    .addOption(
      new Option('--engine <NAME>', 'both give the same counts').choices([
        'interpreter',
        'translator',
      ]),
    );
}
