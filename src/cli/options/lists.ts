/**
 * PowerShell reads `--frames 3,4` as an array, and what runs the command may pass that on as
 * `--frames 3 4`. This puts such a list together again before the options are parsed.
 */
import { existsSync } from 'node:fs';
import type { Command, Option } from 'commander';
import { splitPlugin } from '../../policies/parameters.js';
import { SHORT_FORMS } from './settings.js';

const SWEPT = new Set([...Object.keys(SHORT_FORMS), 'memory', 'preset', 'set', 'copies', 'define']);

function takesList(command: Command, option: Option): boolean {
  const swept = command.name() === 'sweep' && SWEPT.has(option.attributeName());
  return option.required && (swept || option.flags.includes('<LIST>'));
}

/** Whether `word` is one more value of a list that ends in `last`, and not a file to work on. */
function isValue(word: string, option: Option, last: string): boolean {
  const name = option.attributeName();
  if (word === '-') return name === 'columns';
  if (word.startsWith('-')) return false;
  if (name === 'policy' && splitPlugin(word)) return true;
  const fileLike = name === 'metric' ? /[/\\]|\.(s|asm|elf)$/i : /[/\\]|\.[a-z]\w*$/i;
  if (fileLike.test(word) || existsSync(word)) return false;
  return name === 'set' || /^\d/.test(word) || !/^\d/.test(last);
}

/** `words` start with the name of one of `program`'s commands. */
export function rejoinLists(program: Command, words: readonly string[]): string[] {
  const command = program.commands.find((each) => each.name() === words[0]);
  const joined: string[] = [];
  for (let next = 0; next < words.length;) {
    if (!command || words[next] === '--') return [...joined, ...words.slice(next)];
    const word = words[next++];
    joined.push(word);
    const flag = word.startsWith('--') ? word.split('=')[0] : word.slice(0, 2);
    const option = command.options.find(({ long, short }) => flag === long || flag === short);
    if (!option?.required) continue;
    if (word === flag && next < words.length) joined.push(words[next++]);
    if (!takesList(command, option)) continue;
    while (next < words.length && isValue(words[next], option, words[next - 1])) {
      const comma = words[next - 1].endsWith(',') ? '' : ',';
      joined[joined.length - 1] += comma + words[next++];
    }
  }
  return joined;
}
