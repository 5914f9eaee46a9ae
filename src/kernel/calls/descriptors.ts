/** Reading and writing through a descriptor, for every family of calls. */
import type { OutputStream } from '../ground/host.js';
import type { KernelTask } from '../ground/task.js';
import type { FileIo } from '../pager/file-io.js';
import type { UserMemory } from '../pager/user-memory.js';
import type { Process } from '../records/process.js';
import type { Console } from '../services/console.js';
import { type Call, FAILED } from './call.js';

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;
const LONGEST_CONSOLE_READ = 1 << 20;

export interface DescriptorParts {
  readonly console: Console;
  readonly fileIo: FileIo;
  readonly userMemory: UserMemory;
}

export function* read(parts: DescriptorParts, call: Call): KernelTask<number> {
  const { fileIo } = parts;
  const { process, a0: descriptor, a1: buffer, a2: length } = call;
  if (length < 0) return FAILED;
  if (descriptor === STDIN) return yield* readConsole(parts, process, buffer, length);
  const open = process.descriptors.get(descriptor);
  if (!open?.readable) return FAILED;
  return yield* fileIo.alone(process, open.file, fileIo.read(process, open, buffer, length));
}

export function* write(parts: DescriptorParts, call: Call): KernelTask<number> {
  const { fileIo } = parts;
  const { process, a0: descriptor, a1: buffer, a2: length } = call;
  if (length < 0) return FAILED;
  if (descriptor === STDOUT || descriptor === STDERR)
    return yield* writeConsole(
      parts,
      descriptor === STDOUT ? 'stdout' : 'stderr',
      process,
      buffer,
      length,
    );
  const open = process.descriptors.get(descriptor);
  if (!open?.writable) return FAILED;
  const done = yield* fileIo.alone(process, open.file, fileIo.write(process, open, buffer, length));
  return done === 0 && length > 0 ? FAILED : done;
}

export function* readConsole(
  { console, userMemory }: DescriptorParts,
  process: Process,
  buffer: number,
  length: number,
): KernelTask<number> {
  const line = yield* console.readLine(Math.min(length, LONGEST_CONSOLE_READ));
  yield* userMemory.write(process, buffer, line);
  return line.length;
}

export function* writeConsole(
  { console, userMemory }: DescriptorParts,
  stream: OutputStream,
  process: Process,
  buffer: number,
  length: number,
): KernelTask<number> {
  let done = 0;
  yield* console.writeWhole(process.pid, stream, function* (take) {
    for (let more = true; more && done < length;) {
      const piece = yield* userMemory.readPage(process, buffer + done, length - done);
      done += piece.length;
      more = take(piece);
    }
  });
  return done;
}
