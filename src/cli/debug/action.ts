import { setImmediate as nextTurn } from 'node:timers/promises';
import { printable } from '../../assembler/diagnostics.js';
import type { Motion } from '../../debugger/run.js';
import { Shell } from '../../debugger/terminal/shell.js';
import { EXIT, PagewalkError } from '../../support/errors.js';
import { isWatched, watch } from '../host/watchdog.js';
import { loadMachine } from '../load/machine.js';
import { bootDebugger, readText } from './boot.js';
import type { DebugFlags } from './flags.js';
import { Prompt } from './prompt.js';

/** Standard output, which the program and the debugger share. The debugger starts on a new line. */
class Screen {
  private midLine = false;

  print(bytes: Uint8Array, stream: 'stdout' | 'stderr'): void {
    process[stream].write(bytes.slice());
    if (stream === 'stdout') this.midLine = bytes.at(-1) !== 10;
  }

  say(text: string): void {
    process.stdout.write(this.midLine ? `\n${text}` : text);
    this.midLine = false;
  }
}

interface Session {
  readonly shell: Shell;
  readonly prompt: Prompt;
  /** For each command, in milliseconds. */
  readonly timeout?: number;
}

/** Goes on until the motion ends or wants input, or Ctrl-C or the timeout comes. */
async function proceed(
  motion: Motion<void>,
  { prompt, timeout }: Session,
): Promise<'done' | 'input' | 'interrupt' | 'timeout'> {
  const deadline = performance.now() + (timeout ?? Infinity);
  const stopWatching = watch(timeout);
  const restoreKeys = isWatched() ? prompt.signalCtrlC() : undefined;
  try {
    for (;;) {
      const { done, value } = motion.next();
      if (done) return 'done';
      if (value !== 'busy') return 'input';
      await nextTurn();
      if (prompt.interrupted) return 'interrupt';
      if (performance.now() > deadline) return 'timeout';
    }
  } finally {
    restoreKeys?.();
    stopWatching();
  }
}

/** Sees a command to its end, unless Ctrl-C or the timeout comes first. */
async function drive(command: string, session: Session): Promise<void> {
  const { shell, prompt } = session;
  const motion = shell.execute(command);
  prompt.interrupted = false;
  let state;
  while ((state = await proceed(motion, session)) === 'input') {
    if (prompt.interactive) shell.say([]);
    const line = await prompt.read('input> ');
    if (line !== undefined) shell.debug.provideInput(`${line}\n`);
    else if (!prompt.interrupted) shell.debug.endInput();
    if (prompt.interrupted) break;
  }
  if (shell.debug.run.system.kernel.files.unsaved.length > 0) process.exitCode = EXIT.unreadable;
  if (state === 'done') return;
  motion.return();
  if (state === 'timeout' && !prompt.interactive) process.exitCode = EXIT.limit;
  shell.say(state === 'timeout' ? 'Stopped by --timeout.' : 'Interrupted.');
  shell.announce({ reason: 'abandoned' });
}

/** A script stops at its first mistake, since what follows depends on it. */
async function runScript(name: string, script: string, session: Session): Promise<void> {
  const { shell, prompt } = session;
  for (const [index, line] of script.split(/\r\n?|\n/).entries()) {
    if (shell.hasQuit || prompt.interrupted) return;
    try {
      if (line.trim() !== '') await drive(line, session);
    } catch (thrown) {
      if (!(thrown instanceof PagewalkError)) throw thrown;
      throw new PagewalkError(thrown.kind, printable(`${name}:${index + 1}: ${thrown.message}`));
    }
  }
}

/** While the user thinks, gets ready for a step back. Call what it returns to stop that. */
function prepareMeanwhile({ shell, prompt }: Session): () => void {
  const work = prompt.interactive ? shell.debug.prepare() : undefined;
  let turn: NodeJS.Immediate;
  const next = (): void => {
    if (work?.next().done === false) turn = setImmediate(next);
  };
  turn = setImmediate(next);
  return () => clearImmediate(turn);
}

async function converse(session: Session): Promise<void> {
  const { shell, prompt } = session;
  while (!shell.hasQuit) {
    const stopPreparing = prepareMeanwhile(session);
    const line = await prompt.read('(pagewalk) ');
    stopPreparing();
    if (line === undefined && !prompt.interrupted) return;
    try {
      if (line !== undefined) await drive(line, session);
    } catch (thrown) {
      if (!(thrown instanceof PagewalkError)) throw thrown;
      process.stderr.write(`${printable(thrown.message)}\n`);
    }
  }
}

export async function debug(files: readonly string[], flags: DebugFlags): Promise<void> {
  const machine = await loadMachine(files, flags);
  const { execute, timeout } = flags;
  const script = readText(execute) ?? '';
  const screen = new Screen();
  const core = bootDebugger(machine, flags, (bytes, stream) => screen.print(bytes, stream));
  const shell = new Shell(core, (text) => screen.say(text));
  const prompt = new Prompt((line) => shell.complete(line));
  const session = { shell, prompt, timeout };
  try {
    if (prompt.interactive)
      shell.say('Type help for the commands. To see a fault, try fault and then kstep.');
    await drive('start', session);
    await runScript(execute ?? '', script, session);
    await converse(session);
  } finally {
    prompt.close();
  }
}
