import { type Command, Option } from 'commander';
import { parsePort } from '../host/port.js';
import { addLinuxOptions } from '../options/machine.js';
import { addProgramOptions } from '../options/program.js';
import { addSettingsOptions } from '../options/settings.js';
import type { UiFlags } from './flags.js';

const EXAMPLES = `
Examples:
  pagewalk ui                                open on the first example, or on your last work
  pagewalk ui sort.s --frames 8 --mmu mips   open on a program, with settings
  pagewalk ui sort.c --frames 32 -- 2000     compile C, and open it with an argument
  pagewalk ui lab3.s --export site/lab3      write static files for a course site`;

export function registerUi(program: Command): void {
  const command = program
    .command('ui')
    .description('serve the browser workbench on this computer, or write it as static files')
    .argument('[FILE...]', 'assembly or C to open, or an ELF executable and its C source')
    .addOption(
      new Option('--port <N>', 'the port to serve on, at 127.0.0.1')
        .argParser(parsePort)
        .conflicts('export'),
    )
    .option('--export <DIR>', 'write the workbench into a folder instead of serving it');
  addSettingsOptions(command.optionsGroup('Settings:'));
  command.option('--handler <FILE>', 'your own TLB handler, in assembly; implies --mmu mips');
  addProgramOptions(command.optionsGroup('Program:'));
  addLinuxOptions(command)
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], flags: UiFlags) => {
      const { ui } = await import('./action.js');
      await ui(files, flags);
    });
}
