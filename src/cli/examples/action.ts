import { existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PagewalkError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { didYouMean } from '../../support/suggest.js';
import { type Example, EXAMPLES } from '../../system/examples.js';
import { readInput, withFile, writeOutput } from '../host/files.js';
import { packagePath } from '../host/package-path.js';

const STARTER_FOLDERS = ['plugins', 'handlers', 'c', 'assignments'];

interface Copy {
  readonly name: string;
  readonly bytes: Uint8Array;
}

function exampleNamed(typed: string): Example {
  const wanted = typed.toLowerCase().replace(/\.s$/, '');
  const names = EXAMPLES.map(({ name }) => name.replace(/\.s$/, ''));
  const example = EXAMPLES[names.indexOf(wanted)] as Example | undefined;
  if (example) return example;
  throw new PagewalkError(
    'usage',
    `there is no example ${typed}${didYouMean(wanted, names) || '; `pagewalk examples` lists them'}`,
  );
}

function starters(): Copy[] {
  return STARTER_FOLDERS.flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true, encoding: 'utf8' })
      .map((file) => join(folder, file))
      .filter((name) => statSync(packagePath(name)).isFile())
      .map((name) => ({ name, bytes: readInput(packagePath(name)) })),
  );
}

function copyOut(copies: readonly Copy[], folder: string): void {
  let copied = 0;
  for (const { name, bytes } of copies) {
    const path = join(folder, name);
    if (!existsSync(path)) {
      withFile('create', dirname(path), () => mkdirSync(dirname(path), { recursive: true }));
      writeOutput(path, bytes);
      copied++;
    } else if (Buffer.compare(readInput(path), bytes) !== 0) {
      process.stderr.write(`kept ${path}, which differs from the bundled file\n`);
    }
  }
  process.stderr.write(`copied ${plural(copied, 'file')} to ${folder}\n`);
}

export function examplesAction(names: readonly string[], folder: string | undefined): void {
  const chosen = names.length > 0 ? names.map(exampleNamed) : EXAMPLES;
  if (folder !== undefined) {
    const programs = chosen.map(({ name, source }) => ({ name, bytes: Buffer.from(source) }));
    copyOut(names.length > 0 ? programs : [...programs, ...starters()], folder);
  } else if (names.length > 0) {
    process.stdout.write(chosen.map(({ source }) => source).join('\n'));
  } else {
    const width = Math.max(...chosen.map(({ name }) => name.length));
    process.stdout.write(
      chosen.map(({ name, summary }) => `${name.padEnd(width)}  ${summary}\n`).join(''),
    );
  }
}
