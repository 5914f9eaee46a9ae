/** The `pagewalk` command. Each subcommand loads its own code only when it runs. */
import { Command, CommanderError } from 'commander';
import { EXIT, messageOf, PagewalkError } from '../support/errors.js';
import { registerAsm } from './asm/command.js';
import { registerConfig } from './config/command.js';
import { registerDebug } from './debug/command.js';
import { registerExamples } from './examples/command.js';
import { registerGrade } from './grade/command.js';
import { registerRun } from './run/command.js';
import { registerSweep } from './sweep/command.js';
import { registerTrace } from './trace/command.js';
import { registerUi } from './ui/command.js';
import { errorCode } from './host/files.js';
import { isWatched, runWatched } from './host/watchdog.js';
import { rejoinLists } from './options/lists.js';
import { spellOutWords } from './options/words.js';
import { VERSION } from './version.js';

const HELP = `
Examples:
  pagewalk examples --copy labs       copy the bundled programs into a folder
  pagewalk run labs/sort.s            run one, and see where the time went
  pagewalk run labs/belady.s --frames 3 --pin-text --explain
  pagewalk help run                   a command's own options and examples`;

/** Whether the command runs a plug-in, or has a timeout that it does not keep for itself. */
function needsWatchdog(command: Command): boolean {
  const { policy, compare, tracking, timeout } = command.opts<Partial<Record<string, string>>>();
  if (command.name() === 'config' || command.name() === 'ui') return false;
  const plugin = tracking !== undefined || /\.[cm]?[jt]s\b/i.test(`${policy} ${compare}`);
  return plugin || (command.name() === 'trace' && timeout !== undefined);
}

function createProgram(): Command {
  const program = new Command('pagewalk')
    .description(
      'Run small MIPS programs on a machine with too little memory, and see where every cycle went.',
    )
    .version(VERSION)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'pagewalk:')) })
    .hook('preAction', (_, command) => (needsWatchdog(command) ? runWatched() : undefined))
    .addHelpText('after', HELP);
  registerRun(program);
  registerAsm(program);
  registerTrace(program);
  registerSweep(program);
  registerGrade(program);
  registerDebug(program);
  registerUi(program);
  registerExamples(program);
  registerConfig(program);
  return program;
}

/** Reports a failure and returns its exit status. */
function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.usage;
  if (error instanceof PagewalkError) {
    // An assembler's or a compiler's messages already start with a file and a line, as editors expect.
    const prefix = ['AssemblyError', 'CompileError'].includes(error.name) ? '' : 'pagewalk: ';
    process.stderr.write(`${prefix}${error.message}\n`);
    return error.exitCode;
  }
  const detail =
    process.env.PAGEWALK_DEBUG && error instanceof Error ? error.stack : messageOf(error);
  process.stderr.write(
    `pagewalk: internal error: ${detail}\nThis is a bug in pagewalk. Set PAGEWALK_DEBUG=1 to see where it happened.\n`,
  );
  return EXIT.bug;
}

// A reader such as `head` that has seen enough is no error.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (errorCode(error) === 'EPIPE') process.exit(0);
    if (stream === process.stdout)
      process.stderr.write(`pagewalk: cannot write the output: ${messageOf(error)}\n`);
    process.exit(EXIT.unreadable);
  });
}

const program = createProgram();
void program
  .parseAsync(spellOutWords(program, rejoinLists(program, process.argv.slice(2))), { from: 'user' })
  .catch((error: unknown) => (process.exitCode = reportFailure(error)))
  .then(() => {
    // A timer that a plug-in left running must not keep the command alive.
    if (isWatched()) process.stdout.write('', () => process.stderr.write('', () => process.exit()));
  });
