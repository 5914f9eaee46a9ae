import type { Kernel } from '../../kernel/kernel.js';
import type { Process } from '../../kernel/records/process.js';
import { formatCount } from '../../support/format.js';
import { didYouMean } from '../../support/suggest.js';
import type { Debugger } from '../debugger.js';
import type { Motion } from '../run.js';
import { refuse } from './expressions.js';

/** What a command works with. */
export interface Context {
  readonly debug: Debugger;
  /** The process to look at, and its kernel. Once it has exited, both are as they were just before. */
  readonly process: Process;
  readonly kernel: Kernel;
  /** Whose frames, TLB, swap and disk to show. */
  readonly machine: Kernel;
  /** What follows the command's name, and what followed a `/` on that name. */
  readonly argument: string;
  readonly format: string;
  say(lines: string | readonly string[]): void;
  /** Chooses the process to look at until the next motion. */
  select(pid: number): void;
  /** Sets what Enter does next, if not the same again. Empty for nothing. */
  repeatAs(line: string): void;
}

export interface Command {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** Its arguments, as help shows them. */
  readonly takes?: string;
  readonly summary: string;
  /** More lines for `help NAME`. */
  readonly details?: readonly string[];
  /** Words that may follow it, besides labels and registers. */
  readonly words?: readonly string[];
  run(context: Context): Motion<void> | void;
}

/** The item that `typed` names in full, by an alias, or by a start that no other has. */
export function choose<T extends Pick<Command, 'name' | 'aliases'>>(
  items: readonly T[],
  typed: string,
  what: string,
): T {
  const word = typed.toLowerCase();
  const exact = items.find(({ name, aliases }) => name === word || aliases?.includes(word));
  const matches = exact ? [exact] : items.filter(({ name }) => name.startsWith(word));
  if (matches.length === 1) return matches[0];
  const names = (matches.length > 0 ? matches : items).map(({ name }) => name);
  if (matches.length > 0) refuse(`which ${what}: ${names.join(', ')}?`);
  return refuse(`unknown ${what} ${typed}${didYouMean(word, names) || '; try help'}`);
}

/** A whole number up to `most`, or `initial` if none was typed. */
export function wholeNumber(typed: string, initial: number, least: number, most: number): number {
  const value = typed === '' ? initial : /^\d+$/.test(typed) ? Number(typed) : NaN;
  if (value >= least && value <= most) return value;
  return refuse(`expected a whole number from ${least} to ${formatCount(most)}, not ${typed}`);
}
