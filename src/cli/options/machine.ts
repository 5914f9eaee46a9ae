/** The options of every command that runs a program. See also `load/machine.ts`. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { splitList } from '../../support/lists.js';
import { addProgramOptions, type ProgramFlags } from './program.js';
import { addSettingsOptions, type SettingsFlags } from './settings.js';

/** What commander makes of the options that `addMachineOptions` adds. */
export interface MachineFlags extends ProgramFlags, SettingsFlags {
  readonly copies?: string;
  readonly spawn?: readonly string[];
  readonly priority?: readonly number[];
  readonly files?: string;
  readonly tracking?: string;
  readonly handler?: string;
  /** In milliseconds. Each command adds the option itself, and says what it limits. */
  readonly timeout?: number;
  readonly check?: boolean;
  readonly engine?: 'interpreter' | 'translator';
}

function parsePriorities(text: string): number[] {
  const items = splitList(text);
  if (!items.every((item) => /^\d+$/.test(item)))
    throw new InvalidArgumentError('Write whole numbers, such as --priority 3,1.');
  return items.map(Number);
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
    .addOption(
      new Option(
        '--handler <FILE>',
        'your own TLB handler, in assembly; implies --mmu mips',
      ).conflicts('tracking'),
    )
    .option('--check', 'stop at the first lost write, stale TLB entry or forgotten bit')
    .addOption(
      new Option('--engine <NAME>', 'both give the same counts').choices([
        'interpreter',
        'translator',
      ]),
    );
}
