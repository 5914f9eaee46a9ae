/** Two habits from the shell and from C, which commander cannot parse as they are typed. */
import type { Command } from 'commander';

export function isCSource(name: string): boolean {
  return /\.c$/i.test(name);
}

/**
 * Turns each word after `FILE --` into `--arg=WORD`, and for C `-D NAME` into `-D NAME=1`. A `--`
 * that comes before any file only ends the options, as in `run -- -odd.s`.
 */
export function spellOutWords(program: Command, words: readonly string[]): readonly string[] {
  const options = program.commands.find((each) => each.name() === words[0])?.options ?? [];
  if (!options.some(({ long }) => long === '--arg')) return words;
  const [files, defines]: [string[], number[]] = [[], []];
  let [at, optionsEnded] = [1, false];
  for (; at < words.length && (words[at] !== '--' || files.length === 0); at++) {
    const word = words[at];
    optionsEnded ||= word === '--';
    if (word !== '--' && (optionsEnded || !word.startsWith('-'))) files.push(word);
    if (optionsEnded) continue;
    if (options.find(({ long, short }) => word === long || word === short)?.required) at++;
    if (word.startsWith('-D') || word === '--define') defines.push(at);
  }
  const isBare = (index: number): boolean =>
    files.some(isCSource) && defines.includes(index) && !words[index].includes('=');
  const [name, ...rest] = words.slice(0, at).map((word, i) => (isBare(i) ? `${word}=1` : word));
  return [name, ...words.slice(at + 1).map((word) => `--arg=${word}`), ...rest];
}
