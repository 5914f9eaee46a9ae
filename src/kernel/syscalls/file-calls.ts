import { releaseStore } from '../memory/unmap.js';
import { readUserPage, readUserString, writeUser } from '../memory/user-memory.js';
import type { OpenFile } from '../process/process.js';
import type { KernelTask } from '../ground/task.js';
import { type Call, FAILED, type Handler } from './call.js';

const STDIN = 0;
const STDOUT = 1;
const STDERR = 2;
const MOST_DESCRIPTORS = 64;
const LONGEST_PATH = 1024;
const LONGEST_CONSOLE_READ = 1 << 20;

/** MARS programs pass 0, 1 or 9. SPIM programs pass Linux's flags, which add these two. */
const APPEND = 0x8 | 0x400;
const TRUNCATE = 0x200;

function* readFile(
  { kernel, process, a1: buffer, a2: length }: Call,
  open: OpenFile,
): KernelTask<number> {
  // The range is claimed before any sleep, so that two readers never get the same one.
  const start = open.offset;
  const count = Math.max(0, Math.min(length, open.file.size - start));
  open.offset += count;
  for (let done = 0; done < count;) {
    const cached = yield* kernel.files.reach(process, open.file, start + done, 'load');
    const piece = cached.slice(0, count - done);
    yield* writeUser(kernel, process, buffer + done, piece);
    done += piece.length;
  }
  return count;
}

/** Writes `bytes` at the file's offset. False if the file cannot grow that far. */
function* writeFile(
  { kernel, process }: Call,
  open: OpenFile,
  bytes: Uint8Array,
): KernelTask<boolean> {
  // As in `readFile`, the range is claimed first.
  const start = open.append ? open.file.size : open.offset;
  if (!kernel.files.extend(open.file, start + bytes.length)) return false;
  open.offset = start + bytes.length;
  for (let done = 0; done < bytes.length;) {
    const cached = yield* kernel.files.reach(process, open.file, start + done, 'store');
    const piece = bytes.subarray(done, done + cached.length);
    cached.set(piece);
    done += piece.length;
  }
  return true;
}

export function* read(call: Call): KernelTask<number> {
  const { kernel, process, a0: descriptor, a1: buffer, a2: length } = call;
  if (length < 0) return FAILED;
  if (descriptor === STDIN) {
    const line = yield* kernel.console.readLine(Math.min(length, LONGEST_CONSOLE_READ));
    yield* writeUser(kernel, process, buffer, line);
    return line.length;
  }
  const open = process.descriptors.get(descriptor);
  return open?.readable ? yield* readFile(call, open) : FAILED;
}

export function* write(call: Call): KernelTask<number> {
  const { kernel, process, a0: descriptor, a1: buffer, a2: length } = call;
  const open = process.descriptors.get(descriptor);
  if (length < 0 || !(open?.writable || descriptor === STDOUT || descriptor === STDERR))
    return FAILED;
  let done = 0;
  while (done < length && !kernel.console.overflowed) {
    const piece = yield* readUserPage(kernel, process, buffer + done, length - done);
    if (!open)
      kernel.console.write(process.pid, descriptor === STDOUT ? 'stdout' : 'stderr', piece);
    else if (!(yield* writeFile(call, open, piece))) return done > 0 ? done : FAILED;
    done += piece.length;
  }
  return done;
}

export const FILE_CALLS = {
  read,
  write,

  *open({ kernel, process, a0: name, a1: flags }) {
    const path = yield* readUserString(kernel, process, name, LONGEST_PATH);
    const mode = flags & 3;
    if (flags < 0 || mode === 3 || process.descriptors.size >= MOST_DESCRIPTORS) return FAILED;
    const readable = mode !== 1;
    const writable = mode !== 0;
    const append = (flags & APPEND) !== 0;
    const file = kernel.files.open(path, writable);
    if (!file) return FAILED;
    let descriptor = STDERR + 1;
    while (process.descriptors.has(descriptor)) descriptor++;
    process.descriptors.set(descriptor, { file, readable, writable, append, offset: 0 });
    file.pages.users++;
    if (writable && (flags & TRUNCATE || (!readable && !append)))
      yield* kernel.files.truncate(file);
    return descriptor;
  },

  *close({ kernel, process, a0: descriptor }) {
    const open = process.descriptors.get(descriptor);
    if (!open) return descriptor >= STDIN && descriptor <= STDERR ? 0 : FAILED;
    process.descriptors.delete(descriptor);
    yield* releaseStore(kernel, open.file.pages);
    return 0;
  },
} satisfies Record<string, Handler>;
