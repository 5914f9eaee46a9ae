import type { Command } from 'commander';
import { parseTimeout } from '../host/timeout.js';
import { addMachineOptions } from '../options/machine.js';
import type { GradeFlags } from './flags.js';

const HELP = `
Each case stops at 250 million instructions and 1MiB of output, unless told otherwise.
Policy plug-ins and the C compiler run with your rights; docs/grading.md says how to contain them.

Examples:
  pagewalk grade answer.s --expect expect.toml
  pagewalk grade handed-in/* --expect expect.toml --csv grades.csv
  pagewalk grade /autograder/submission --expect expect.toml --gradescope results.json`;

export function registerGrade(program: Command): void {
  const command = program
    .command('grade')
    .description('try each submission on every case of an expectation file, and score it')
    .argument(
      '<SUBMISSION...>',
      "each a file or a folder: one student's program, policy or handler",
    )
    .requiredOption('--expect <FILE>', 'the cases, with their input, settings and expectations')
    .option('--case <NAME>', 'only this case, by name or number');
  addMachineOptions(command)
    .optionsGroup('Grading:')
    .option('--workers <N>', 'submissions at once (one for each processor)')
    .option('--timeout <TIME>', "the host's time for each case (20s)", parseTimeout)
    .option('--max-memory <SIZE>', "the host's memory for each worker (1GiB, plus the frames)")
    .optionsGroup('Output (FILE may be - for standard output):')
    .option('--json <FILE>', 'every verdict, with its feedback')
    .option('--csv <FILE>', 'a row for each submission')
    .option('--gradescope <FILE>', "Gradescope's results.json, for one submission")
    .option('--quiet', 'print no feedback, table or progress')
    .addHelpText('after', HELP)
    .action(async (submissions: string[], flags: GradeFlags) => {
      const { grade } = await import('./action.js');
      process.exitCode = await grade(submissions, flags);
    });
}
