/** `stat` and its kin. Owners, modes and times are the same for every file, so none is the host's. */
import type { KernelTask } from '../../ground/task.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { Process } from '../../records/process.js';
import type { Console } from '../../services/console.js';
import { fail, type LinuxFamily, type LinuxHandler, struct, wide, zeros } from './abi.js';
import { EPOCH } from './clocks.js';
import { type Description, type DescriptorTable, isFile } from './descriptor-table.js';
import { type Entry, type FileTree, isWritable } from './file-tree.js';
import { CURRENT, type Paths } from './paths.js';
import { USER } from './system.js';

const MODES = {
  file: 0o100644,
  folder: 0o040755,
  device: 0o020666,
  console: 0o020620,
  pipe: 0o010600,
} as const;
/** glibc takes this kind of device for a terminal without asking, and so writes each line as it ends. */
const TERMINAL_MAJOR = 136;
const BLOCK = 4096;
const EMPTY_PATH = 0x1000;
const BASIC_FIELDS = 0x7ff;
const MAY_WRITE = 2;
const MAY_EXECUTE = 1;
const DONT_NEED = 4;

interface Status {
  readonly kind: keyof typeof MODES;
  readonly inode: number;
  readonly size: number;
  readonly links: number;
}

interface Parts {
  readonly console: Console;
  readonly userMemory: UserMemory;
  readonly paths: Paths;
  readonly table: DescriptorTable;
  readonly tree: FileTree;
}

type Names =
  | `${'' | 'l' | 'f'}stat64`
  | 'fstatat64'
  | 'statx'
  | 'access'
  | 'faccessat'
  | 'readlink'
  | `${'' | 'f'}${'chmod' | 'chown'}`
  | `utimensat${'' | '_time64'}`
  | 'fadvise64';

const majorOf = ({ kind }: Status): number => (kind === 'console' ? TERMINAL_MAJOR : 0);
const sectorsOf = ({ size }: Status): number => Math.ceil(size / BLOCK) * (BLOCK / 512);

// prettier-ignore
function asStat64(status: Status): Uint8Array {
  return struct(
    1, ...zeros(3), ...wide(status.inode), MODES[status.kind], status.links, USER, USER,
    majorOf(status) << 8, ...zeros(3), ...wide(status.size),
    EPOCH, 0, EPOCH, 0, EPOCH, 0, BLOCK, 0, ...wide(sectorsOf(status)),
  );
}

// prettier-ignore
function asStatx(status: Status): Uint8Array {
  const time = [EPOCH, 0, 0, 0];
  return struct(
    BASIC_FIELDS, BLOCK, 0, 0, status.links, USER, USER, MODES[status.kind],
    ...wide(status.inode), ...wide(status.size), ...wide(sectorsOf(status)), 0, 0,
    ...time, ...time, ...time, ...time, majorOf(status), 0, 0, 1, ...zeros(28),
  );
}

export function statusCalls({
  console,
  paths,
  table,
  tree,
  userMemory,
}: Parts): LinuxFamily<Names> {
  function ofEntry(entry: Entry): Status {
    const { kind, inode } = entry;
    return { kind, inode, size: entry.kind === 'file' ? tree.sizeOf(entry) : 0, links: 1 };
  }

  function ofOpen(open: Description): Status {
    if (!isFile(open))
      return { kind: open.kind, inode: open.folder?.inode ?? 0, size: 0, links: 1 };
    const { size, home } = open.file;
    const inode = tree.entryOf(open.file)?.inode ?? 0;
    return { kind: 'file', inode, size, links: home === 'nowhere' ? 0 : 1 };
  }

  function* ofName(process: Process, from: number, name: number, flags = 0): KernelTask<Status> {
    const path = yield* paths.readUnlessEmpty(process, name, from);
    if (path !== undefined) return ofEntry(tree.explaining(path, () => tree.get(path)));
    if (!(flags & EMPTY_PATH)) fail('ENOENT');
    if (from === CURRENT) return ofEntry(tree.get(paths.current.of(process)));
    return ofOpen(table.get(process, from));
  }

  function* stat(
    process: Process,
    from: number,
    name: number,
    buffer: number,
    flags = 0,
  ): KernelTask {
    yield* userMemory.write(process, buffer, asStat64(yield* ofName(process, from, name, flags)));
  }

  function* access(process: Process, from: number, name: number, wanted: number): KernelTask {
    const { kind, path } = tree.get(yield* paths.read(process, name, from));
    if (wanted & MAY_WRITE && kind !== 'device' && !isWritable(path)) fail('EROFS');
    if (wanted & MAY_EXECUTE && kind !== 'folder') fail('EACCES');
  }

  /** These succeed if there is such a file, and change nothing. */
  const byName: LinuxHandler = (process, name) => access(process, CURRENT, name, 0);
  const byDescriptor: LinuxHandler = (process, descriptor) => void table.get(process, descriptor);
  const setTimes: LinuxHandler = (process, from, name) =>
    name === 0 ? byDescriptor(process, from) : access(process, from, name, 0);

  return {
    fstatat64: stat,
    stat64: (process, name, buffer) => stat(process, CURRENT, name, buffer),
    lstat64: (process, name, buffer) => stat(process, CURRENT, name, buffer),
    fstat64: (process, descriptor, buffer) =>
      userMemory.write(process, buffer, asStat64(ofOpen(table.get(process, descriptor)))),
    *statx(process, from, name, flags, _, buffer) {
      yield* userMemory.write(process, buffer, asStatx(yield* ofName(process, from, name, flags)));
    },

    faccessat: access,
    access: (process, name, wanted) => access(process, CURRENT, name, wanted),

    /** The host follows links, so a program never sees one. */
    *readlink(process, name) {
      yield* access(process, CURRENT, name, 0);
      fail('EINVAL');
    },

    chmod: byName,
    chown: byName,
    fchmod: byDescriptor,
    fchown: byDescriptor,
    fadvise64(process, descriptor, ...rest) {
      table.get(process, descriptor);
      if (rest.at(-1) === DONT_NEED)
        console.warnOnce(
          'fadvise',
          "posix_fadvise does nothing here: the file's pages stay in memory",
        );
    },
    utimensat: setTimes,
    utimensat_time64: setTimes,
  };
}
