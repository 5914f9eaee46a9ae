/** `.include` on the host. A submitted program must not be able to read whatever it likes. */
import { realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import type { IncludeResolver, Source } from '../../assembler/assemble.js';
import { MAX_SOURCE_BYTES } from '../../assembler/limits.js';
import { PagewalkError } from '../../support/errors.js';
import { readInput, withFile } from '../host/files.js';

export function isBelow(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** `path` with its links followed, if it exists. */
export function realPath(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

export function includeFolder(path: string): string {
  if (!withFile('read', path, () => statSync(path)).isDirectory()) {
    throw new PagewalkError('usage', `-I ${path}: this is a file; give its folder`);
  }
  return resolve(path);
}

function outside(name: string): PagewalkError {
  return new PagewalkError(
    'data',
    `${name} is outside the working folder, the source files' folders and the -I folders; ` +
      'allow its folder with -I',
  );
}

/**
 * Looks beside the including file, then in each of `includeDirs`, then in the working folder.
 * Adds the path of each file that it reads to `inputs`.
 */
export function hostIncludes(
  sources: readonly Source[],
  includeDirs: readonly string[],
  inputs: string[],
): IncludeResolver {
  const searched = [...includeDirs.map(includeFolder), resolve()];
  // A source that is a pipe or a device, such as /dev/stdin, opens up no folder.
  const files = sources.filter(({ name }) => statSync(name, { throwIfNoEntry: false })?.isFile());
  const named = [...searched, ...files.map(({ name }) => dirname(resolve(name)))];
  const real = named.flatMap((folder) => realPath(folder) ?? []);
  const known = new Map(files.map((source) => [realPath(source.name), source]));

  return (name, from) => {
    const portable = name.replaceAll('\\', '/');
    const candidates = [dirname(from), ...searched].map((folder) => resolve(folder, portable));
    const allowed = candidates.filter((path) => [...named, ...real].some((f) => isBelow(path, f)));
    for (const candidate of allowed) {
      const path = realPath(candidate);
      if (!path || !statSync(path).isFile()) continue;
      if (!real.some((folder) => isBelow(path, folder))) throw outside(name);
      if (!known.has(path)) {
        const shown = isBelow(candidate, resolve()) ? relative('', candidate) : candidate;
        known.set(path, { name: shown, text: readInput(path, MAX_SOURCE_BYTES) });
        inputs.push(path);
      }
      return known.get(path);
    }
    if (allowed.length < candidates.length && /(^|\/)\.\.(\/|$)/.test(portable))
      throw outside(name);
    if (allowed.length === 0) throw outside(name);
    return undefined;
  };
}
