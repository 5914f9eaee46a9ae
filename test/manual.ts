/** What the pages of the manual hold, for tests to try. */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from './cli/installed.js';

export const textOf = (name) => fs.readFileSync(join(ROOT, name), 'utf8');

export function commandsIn(name) {
  const text = textOf(name);
  if (!name.endsWith('.md'))
    return [...text.matchAll(/^ ?[#*] {3}pagewalk (.*)$/gm)].map(([, line]) => line);
  const blocks = [...text.matchAll(/^```sh\n([^]*?)^```/gm)].map(([, block]) =>
    block.replace(/\\\n/g, ' '),
  );
  return blocks.flatMap((block) =>
    [...block.matchAll(/^pagewalk (.*)$/gm)].map(([, line]) => line),
  );
}

/** A block that follows `<!-- file: NAME -->` is a file that the page's commands use. */
export function filesOf(name) {
  return Object.fromEntries(
    [...textOf(name).matchAll(/<!-- file: (\S+) -->\s+```\w*\n([^]*?)^```/gm)].map(
      ([, file, text]) => [file, text],
    ),
  );
}

/** Runs a page's commands, each of which must exit as the page says. Returns what they printed. */
export function followPage(name, pagewalk) {
  return commandsIn(name).map((line) => {
    const { status, stdout, stderr } = pagewalk(line.replace(/\s+#.*/, ''));
    expect(status, `pagewalk ${line}\n${stderr}`).toBe(
      Number(/# exits (\d+)/.exec(line)?.[1] ?? 0),
    );
    return stdout + stderr;
  });
}

/** `shown` must be part of one of `printed`. A `...` or a prompt in it skips some lines. */
export function expectToShow(shown, printed) {
  const plain = (text) => text.replace(/\s+/g, ' ').trim();
  const pieces = shown
    .split(/^(?:\.\.\.|\((?:pagewalk|gdb)\) .*)$/m)
    .map(plain)
    .filter(Boolean);
  const pattern = pieces.map((piece) => piece.replace(/[^\w ]/g, '\\$&')).join('.*');
  expect(printed.map(plain)).toContainEqual(expect.stringMatching(new RegExp(pattern)));
}

/** As `expectToShow`, for each `text` block of a page. */
export function expectAsShown(name, printed) {
  const blocks = [...textOf(name).matchAll(/^```text\n([^]*?)^```/gm)];
  expect(blocks).not.toEqual([]);
  for (const [, block] of blocks) expectToShow(block, printed);
}
