import { Command } from 'commander';
import { expect, it } from 'vitest';
import { spellOutWords } from '../../src/cli/options/words.js';
import { registerRun } from '../../src/cli/run/command.js';
import { registerTrace } from '../../src/cli/trace/command.js';

it.each([
  [
    'run p --frames 3 -- a --frames -- -h',
    'run --arg=a --arg=--frames --arg=-- --arg=-h p --frames 3',
  ],
  ['run p --', 'run p'],
  ['run --frames 3 -- -odd.s other.s', 'run --frames 3 -- -odd.s other.s'],
  ['run -- -odd.s -- a', 'run --arg=a -- -odd.s'],
  ['run p --json -- -- a', 'run --arg=a p --json --'],
  [
    'run -D A -DB --define C -D N=2 p.c -- -DE',
    'run --arg=-DE -D A=1 -DB=1 --define C=1 -D N=2 p.c',
  ],
  ['run p.s -D A', 'run p.s -D A'],
  ['run p.c -D', 'run p.c -D'],
  ['trace t -- a', 'trace t -- a'],
])('%s', (typed, parsed) => {
  const program = new Command();
  registerRun(program);
  registerTrace(program);
  expect(spellOutWords(program, typed.split(' ')).join(' ')).toBe(parsed);
});
