/** Opening, removing and listing files by name. */
import type { KernelTask } from '../../ground/task.js';
import type { FileIo } from '../../pager/file-io.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { Process } from '../../records/process.js';
import type { PageCache } from '../../services/page-cache.js';
import { cString, fail, type LinuxFamily, struct } from './abi.js';
import { type DescriptorTable, isFile } from './descriptor-table.js';
import type { Devices } from './devices.js';
import { absolute, type Entry, type FileTree, isWritable } from './file-tree.js';
import { CURRENT, type Paths } from './paths.js';

/** The flags of `open`. */
export const Open = {
  read: 0,
  write: 1,
  both: 2,
  append: 0x8,
  nonblocking: 0x80,
  create: 0x100,
  truncate: 0x200,
  exclusive: 0x400,
  folder: 0x10000,
} as const;
const ACCESS = 3;
const REMOVE_FOLDER = 0x200;
/** The bytes of a `struct dirent64` that come before its name. */
const ENTRY_HEADER = 19;
const ENTRY_TYPES = { device: 2, folder: 4, file: 8 } as const;

interface Parts {
  readonly files: PageCache;
  readonly fileIo: FileIo;
  readonly userMemory: UserMemory;
  readonly devices: Devices;
  readonly paths: Paths;
  readonly table: DescriptorTable;
  readonly tree: FileTree;
}

type Names =
  | `${'open' | 'unlink' | 'rename' | 'mkdir'}${'' | 'at'}`
  | 'creat'
  | 'rmdir'
  | 'chdir'
  | 'getcwd'
  | 'getdents64';

/** Its inode is left for `stat` to tell. */
function folderEntry(name: string, kind: Entry['kind'] | undefined): Uint8Array {
  const text = cString(name);
  const bytes = new Uint8Array((ENTRY_HEADER + text.length + 7) & ~7);
  bytes.set(struct(1, 0, 0, 0, bytes.length | ((kind ? ENTRY_TYPES[kind] : 0) << 16)));
  bytes.set(text, ENTRY_HEADER);
  return bytes;
}

export function nameCalls(parts: Parts): LinuxFamily<Names> {
  const { devices, fileIo, files, paths, table, tree, userMemory } = parts;

  function findOrCreate(path: string, flags: number): Entry {
    if (!(flags & Open.create)) return tree.explaining(path, () => tree.get(path));
    const found = tree.explaining(path, () => tree.find(path));
    return found && flags & Open.exclusive ? fail('EEXIST') : (found ?? tree.create(path));
  }

  function* open(process: Process, from: number, name: number, flags: number): KernelTask<number> {
    const path = yield* paths.read(process, name, from);
    const descriptor = table.free(process);
    const readable = (flags & ACCESS) !== Open.write;
    const writable = (flags & ACCESS) !== Open.read;
    const entry = findOrCreate(path, flags);
    if (entry.kind === 'folder')
      return writable ? fail('EISDIR') : table.add(process, { kind: 'folder', folder: entry });
    if (flags & Open.folder) fail('ENOTDIR');
    if (entry.kind === 'device') return table.add(process, devices[entry.device]);
    if (writable && !isWritable(path)) fail('EROFS');
    const file = tree.open(entry);
    table.add(process, {
      file,
      readable,
      writable,
      append: (flags & Open.append) !== 0,
      offset: 0,
    });
    if (writable && flags & Open.truncate) yield* fileIo.alone(process, file, files.truncate(file));
    return descriptor;
  }

  function* remove(process: Process, from: number, name: number, flags: number): KernelTask {
    const entry = tree.get(yield* paths.read(process, name, from));
    const isFolder = entry.kind === 'folder';
    if (isFolder !== ((flags & REMOVE_FOLDER) !== 0)) fail(isFolder ? 'EISDIR' : 'ENOTDIR');
    tree.remove(entry);
  }

  function* rename(
    process: Process,
    from: number,
    name: number,
    to: number,
    newName: number,
  ): KernelTask {
    const path = yield* paths.read(process, name, from);
    const newPath = yield* paths.read(process, newName, to);
    tree.rename(tree.get(path), newPath);
  }

  function* makeFolder(process: Process, from: number, name: number): KernelTask {
    tree.makeFolder(yield* paths.read(process, name, from));
  }

  return {
    openat: open,
    open: (process, name, flags) => open(process, CURRENT, name, flags),
    creat: (process, name) =>
      open(process, CURRENT, name, Open.write | Open.create | Open.truncate),
    unlinkat: remove,
    unlink: (process, name) => remove(process, CURRENT, name, 0),
    rmdir: (process, name) => remove(process, CURRENT, name, REMOVE_FOLDER),
    renameat: rename,
    rename: (process, name, newName) => rename(process, CURRENT, name, CURRENT, newName),
    mkdirat: makeFolder,
    mkdir: (process, name) => makeFolder(process, CURRENT, name),

    *chdir(process, name) {
      paths.current.set(process, tree.folder(yield* paths.read(process, name)).path);
    },

    *getcwd(process, buffer, size) {
      const path = cString(paths.current.of(process));
      if (path.length > size >>> 0) fail('ERANGE');
      yield* userMemory.write(process, buffer, path);
      return path.length;
    },

    /** Names come in sorted order, whatever the host's is. */
    *getdents64(process, descriptor, buffer, size) {
      const open = table.get(process, descriptor);
      if (isFile(open) || !open.folder) fail('ENOTDIR');
      const unread = (open.unread ??= ['.', '..', ...[...open.folder.names].sort()].reverse());
      let done = 0;
      while (unread.length > 0) {
        const name = unread[unread.length - 1];
        const entry = folderEntry(name, tree.kindOf(absolute(open.folder.path, name)));
        if (done + entry.length > size) return done || fail('EINVAL');
        unread.pop();
        yield* userMemory.write(process, buffer + done, entry);
        done += entry.length;
      }
      return done;
    },
  };
}
