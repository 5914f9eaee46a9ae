import type { Command } from 'commander';
import { addProgramOptions } from '../options/program.js';
import type { AsmFlags } from './flags.js';

const EXAMPLES = `
Examples:
  pagewalk asm sort.s                    report every error, and run nothing
  pagewalk asm sort.s --listing          see what each line becomes
  pagewalk asm main.s lib.s -o prog.elf  link two files into an executable`;

export function registerAsm(program: Command): void {
  const command = program
    .command('asm')
    .description('check a program, list it, or write it as an ELF executable')
    .argument('<FILE...>', 'source files, which are linked into one program')
    .option('--listing', 'print each line with its address and real instructions')
    .option('-o, --output <FILE>', 'write an ELF executable');
  addProgramOptions(command)
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], flags: AsmFlags) => {
      const { asm } = await import('./action.js');
      await asm(files, flags);
    });
}
