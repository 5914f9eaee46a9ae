import { printable } from '../../assembler/diagnostics.js';
import { Debugger } from '../../debugger/debugger.js';
import { decodeText } from '../../support/text.js';
import type { RunOptions } from '../../system/boot.js';
import { readInput } from '../host/files.js';
import { watch } from '../host/watchdog.js';
import type { LoadedMachine } from '../load/machine.js';
import type { DebugFlags } from './flags.js';

const LARGEST_TEXT = 16 * 2 ** 20;

/** A script, or a program's input. */
export function readText(path: string | undefined): string | undefined {
  return path === undefined ? undefined : decodeText(readInput(path, LARGEST_TEXT));
}

export function bootDebugger(
  { image, options }: LoadedMachine,
  flags: DebugFlags,
  onOutput: RunOptions['onOutput'],
): Debugger {
  const input = readText(flags.input);
  const booted = watch(flags.timeout);
  const debug = new Debugger(image, {
    ...options,
    input,
    onOutput,
    onWarning: (message) => process.stderr.write(`pagewalk: warning: ${printable(message)}\n`),
  });
  booted();
  return debug;
}
