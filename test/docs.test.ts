/** Every command that the manual or an example suggests is run, and every link is followed. */
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as library from '../src/index.js';
import { ROOT, workspace } from './cli/installed.js';
import { commandsIn, expectAsShown, expectToShow, filesOf, followPage, textOf } from './manual.js';

const filesIn = (folder, ending) =>
  fs
    .readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));

const PAGES = ['README.md', ...filesIn('docs', '.md')];

const SOURCES = [
  ...PAGES,
  ...filesIn('asm-examples', '.s'),
  ...filesIn('plugins', '.ts'),
  'handlers/full.s',
  'handlers/no-mod.s',
];

/** The output that these show must be what their commands print. */
const SHOWN = ['events', 'grading', 'reports', 'sweeps', 'system-calls'].map((name) =>
  join('docs', `${name}.md`),
);
/** It has a test of its own. */
const TUTORIAL = join('docs', 'tutorial.md');

it.each(SOURCES.filter((name) => name !== TUTORIAL && commandsIn(name).length > 0))(
  'the commands in %s work',
  (name) => {
    const printed = followPage(name, workspace(filesOf(name)).pagewalk);
    if (SHOWN.includes(name)) expectAsShown(name, printed);
  },
);

it('the first examples of assembly and of the debugger go as their pages say', () => {
  const { pagewalk } = workspace(filesOf('docs/assembly.md'));
  expect(pagewalk('run squares.s -D COUNT=20').stdout).toBe(String(19 * 19));
  const [, line, session] = /^\$ pagewalk (.*)\n([^]*?)^```/m.exec(textOf('docs/debugger.md'));
  const input = session.match(/(?<=^\(pagewalk\) ).*\n/gm).join('');
  expectToShow(session, [pagewalk(line, { input }).stdout]);
});

describe.each([...PAGES, ...filesIn('assignments', '.md')])('%s', (page) => {
  it('links only to files and headings that exist', () => {
    const links = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)];
    const broken = links.filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      if (!fs.existsSync(join(ROOT, target))) return true;
      const headings = anchor ? [...textOf(target).matchAll(/^#+ (.*)/gm)] : [];
      return (
        anchor &&
        !headings.some(
          ([, title]) =>
            title
              .toLowerCase()
              .replace(/[^\w -]/g, '')
              .replaceAll(' ', '-') === anchor,
        )
      );
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

it('the README lists every page', () => {
  const readme = textOf('README.md');
  expect(
    filesIn('docs', '.md').filter((page) => !readme.includes(page.replaceAll('\\', '/'))),
  ).toEqual([]);
});

it('the README shows the start of the report that its demo prints', () => {
  const [, shown] = /^```text\n([^]*?)^```/m.exec(textOf('README.md'));
  // That page is checked against the command.
  expectToShow(shown, [textOf('docs/reports.md')]);
});

it("the library's test of a policy prints what its comments say", () => {
  const code = filesOf('docs/library.md')['policy-test.mjs'];
  const printed = [];
  const body = code.replace(/^import (.*) from 'pagewalk';/, 'const $1 = library;');
  new Function('library', 'console', body)(library, {
    log: (...all) => printed.push(all.join(' ')),
  });
  expect(printed).toEqual([...code.matchAll(/\); \/\/ (.*)/g)].map(([, line]) => line));
});
