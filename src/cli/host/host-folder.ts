import { lstatSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { FileStore } from '../../kernel/ground/host.js';
import { PagewalkError } from '../../support/errors.js';
import { errorCode, readInput, withFile, writeOutput } from './files.js';

/** The real path of a file, or of one yet to be made in a folder that exists. */
function follow(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch (error) {
    // A dangling link would be followed by a write, to who knows where.
    if (errorCode(error) !== 'ENOENT' || lstatSync(path, { throwIfNoEntry: false }))
      return undefined;
  }
  try {
    return join(realpathSync(dirname(path)), basename(path));
  } catch {
    return undefined;
  }
}

/** The `--files` folder. No name, with `..` or through a link, reaches anything outside it. */
export class HostFolder implements FileStore {
  private readonly root: string;

  /** Programs may not write over `inputs`. */
  constructor(
    folder: string,
    private readonly inputs: readonly string[] = [],
  ) {
    this.root = withFile('use', folder, () => realpathSync(folder));
    if (!statSync(this.root).isDirectory())
      throw new PagewalkError('usage', `--files needs a folder, and ${folder} is not one`);
  }

  resolve(name: string): string | undefined {
    const real = follow(resolve(this.root, name.replaceAll('\\', '/')));
    const inside = real === undefined ? '' : relative(this.root, real);
    const escapes = inside === '' || inside.split(sep)[0] === '..' || isAbsolute(inside);
    return escapes ? undefined : inside.split(sep).join('/');
  }

  read(name: string, limit: number): Uint8Array | undefined {
    const path = join(this.root, name);
    const found = statSync(path, { throwIfNoEntry: false });
    if (found && !found.isFile()) throw new Error('it is not an ordinary file');
    return found && readInput(path, limit);
  }

  write(name: string, bytes: Uint8Array): void {
    if (this.resolve(name) !== name) throw new Error('it has moved out of the --files folder');
    writeOutput(join(this.root, name), bytes, this.inputs);
  }
}
