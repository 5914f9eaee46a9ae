/** Moving bytes through a descriptor. */
import type { KernelTask } from '../../ground/task.js';
import type { FileIo } from '../../pager/file-io.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { OpenFile } from '../../records/file.js';
import type { Process } from '../../records/process.js';
import type { PageCache } from '../../services/page-cache.js';
import { fail, Failure, joined, type LinuxFamily, readStruct, struct, wide } from './abi.js';
import { type Description, type DescriptorTable, isFile } from './descriptor-table.js';
import { type FileTree, isWritable } from './file-tree.js';
import type { Paths } from './paths.js';

const MOST_VECTORS = 1024;
const Whence = { start: 0, current: 1, end: 2 } as const;

interface Parts {
  readonly files: PageCache;
  readonly fileIo: FileIo;
  readonly userMemory: UserMemory;
  readonly paths: Paths;
  readonly table: DescriptorTable;
  readonly tree: FileTree;
}

type Direction = 'read' | 'write';

type Names =
  | `${Direction}${'' | 'v'}`
  | `p${Direction}64`
  | `${'' | '_l'}lseek`
  | `${'' | 'f'}truncate${'' | '64'}`
  | 'fallocate'
  | `f${'' | 'data'}sync`;

/** How much of a buffer the process may use. As on Linux, a transfer stops at the first bad byte. */
function usable({ space }: Process, buffer: number, length: number, store: boolean): number {
  if (length < 0) fail('EFAULT');
  let reached = buffer;
  while (reached < buffer + length) {
    const region = space.regionAt(reached);
    if (!region || !(store ? region.writable : region.readable)) break;
    reached = region.end;
  }
  return reached === buffer && length > 0 ? fail('EFAULT') : Math.min(length, reached - buffer);
}

export function transferCalls(parts: Parts): LinuxFamily<Names> {
  const { fileIo, files, paths, table, tree, userMemory } = parts;

  function* transfer(
    direction: Direction,
    process: Process,
    open: Description,
    buffer: number,
    wanted: number,
  ): KernelTask<number> {
    const length = (): number => usable(process, buffer, wanted, direction === 'read');
    if (!isFile(open)) {
      const move =
        open[direction] ?? fail(open.folder && direction === 'read' ? 'EISDIR' : 'EBADF');
      if (open.nonblocking && open.blocked?.()) fail('EAGAIN');
      return yield* move(process, buffer, length());
    }
    if (!(direction === 'read' ? open.readable : open.writable)) fail('EBADF');
    const work = fileIo[direction](process, open, buffer, length());
    const done = yield* fileIo.alone(process, open.file, work);
    return direction === 'write' && done === 0 && wanted > 0 ? fail('ENOSPC') : done;
  }

  function* vectored(
    direction: Direction,
    process: Process,
    descriptor: number,
    address: number,
    count: number,
  ): KernelTask<number> {
    const open = table.get(process, descriptor);
    if (count < 0 || count > MOST_VECTORS) fail('EINVAL');
    const vectors = yield* readStruct(userMemory, process, address, 2 * count);
    let total = 0;
    try {
      for (let index = 0; index < vectors.length; index += 2) {
        const [buffer, length] = vectors.subarray(index);
        const done = yield* transfer(direction, process, open, buffer, length);
        total += done;
        // Having read something from a stream, it must not wait for more.
        if (done < length || (done > 0 && direction === 'read' && !isFile(open))) break;
      }
    } catch (thrown) {
      if (total === 0 || !(thrown instanceof Failure)) throw thrown;
    }
    return total;
  }

  /** A view of a file with an offset of its own. */
  function at(process: Process, descriptor: number, offset: number): OpenFile {
    const open = table.get(process, descriptor);
    if (!isFile(open)) fail('ESPIPE');
    return offset < 0 ? fail('EINVAL') : { ...open, offset };
  }

  function seek(process: Process, descriptor: number, distance: number, whence: number): number {
    const open = table.get(process, descriptor);
    if (!isFile(open)) {
      open.unread = undefined;
      return open.kind === 'folder' || open.kind === 'device' ? 0 : fail('ESPIPE');
    }
    const origins: Readonly<Record<number, number>> = {
      [Whence.start]: 0,
      [Whence.current]: open.offset,
      [Whence.end]: open.file.size,
    };
    const offset = origins[whence] + distance;
    return offset >= 0 && Number.isSafeInteger(offset) ? (open.offset = offset) : fail('EINVAL');
  }

  function* resize(process: Process, descriptor: number, size: number): KernelTask {
    const open = table.get(process, descriptor);
    if (!isFile(open) || !open.writable || size < 0) fail('EINVAL');
    if (!files.reserve(open.file, size)) fail('EFBIG');
    yield* fileIo.alone(process, open.file, files.truncate(open.file, size));
  }

  function* resizeByName(process: Process, name: number, size: number): KernelTask {
    const entry = tree.get(yield* paths.read(process, name));
    if (entry.kind !== 'file') fail(entry.kind === 'folder' ? 'EISDIR' : 'EINVAL');
    if (!isWritable(entry.path)) fail('EROFS');
    const open = {
      file: tree.open(entry),
      readable: false,
      writable: true,
      append: false,
      offset: 0,
    };
    const descriptor = table.add(process, open);
    try {
      yield* resize(process, descriptor, size);
    } finally {
      yield* table.close(process, descriptor);
    }
  }

  function* sync(process: Process, descriptor: number): KernelTask {
    const open = table.get(process, descriptor);
    if (isFile(open) ? !(yield* files.flush(open.file.pages)) : !open.folder)
      fail(isFile(open) ? 'EIO' : 'EINVAL');
  }

  return {
    read: (process, descriptor, buffer, length) =>
      transfer('read', process, table.get(process, descriptor), buffer, length),
    write: (process, descriptor, buffer, length) =>
      transfer('write', process, table.get(process, descriptor), buffer, length),
    readv: (process, descriptor, vectors, count) =>
      vectored('read', process, descriptor, vectors, count),
    writev: (process, descriptor, vectors, count) =>
      vectored('write', process, descriptor, vectors, count),
    pread64: (process, descriptor, buffer, length, _, low, high) =>
      transfer('read', process, at(process, descriptor, joined(low, high)), buffer, length),
    pwrite64: (process, descriptor, buffer, length, _, low, high) =>
      transfer('write', process, at(process, descriptor, joined(low, high)), buffer, length),

    lseek(process, descriptor, distance, whence) {
      const offset = seek(process, descriptor, distance, whence);
      return offset < 2 ** 31 ? offset : fail('EOVERFLOW');
    },

    *_llseek(process, descriptor, high, low, result, whence) {
      const offset = seek(process, descriptor, joined(low, high), whence);
      yield* userMemory.write(process, result, struct(...wide(offset)));
    },

    truncate: resizeByName,
    truncate64: (process, name, _, low, high) => resizeByName(process, name, joined(low, high)),
    ftruncate: resize,
    ftruncate64: (process, descriptor, _, low, high) =>
      resize(process, descriptor, joined(low, high)),
    *fallocate(process, descriptor, mode, low, high, lengthLow, lengthHigh) {
      const [offset, length] = [joined(low, high), joined(lengthLow, lengthHigh)];
      const { file } = at(process, descriptor, offset);
      if (mode !== 0 || length <= 0) fail('EINVAL');
      if (offset + length > file.size) yield* resize(process, descriptor, offset + length);
    },
    fsync: sync,
    fdatasync: sync,
  };
}
