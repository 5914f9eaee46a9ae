/**
 * The names that a Linux program sees.
 *
 *   /files   the `--files` folder, where a process starts
 *   /tmp     files that last for the run, and never reach the host; so do those in /dev/shm
 *   /dev     a few devices
 *   /        all else is the `--sysroot` folder, which is read-only
 *
 * The host is asked about a name once. What the run has changed since is remembered here, so a run
 * whose writes are thrown away behaves as one whose writes are kept.
 */
import { messageOf } from '../../../support/errors.js';
import { formatCount } from '../../../support/format.js';
import type { Host, ReadOnlyStore } from '../../ground/host.js';
import type { File } from '../../records/file.js';
import type { Console } from '../../services/console.js';
import { LARGEST_FILE, type PageCache } from '../../services/page-cache.js';
import { fail, Failure } from './abi.js';

export const HOME = '/files';
export const DEVICES = ['null', 'random', 'stderr', 'stdin', 'stdout', 'urandom', 'zero'] as const;
const MOUNTS = ['dev', 'files', 'tmp'];
const SCRATCH = ['/tmp', '/dev/shm'];
const MOST_NAMES = 100_000;
/** The C library looks in these for things that it can do without. */
const SYSTEM_FOLDERS = /^\/(dev|etc|lib\w*|proc|sys|usr|var)(\/|$)/;

export type Device = (typeof DEVICES)[number];

/** What a name refers to. */
export type Entry = { readonly inode: number; path: string } & (
  | { readonly kind: 'folder'; readonly names: Set<string>; readonly onHost: boolean }
  | { readonly kind: 'device'; readonly device: Device }
  | { readonly kind: 'file'; readonly hostSize: number; name: string; file?: File }
);

export type Folder = Entry & { kind: 'folder' };
export type FileEntry = Entry & { kind: 'file' };

interface Parts {
  readonly host: Host;
  readonly console: Console;
  readonly files: PageCache;
}

/** `path` as seen from the folder `from`, with no `.` or `..` left in it. */
export function absolute(from: string, path: string): string {
  const names: string[] = [];
  for (const name of `${path.startsWith('/') ? '' : from}/${path}`.split('/')) {
    if (name === '..') names.pop();
    else if (name !== '.' && name !== '') names.push(name);
  }
  return `/${names.join('/')}`;
}

function split(path: string): [folder: string, name: string] {
  const slash = path.lastIndexOf('/');
  return [path.slice(0, slash) || '/', path.slice(slash + 1)];
}

function isIn(folder: string, path: string): boolean {
  return path === folder || path.startsWith(`${folder}/`);
}

function isScratch(path: string): boolean {
  return SCRATCH.some((folder) => isIn(folder, path));
}

export function isWritable(path: string): boolean {
  return isIn(HOME, path) || isScratch(path);
}

/** All its methods take absolute paths. */
export class FileTree {
  /** By path. Undefined for a name that is known to refer to nothing. */
  private readonly entries = new Map<string, Entry | undefined>();
  private readonly byFile = new WeakMap<File, FileEntry>();
  private inodes = 0;

  constructor(private readonly parts: Parts) {}

  /** Undefined if the folder has no such name. Fails if there is no such folder. */
  find(path: string): Entry | undefined {
    if (this.entries.has(path)) return this.entries.get(path);
    const onHost = path === '/' || this.folder(split(path)[0]).onHost;
    if (this.entries.size >= MOST_NAMES)
      this.refuse('use', path, `a run may use ${formatCount(MOST_NAMES)} names of files`);
    const entry =
      this.builtIn(path) ?? (onHost ? this.tryHost('open', path, () => this.ask(path)) : undefined);
    this.entries.set(path, entry);
    return entry;
  }

  get(path: string): Entry {
    return this.find(path) ?? fail('ENOENT');
  }

  folder(path: string): Folder {
    const entry = this.get(path);
    return entry.kind === 'folder' ? entry : fail('ENOTDIR');
  }

