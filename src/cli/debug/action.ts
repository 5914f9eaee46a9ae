import { setImmediate as nextTurn } from 'node:timers/promises';
import { printable } from '../../assembler/diagnostics.js';
import { Debugger } from '../../debugger/debugger.js';
import type { Motion } from '../../debugger/run.js';
import { Shell } from '../../debugger/terminal/shell.js';
import { PagewalkError } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';
import { readInput } from '../host/files.js';
import { loadMachine } from '../load/machine.js';
import type { DebugFlags } from './flags.js';
import { Prompt } from './prompt.js';

const LARGEST_SCRIPT = 16 * 2 ** 20;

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

/** Sees a motion to its end, unless Ctrl-C comes first. */
async function drive(motion: Motion<void>, shell: Shell, prompt: Prompt): Promise<void> {
  prompt.interrupted = false;
  for (const pause of motion) {
    if (pause === 'busy') {
      await nextTurn();
    } else {
      if (prompt.interactive) shell.say([]);
      const line = await prompt.read('input> ');
      if (line !== undefined) shell.debug.provideInput(`${line}\n`);
      else if (!prompt.interrupted) shell.debug.endInput();
    }
    if (!prompt.interrupted) continue;
    shell.say('Interrupted.');
    return shell.announce({ reason: 'abandoned' });
  }
}

/** A script stops at its first mistake, since what follows depends on it. */
async function runScript(
  name: string,
  script: string,
  shell: Shell,
  prompt: Prompt,
): Promise<void> {
  for (const [index, line] of script.split(/\r\n?|\n/).entries()) {
    if (shell.hasQuit || prompt.interrupted) return;
    try {
      if (line.trim() !== '') await drive(shell.execute(line), shell, prompt);
    } catch (thrown) {
      if (!(thrown instanceof PagewalkError)) throw thrown;
      throw new PagewalkError(thrown.kind, printable(`${name}:${index + 1}: ${thrown.message}`));
    }
  }
}

async function converse(shell: Shell, prompt: Prompt): Promise<void> {
  while (!shell.hasQuit) {
    const line = await prompt.read('(pagewalk) ');
    if (line === undefined && !prompt.interrupted) return;
    try {
      if (line !== undefined) await drive(shell.execute(line), shell, prompt);
    } catch (thrown) {
      if (!(thrown instanceof PagewalkError)) throw thrown;
      process.stderr.write(`${printable(thrown.message)}\n`);
    }
  }
}

export async function debug(files: readonly string[], flags: DebugFlags): Promise<void> {
  const { image, options } = await loadMachine(files, flags);
  const { execute, input } = flags;
  const script = execute === undefined ? '' : decodeText(readInput(execute, LARGEST_SCRIPT));
  const screen = new Screen();
  const core = new Debugger(image, {
    ...options,
    input: input === undefined ? undefined : decodeText(readInput(input, LARGEST_SCRIPT)),
    onOutput: (bytes, stream) => screen.print(bytes, stream),
    onWarning: (message) => process.stderr.write(`pagewalk: warning: ${printable(message)}\n`),
  });
  const shell = new Shell(core, (text) => screen.say(text));
  const prompt = new Prompt((line) => shell.complete(line));
  try {
    if (prompt.interactive)
      shell.say('Type help for the commands. To see a fault, try fault and then kstep.');
    await drive(shell.execute('start'), shell, prompt);
    await runScript(execute ?? '', script, shell, prompt);
    await converse(shell, prompt);
  } finally {
    prompt.close();
  }
}
