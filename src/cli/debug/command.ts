import { type Command, InvalidArgumentError, Option } from 'commander';
import { PagewalkError } from '../../support/errors.js';
import { parsePort } from '../host/port.js';
import { parseTimeout } from '../host/timeout.js';
import { addMachineOptions } from '../options/machine.js';
import type { DebugFlags } from './flags.js';

const EXAMPLES = `
Examples:
  pagewalk debug first-fault.s --frames 3     then: fault, kstep, Enter, Enter, info frames
  pagewalk debug sort.s -x commands.txt       run a file of commands first
  pagewalk debug sum.s --input numbers.txt    keep the program's input apart from commands
  pagewalk debug sort.c -O0 --gdb 1234        then: gdb-multiarch -ex 'target remote :1234'

Type help at the prompt for the commands.`;

function parsePid(text: string): number {
  if (/^[1-9]\d{0,4}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Write the number of a process, from 1.');
}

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
    )
    .addOption(
      new Option('--gdb <PORT>', 'let GDB drive instead, from this port of 127.0.0.1')
        .argParser(parsePort)
        .conflicts('execute'),
    )
    .option('--process <PID>', 'with --gdb, the process that GDB sees (1)', parsePid);
  addMachineOptions(command)
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], flags: DebugFlags) => {
      if (flags.gdb !== undefined) return (await import('./gdb.js')).serveGdb(files, flags);
      if (flags.process !== undefined) throw new PagewalkError('usage', '--process needs --gdb');
      const { debug } = await import('./action.js');
      await debug(files, flags);
    });
}
