import type { Command } from 'commander';

const HELP = `
Examples:
  pagewalk examples                  list them
  pagewalk examples sort             print one
  pagewalk examples --copy labs      copy all of them, with the starters and assignments, into labs/
  pagewalk examples sort --copy .    copy one here`;

export function registerExamples(program: Command): void {
  program
    .command('examples')
    .description('list the bundled programs, or copy them out')
    .argument('[NAME...]', 'the programs to print or copy')
    .option('--copy <DIR>', 'copy into this folder; a file that differs there is never replaced')
    .addHelpText('after', HELP)
    .action(async (names: string[], { copy }: { copy?: string }) => {
      const { examplesAction } = await import('./action.js');
      examplesAction(names, copy);
    });
}
