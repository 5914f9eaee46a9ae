import {
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  rmdirSync,
  statSync,
  unlinkSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { FileStore, ReadOnlyStore } from '../../kernel/ground/host.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import { errorCode, readInput, withFile, writeOutput } from './files.js';
import { identify, isSameFile, looseName } from './same-file.js';

/** Each name is remembered, whether or not there is such a file. */
const MOST_NAMES = 100_000;
/** Of the names that differ only in case or accents, how many a new one is tried against. */
const MOST_LOOKALIKES = 16;

/** The real path of a file, or of one yet to be made in a folder that exists. */
function follow(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch (error) {
    // A dangling link would be followed by a write, to who knows where.
    if (errorCode(error) !== 'ENOENT' || lstatSync(path, { throwIfNoEntry: false }))
      return undefined;
  }
  try {
    return join(realpathSync.native(dirname(path)), basename(path));
  } catch {
    return undefined;
  }
}

/** The `--files` folder. No name, with `..` or through a link, reaches anything outside it. */
export class HostFolder implements FileStore {
  private readonly root: string;
  /** For each name that a program has used, the first that was used for the same file. */
  private readonly firstNames = new Map<string, string>();
  private readonly lookalikes = new Map<string, string[]>();
  /** The names used for each file that has hard links, the first name first. */
  private readonly linked = new Map<string, string[]>();

  /** Programs may not write over `inputs`. */
  constructor(
    folder: string,
    private readonly inputs: readonly string[] = [],
    flag = '--files',
  ) {
    this.root = withFile('use', folder, () => realpathSync.native(folder));
    if (!statSync(this.root).isDirectory())
      throw new PagewalkError('usage', `${flag} needs a folder, and ${folder} is not one`);
  }

  resolve(typed: string): string | undefined {
    const name = this.locate(typed);
    if (name === undefined) return undefined;
    if (!this.firstNames.has(name)) {
      if (this.firstNames.size >= MOST_NAMES)
        throw new Error(`a run may use ${formatCount(MOST_NAMES)} names of files`);
      this.firstNames.set(name, this.firstLink(this.firstSpelling(name)));
    }
    return this.firstNames.get(name);
  }

  read(name: string, limit: number): Uint8Array | undefined {
    const path = join(this.root, name);
    const found = statSync(path, { throwIfNoEntry: false });
    if (found && !found.isFile()) throw new Error('it is not an ordinary file');
    return found && readInput(path, limit);
  }

  write(name: string, bytes: Uint8Array): void {
    // Replacing a file parts it from its hard links, so each that a program used is replaced too.
    const names = [...this.linked.values()].find(([first]) => first === name) ?? [name];
    for (const each of names) writeOutput(this.pathToChange(each), bytes, this.inputs);
  }

  list(name: string): string[] | undefined {
    const path = join(this.root, name);
    return identify(path)?.isDirectory()
      ? withFile('list', name, () => readdirSync(path))
      : undefined;
  }

  makeFolder(name: string): void {
    withFile('create', name, () => mkdirSync(this.pathToChange(name)));
  }

  remove(name: string): void {
    const path = this.pathToChange(name);
    const found = lstatSync(path, { throwIfNoEntry: false });
    if (!found) return;
    if (this.inputs.some((input) => isSameFile(input, path)))
      throw new Error('it is also an input');
    withFile('remove', name, () => (found.isDirectory() ? rmdirSync(path) : unlinkSync(path)));
  }

  /** A name was resolved long before this, so it is looked at again. */
  private pathToChange(name: string): string {
    const found = this.locate(name);
    if (found === undefined || looseName(found) !== looseName(name))
      throw new Error('it has moved out of the --files folder');
    return join(this.root, name);
  }

  /** The way from the folder to the file, if that is inside it. */
  private locate(name: string): string | undefined {
    const real = follow(resolve(this.root, name.replaceAll('\\', '/')));
    const inside = real === undefined ? '' : relative(this.root, real);
    const escapes = inside === '' || inside.split(sep)[0] === '..' || isAbsolute(inside);
    return escapes ? undefined : inside.split(sep).join('/');
  }

  /** Many disks ignore letter case, or how an accent is encoded. */
  private firstSpelling(name: string): string {
    const others = this.lookalikes.get(looseName(name)) ?? [];
    const same = others.find((other) => isSameFile(join(this.root, other), join(this.root, name)));
    if (same !== undefined && !this.hasLinks(name)) return same;
    if (others.length < MOST_LOOKALIKES) this.lookalikes.set(looseName(name), [...others, name]);
    return name;
  }

  private hasLinks(name: string): boolean {
    return (identify(join(this.root, name))?.nlink ?? 1) > 1;
  }

  private firstLink(name: string): string {
    const known = this.firstNames.get(name);
    const file = identify(join(this.root, name));
    if (known !== undefined || !file) return known ?? name;
    // Replacing one of two links leaves the other alone with the number. The time of the last write
    // tells that file from a new one that was given the number again.
    const key = `${file.dev}:${file.ino}:${file.mtimeNs}`;
    const names = this.linked.get(key) ?? [];
    if (file.nlink > 1 || names.length > 0) this.linked.set(key, [...names, name]);
    return names[0] ?? name;
  }
}

/** The `--sysroot` folder, confined as `--files` is, and with no way to change it. */
export function openSysroot(path: string): ReadOnlyStore {
  const folder = new HostFolder(path, [], '--sysroot');
  return {
    resolve: (name) => folder.resolve(name),
    read: (name, limit) => folder.read(name, limit),
    list: (name) => folder.list(name),
  };
}

/** Keeps a run's writes to itself, so that every run starts from the same files. */
export function privateView(folder: FileStore): FileStore {
  const written = new Map<string, Uint8Array>();
  return {
    resolve: (name) => folder.resolve(name),
    read: (name, limit) => written.get(name)?.slice() ?? folder.read(name, limit),
    write: (name, bytes) => void written.set(name, bytes.slice()),
    list: (name) => folder.list?.(name),
    // The kernel remembers the names that a run has made and removed.
    makeFolder() {},
    remove: (name) => void written.delete(name),
  };
}
