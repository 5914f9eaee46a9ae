/** Every command that the manual or an example suggests is run, and every link is followed. */
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT, workspace } from './cli/installed.js';

const filesIn = (folder, ending) =>
  fs
    .readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const textOf = (name) => fs.readFileSync(join(ROOT, name), 'utf8');

const PAGES = ['README.md', ...filesIn('docs', '.md')];

function commandsIn(name) {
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
function filesOf(name) {
  return Object.fromEntries(
    [...textOf(name).matchAll(/<!-- file: (\S+) -->\s+```\w*\n([^]*?)^```/gm)].map(
      ([, file, text]) => [file, text],
    ),
  );
}

const SOURCES = [...PAGES, ...filesIn('asm-examples', '.s'), ...filesIn('plugins', '.ts')];

it.each(SOURCES.filter((name) => commandsIn(name).length > 0))(
  'the commands in %s work',
  (name) => {
    const { pagewalk } = workspace(filesOf(name));
    for (const line of commandsIn(name)) {
      const { status, stderr } = pagewalk(line.replace(/\s+#.*/, ''));
      expect(status, `pagewalk ${line}\n${stderr}`).toBe(
        Number(/# exits (\d+)/.exec(line)?.[1] ?? 0),
      );
    }
  },
);

describe.each(PAGES)('%s', (page) => {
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

it("the README's table lists every page", () => {
  const readme = textOf('README.md');
  expect(
    filesIn('docs', '.md').filter((page) => !readme.includes(page.replaceAll('\\', '/'))),
  ).toEqual([]);
});