  /** The kind of thing that a listed name refers to, found without reading it. Undefined if it is out of reach. */
  kindOf(path: string): Entry['kind'] | undefined {
    try {
      if (this.entries.has(path) || isIn('/dev', path) || MOUNTS.includes(path.slice(1)))
        return this.find(path)?.kind;
      const { store, inside } = this.locate(path);
      return store?.list?.(inside) ? 'folder' : 'file';
    } catch {
      return undefined;
    }
  }

  /** The entry that a file was first opened by. */
  entryOf(file: File): FileEntry | undefined {
    return this.byFile.get(file);
  }

  sizeOf(entry: FileEntry): number {
    return (entry.file ?? this.parts.files.known(entry.name))?.size ?? entry.hostSize;
  }

  /** Copies a file to the simulated disk, the first time. */
  open(entry: FileEntry): File {
    const { path, name } = entry;
    entry.file ??=
      this.parts.files.known(name) ??
      this.tryHost('open', path, () => {
        const { store, inside } = this.locate(path);
        return this.install(path, name, store?.read(inside, LARGEST_FILE));
      });
    if (!this.byFile.has(entry.file)) this.byFile.set(entry.file, entry);
    return entry.file;
  }

  create(path: string): FileEntry {
    const name = this.newName(path);
    const file = this.tryHost('create', path, () => this.install(path, name, undefined));
    return this.add({ kind: 'file', inode: ++this.inodes, path, hostSize: 0, name, file });
  }

  makeFolder(path: string): void {
    if (this.find(path)) fail('EEXIST');
    const name = this.newName(path);
    const { files } = this.parts.host;
    if (isIn(HOME, path) && !files?.makeFolder) fail('EPERM');
    if (isIn(HOME, path)) this.tryHost('create', path, () => files?.makeFolder?.(name));
    this.add(this.newFolder(path, [], false));
  }

  /** A file that is open, or mapped, lasts until it no longer is. */
  remove(entry: Entry): void {
    this.checkMovable(entry);
    if (entry.kind === 'folder' && entry.names.size > 0) fail('ENOTEMPTY');
    this.removeFromHost(entry);
    this.drop(entry);
  }

  /** The host's copy under the old name goes only when that under the new one is safe. */
  rename(entry: Entry, path: string): void {
    const { files } = this.parts;
    const replaced = this.find(path);
    if (replaced === entry) return;
    this.checkMovable(entry);
    if (replaced) this.checkMovable(replaced);
    const name = this.newName(path);
    // Programs such as mv answer this by copying.
    if (entry.kind !== 'file' || isIn(HOME, path) !== isIn(HOME, entry.path)) fail('EXDEV');
    if (replaced?.kind === 'folder') fail('EISDIR');
    const file = this.open(entry);
    const old = { ...entry };
    if (!files.rename(file, name)) fail('EIO');
    if (replaced) this.drop(replaced);
    this.unlist(entry.path);
    this.add(Object.assign(entry, { path, name }));
    this.removeFromHost(old);
  }

  /** Makes a search. If `path` leads nowhere and a flag is the likely cause, it warns of that. */
  explaining<Found>(path: string, search: () => Found): Found {
    try {
      return search();
    } catch (thrown) {
      if (thrown instanceof Failure && thrown.errno === 'ENOENT') this.explainMissing(path);
      throw thrown;
    }
  }

  private explainMissing(path: string): void {
    if (isIn(HOME, path) && !this.parts.host.files)
      this.warn('open', path, 'no folder is open to programs; name one with --files');
    else if (!isWritable(path) && !SYSTEM_FOLDERS.test(path))
      this.warn('open', path, `it is not inside the --files folder, which programs see as ${HOME}`);
  }

  private builtIn(path: string): Entry | undefined {
    const device = DEVICES.find((name) => path === `/dev/${name}`);
    if (device) return { kind: 'device', inode: ++this.inodes, path, device };
    if (path === '/dev') return this.newFolder(path, [...DEVICES, 'shm'], false);
    if (SCRATCH.includes(path)) return this.newFolder(path, [], false);
    if (path !== '/' && path !== HOME) return undefined;
    const { store } = this.locate(path);
    const names = this.tryHost('list', path, () => store?.list?.('')) ?? [];
    return this.newFolder(path, path === HOME ? names : [...names, ...MOUNTS], !!store);
  }

