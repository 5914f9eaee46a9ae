/** Host files, read with a size limit and written whole or not at all. */
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { messageOf, PagewalkError } from '../../support/errors.js';
import { formatSize } from '../../support/format.js';
import { isSameFile } from './same-file.js';
import { uninterrupted } from './signals.js';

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

/** Gathers small writes into large ones for `spill`. What is left at the end goes to `finish`. */
function buffered(
  path: string,
  spill: (bytes: Uint8Array) => void,
  finish: (rest: Uint8Array) => void,
): Output {
  let pending: Uint8Array[] = [];
  let size = 0;
  const passTo = (receiver: (bytes: Uint8Array) => void): void => {
    withFile('write', path, () => receiver(Buffer.concat(pending)));
    pending = [];
    size = 0;
  };
  return {
    write(data) {
      if (size >= CHUNK) passTo(spill);
      pending.push(Buffer.from(data));
      size += data.length;
    },
    commit: () => passTo(finish),
  };
}

/** Opens a file that has no name, so that nothing is left of it however the process ends. */
function openNameless(path: string): number {
  const file = fs.openSync(path, 'wx+', 0o600);
  fs.rmSync(path);
  return file;
}

function copyAll(from: number, to: number): void {
  const chunk = Buffer.allocUnsafe(16 * CHUNK);
  for (let at = 0, count; (count = fs.readSync(from, chunk, 0, chunk.length, at)); at += count)
    fs.writeFileSync(to, chunk.subarray(0, count));
}

/** Gathers the contents out of sight. At the end it writes them beside `target`, and renames. */
function replacing(path: string, target: string, mode: number): Output {
  const temporary = (): string =>
    join(
      dirname(target),
      `.${basename(target).slice(0, 64)}.${Math.random().toString(36).slice(2)}.tmp`,
    );
  const spool = openNameless(temporary());
  const finish = (rest: Uint8Array): void => {
    const whole = temporary();
    try {
      const file = fs.openSync(whole, 'wx', mode);
      try {
        copyAll(spool, file);
        fs.writeFileSync(file, rest);
        fs.fsyncSync(file);
      } finally {
        fs.closeSync(file);
      }
      fs.renameSync(whole, target);
    } finally {
      fs.closeSync(spool);
      fs.rmSync(whole, { force: true });
    }
  };
  return buffered(
    path,
    (bytes) => fs.writeFileSync(spool, bytes),
    (rest) => uninterrupted(() => finish(rest)),
  );
}

/**
 * Starts writing `path`, or standard output for `-`. Open outputs before long work, so that a bad
 * path fails first. Refuses a path that is one of `inputs`, under any name.
 */
export function openOutput(path: string, inputs: readonly string[] = []): Output {
  if (path === '-') return { write: (data) => void process.stdout.write(data), commit() {} };
  return withFile('write', path, () => {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (!existing) return replacing(path, path, 0o666);
    if (!existing.isFile()) {
      // A pipe or a device cannot be replaced, only written to.
      const device = fs.openSync(path, 'w');
      const write = (bytes: Uint8Array): void => fs.writeFileSync(device, bytes);
      return buffered(path, write, (rest) => {
        write(rest);
        fs.closeSync(device);
      });
    }
    if (inputs.some((input) => isSameFile(input, path)))
      throw new PagewalkError('usage', `${path} is also an input; choose another name to write to`);
    fs.accessSync(path, fs.constants.W_OK);
    return replacing(path, fs.realpathSync(path), existing.mode);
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
