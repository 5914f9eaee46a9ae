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
  readonly sysroot?: string;
  /** The words after `--`. */
  readonly arg?: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  readonly optimize?: string;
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

function addVariable(text: string, earlier: MachineFlags['env']): MachineFlags['env'] {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Write NAME=VALUE, such as --env TZ=UTC.');
  return { ...earlier, [name]: value };
}

function append(word: string, earlier: readonly string[] = []): string[] {
  return [...earlier, word];
}

/** Opens a group of options, to which a command may add. */
export function addLinuxOptions(command: Command): Command {
  return command
    .addOption(new Option('--arg <WORD>').argParser(append).hideHelp())
    .optionsGroup('C and Linux programs (their arguments go last, after --):')
    .addOption(
      new Option(
        '-O, --optimize <LEVEL>',
        'how far the compiler optimises C; 0 without it',
      ).choices(['0', '1', '2', '3', 's', 'g']),
    )
    .option('--env <NAME=VALUE>', 'an environment variable; may be repeated', addVariable);
}

export function addMachineOptions(command: Command): Command {
  addSettingsOptions(command.optionsGroup('Settings:'));
  addProgramOptions(command.optionsGroup('Program:'));
  command
    .option('--copies <N>', 'run this many processes of the program')
    .option('--spawn <FILE>', 'run another program too; may be repeated', append)
    .option(
      '--priority <LIST>',
      "the processes' priorities, in order, from 1 to 100",
      parsePriorities,
    )
    .option('--files <DIR>', 'the only host folder that programs may open files in');
  return addLinuxOptions(command)
    .option('--sysroot <DIR>', 'a read-only folder with shared libraries; C is linked with them')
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
