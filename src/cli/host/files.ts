/** Host files, read with a size limit and written whole or not at all. */
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { messageOf, PagewalkError } from '../../support/errors.js';
import { formatSize } from '../../support/format.js';

const LARGEST_INPUT = 512 * 2 ** 20;
const CHUNK = 1 << 16;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links form a loop',
};

export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? '';
}

/** Runs a file operation, and turns its failure into a message that names the file. */
export function withFile<T>(verb: string, path: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    if (error instanceof PagewalkError) throw error;
    const reason = REASONS[errorCode(error)] ?? messageOf(error);
    throw new PagewalkError('unreadable', `cannot ${verb} ${path}: ${reason}`);
  }
}

/** A file's bytes. It may be a pipe or a device, so the limit is checked while reading too. */
export function readInput(path: string, limit = LARGEST_INPUT): Uint8Array {
  return withFile('read', path, () => {
    const file = fs.openSync(path, 'r');
    try {
      const chunks: Uint8Array[] = [];
      const { size } = fs.fstatSync(file);
      for (let total = 0; Math.max(size, total) <= limit;) {
        const chunk = Buffer.allocUnsafe(Math.max(CHUNK, size - total));
        const count = fs.readSync(file, chunk);
        if (count === 0) return Buffer.concat(chunks);
        chunks.push(chunk.subarray(0, count));
        total += count;
      }
      throw new PagewalkError('data', `${path} is larger than the limit of ${formatSize(limit)}`);
    } finally {
      fs.closeSync(file);
    }
  });
}

/** A file being written. Nothing appears at its path until `commit`. */
export interface Output {
  write(data: string | Uint8Array): void;
  commit(): void;
}

/** Temporary files that were never committed. They are removed when the process ends. */
const unfinished = new Map<string, number>();
process.once('exit', () => {
  for (const [path, file] of unfinished) {
    fs.closeSync(file);
    fs.rmSync(path, { force: true });
  }
});

function identify(path: string): fs.BigIntStats | undefined {
  return fs.statSync(path, { bigint: true, throwIfNoEntry: false });
}

function refuseInputs(path: string, existing: fs.BigIntStats, inputs: readonly string[]): void {
  for (const input of inputs) {
    const other = identify(input);
    if (other?.ino === existing.ino && other.dev === existing.dev) {
      throw new PagewalkError('usage', `${path} is also an input; choose another name to write to`);
    }
  }
}

/** Gathers small writes into large ones. It calls `open` when it first has something to write. */
function buffered(path: string, open: () => number, finish: (file: number) => void): Output {
  let pending: Uint8Array[] = [];
  let size = 0;
  let file: number | undefined;
  const flush = (): number =>
    withFile('write', path, () => {
      fs.writeFileSync((file ??= open()), Buffer.concat(pending));
      pending = [];
      size = 0;
      return file;
    });
  return {
    write(data) {
      pending.push(Buffer.from(data));
      size += data.length;
      if (size >= CHUNK) flush();
    },
    commit: () => withFile('write', path, () => finish(flush())),
  };
}

/** Writes beside `target`, and renames over it at the end. */
function replacing(path: string, target: string, mode: number): Output {
  const name = `.${basename(target).slice(0, 64)}.${Math.random().toString(36).slice(2)}.tmp`;
  const temporary = join(dirname(target), name);
  // Prove now that it can be made, but leave nothing for a signal to strand during long work.
  fs.writeFileSync(temporary, '', { flag: 'wx' });
  fs.rmSync(temporary);
  const open = (): number => {
    const file = fs.openSync(temporary, 'wx', mode);
    unfinished.set(temporary, file);
    return file;
  };
  return buffered(path, open, (file) => {
    fs.fsyncSync(file);
    fs.renameSync(temporary, target);
    unfinished.delete(temporary);
    fs.closeSync(file);
  });
}

/**
 * Starts writing `path`, or standard output for `-`. Open outputs before long work, so that a bad
 * path fails first. Refuses a path that is one of `inputs`, under any name.
 */
export function openOutput(path: string, inputs: readonly string[] = []): Output {
  if (path === '-') return { write: (data) => void process.stdout.write(data), commit() {} };
  return withFile('write', path, () => {
    const existing = identify(path);
    if (!existing) return replacing(path, path, 0o666);
    if (!existing.isFile()) {
      // A pipe or a device cannot be replaced, only written to.
      const device = fs.openSync(path, 'w');
      return buffered(path, () => device, fs.closeSync);
    }
    refuseInputs(path, existing, inputs);
    fs.accessSync(path, fs.constants.W_OK);
    return replacing(path, fs.realpathSync(path), Number(existing.mode));
  });
}

/** Writes a whole file; see `openOutput`. */
export function writeOutput(
  path: string,
  data: string | Uint8Array,
  inputs: readonly string[] = [],
): void {
  const output = openOutput(path, inputs);
  output.write(data);
  output.commit();
}