  private ask(path: string): Entry | undefined {
    const { store, inside } = this.locate(path);
    const names = store?.list?.(inside);
    if (names) return this.newFolder(path, names, true);
    const name = isIn(HOME, path) ? inside : `/${inside}`;
    if (this.entries.has(absolute(HOME, name)) && !this.find(absolute(HOME, name)))
      return undefined;
    const hostSize =
      this.parts.files.known(name)?.size ?? store?.read(inside, LARGEST_FILE)?.length;
    if (hostSize === undefined) return undefined;
    return { kind: 'file', inode: ++this.inodes, path, hostSize, name };
  }

  /** The host's folder that a path is in, and the host's one spelling of it there. */
  private locate(path: string): { store: ReadOnlyStore | undefined; inside: string } {
    const { files, sysroot } = this.parts.host;
    const own = isIn(HOME, path);
    const store = own ? files : sysroot;
    const typed = path.slice((own ? HOME.length : 0) + 1);
    const inside = typed === '' || !store ? typed : store.resolve(typed);
    if (inside !== undefined) return { store, inside };
    throw new Error(`it is not inside the ${own ? '--files' : '--sysroot'} folder`);
  }

  /** What the page cache is to call a file that is about to be made. */
  private newName(path: string): string {
    const { onHost } = this.folder(split(path)[0]);
    if (isScratch(path)) return path;
    if (!isIn(HOME, path) || !this.parts.host.files) {
      this.explainMissing(path);
      fail('EROFS');
    }
    if (!onHost) return path.slice(HOME.length + 1);
    return this.tryHost('create', path, () => this.locate(path).inside);
  }

  /** A link is refused, because the host would take its name for that of the file that it leads to. */
  private checkMovable(entry: Entry): void {
    const { path } = entry;
    if (!isWritable(path)) fail('EROFS');
    if (path === HOME || SCRATCH.includes(path)) fail('EBUSY');
    if (isIn(HOME, path) && absolute(HOME, this.newName(path)) !== path)
      this.refuse('remove', path, 'the name is a link, or leads through one');
  }

  private removeFromHost({ path }: Entry): void {
    const { files } = this.parts.host;
    if (!files || !isIn(HOME, path)) return;
    const name = path.slice(HOME.length + 1);
    this.tryHost('remove', path, () =>
      files.remove ? files.remove(name) : files.write(name, new Uint8Array()),
    );
  }

  private install(path: string, name: string, bytes: Uint8Array | undefined): File {
    const home = isIn(HOME, path) ? 'host' : isWritable(path) ? 'run' : 'sysroot';
    return this.parts.files.install(name, bytes, home);
  }

  private newFolder(path: string, names: readonly string[], onHost: boolean): Folder {
    return { kind: 'folder', inode: ++this.inodes, path, names: new Set(names), onHost };
  }

  private add<Added extends Entry>(entry: Added): Added {
    const [folder, name] = split(entry.path);
    this.folder(folder).names.add(name);
    this.entries.set(entry.path, entry);
    return entry;
  }

  private drop(entry: Entry): void {
    const { files } = this.parts;
    this.unlist(entry.path);
    const file = entry.kind === 'file' && (entry.file ?? files.known(entry.name));
    if (file) files.remove(file);
  }

  private unlist(path: string): void {
    const [folder, name] = split(path);
    this.folder(folder).names.delete(name);
    this.entries.set(path, undefined);
  }

  private tryHost<Result>(verb: string, path: string, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      if (error instanceof Failure) throw error;
      this.refuse(verb, path, messageOf(error));
    }
  }

  private refuse(verb: string, path: string, reason: string): never {
    this.warn(verb, path, reason);
    fail('EACCES');
  }

  private warn(verb: string, path: string, reason: string): void {
    const shown = path.startsWith(`${HOME}/`) ? path.slice(HOME.length + 1) : path;
    this.parts.console.warnOnce(verb, `cannot ${verb} ${JSON.stringify(shown)}: ${reason}`);
  }
}
