/** Which files of a submission are its program, its policy or its handler. */
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { SubmissionKind } from '../../analysis/grading/assignment.js';
import { MAX_SOURCE_BYTES } from '../../assembler/limits.js';
import { PagewalkError } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';
import { readInput, withFile } from '../host/files.js';
import { identify } from '../host/same-file.js';
import type { Fence } from './fence.js';

const DEEPEST_FOLDER = 8;
const MOST_ENTRIES = 10_000;
const MOST_SOURCES = 200;

/** What archivers and package managers leave behind. */
const CLUTTER = /^(\.|__MACOSX$|node_modules$)/;
/** The name in `.include "NAME"`, `#include "NAME"` or `from './NAME'`. */
const REFERENCE =
  /^[ \t]*[.#][ \t]*include[ \t]*"([^"\n]+)"|\b(?:from|import|require\()\s*['"](\.[^'"\n]+)/gim;

const KINDS: Readonly<Record<SubmissionKind, { ending: RegExp; wanted: string }>> = {
  program: { ending: /\.(s|asm|mips|c)$/i, wanted: 'assembly or C source (.s, .asm or .c)' },
  handler: { ending: /\.(s|asm|mips)$/i, wanted: 'handler (.s or .asm)' },
  policy: { ending: /(?<!\.d)\.[cm]?[jt]s$/i, wanted: 'policy (.ts or .js)' },
};

function refuse(message: string): never {
  throw new PagewalkError('data', message);
}

/** The wanted files that lie least deep in `folder`, since an archive often adds a folder of its own. */
function shallowest(folder: string, isWanted: (path: string) => boolean): string[] {
  let [level, seen] = [[folder], 0];
  for (let depth = 0; depth < DEEPEST_FOLDER && level.length > 0; depth++) {
    const entries = level.flatMap((parent) =>
      withFile('read', parent, () => readdirSync(parent, { withFileTypes: true }))
        .filter(({ name }) => !CLUTTER.test(name))
        .map((entry) => ({ path: join(parent, entry.name), isFolder: entry.isDirectory() })),
    );
    if ((seen += entries.length) > MOST_ENTRIES) refuse(`${folder} holds too many files to search`);
    const files = entries.filter(({ path }) => isWanted(path) && identify(path)?.isFile());
    if (files.length > 0) return files.map(({ path }) => path).sort();
    level = entries.filter(({ isFolder }) => isFolder).map(({ path }) => path);
  }
  return [];
}

/** Leaves out the files that others include or import. */
function topmost(files: readonly string[]): readonly string[] {
  if (files.length === 1) return files;
  const key = (path: string): string =>
    basename(path.replaceAll('\\', '/')).replace(KINDS.policy.ending, '').toLowerCase();
  const used = new Set(
    files.flatMap((file) =>
      [...decodeText(readInput(file, MAX_SOURCE_BYTES)).matchAll(REFERENCE)]
        .map(([, included, imported]) => key(included ?? imported))
        .filter((name) => name !== key(file)),
    ),
  );
  const tops = files.filter((file) => !used.has(key(file)));
  return tops.length > 0 ? tops : files;
}

/**
 * The files to load, `main` first. Throws if there are none, or if it is not clear which are meant.
 * In a folder, files named like the instructor's `given` ones are taken for copies of those.
 */
export function sourcesOf(
  submission: string,
  kind: SubmissionKind,
  given: readonly string[],
  fence: Fence,
): readonly string[] {
  const { ending, wanted } = KINDS[kind];
  const found = withFile('read', submission, () => statSync(submission));
  if (!found.isDirectory() && !found.isFile()) refuse(`${submission} is not a file or a folder`);
  const isWanted = (path: string): boolean =>
    ending.test(path) && !given.some((file) => basename(file) === basename(path));
  const files = found.isFile() ? [submission] : shallowest(submission, isWanted);
  if (files.length === 0) refuse(`${submission} holds no ${wanted}`);
  if (files.length > MOST_SOURCES) refuse(`${submission} holds over ${MOST_SOURCES} source files`);
  const stray = files.find((file) => !fence.isOwn(file, submission));
  if (stray) refuse(`${stray} is the expectation file, or leads out of the submission`);
  if (kind === 'policy' && !ending.test(files[0])) refuse(`${submission} is not a ${wanted}`);

  const tops = topmost(files);
  const places = new Set(tops.map((file) => dirname(file)));
  if (kind === 'program' ? places.size > 1 : tops.length > 1)
    refuse(`cannot tell which is the ${kind}: ${tops.slice(0, 5).join(' or ')}`);
  const isMain = (file: string): number => Number(/^main\./i.test(basename(file)));
  return tops.toSorted((a, b) => isMain(b) - isMain(a));
}
