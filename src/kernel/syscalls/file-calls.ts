import { OPEN } from '../../isa/system-calls.js';
import type { OutputStream } from '../ground/host.js';
import { printWhole } from './console-calls.js';
import { chargeMemory } from '../memory/copying.js';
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

/** MARS programs pass 0, 1 or 9. SPIM programs pass the flags of Linux on a PC. */
const Flag = { create: 0x40, exclusive: 0x80, truncate: 0x200, append: 0x8 | 0x400 } as const;

function* readFile(
  { kernel, process, a1: buffer, a2: length }: Call,
  open: OpenFile,
): KernelTask<number> {
  const count = Math.max(0, Math.min(length, open.file.size - open.offset));
  for (let done = 0; done < count;) {
    const cached = yield* kernel.files.reach(process, open.file, open.offset, 'load');
    const piece = cached.slice(0, count - done);
    chargeMemory(kernel, 'systemCalls', cached.subarray(0, piece.length));
    yield* writeUser(kernel, process, buffer + done, piece);
    open.offset += piece.length;
    done += piece.length;
  }
  return count;
}

/** Stops early, or fails, if the file cannot grow that far. */
function* writeFile(
  { kernel, process, a1: buffer, a2: length }: Call,
  open: OpenFile,
): KernelTask<number> {
  if (open.append) open.offset = open.file.size;
  let done = 0;
  while (done < length) {
    const piece = yield* readUserPage(kernel, process, buffer + done, length - done);
    if (!(yield* kernel.files.write(process, open.file, open.offset, piece)))
      return done > 0 ? done : FAILED;
    open.offset += piece.length;
    done += piece.length;
  }
  return done;
}

function* writeConsole(call: Call, stream: OutputStream): KernelTask<number> {
  const { kernel, process, a1: buffer, a2: length } = call;
  let done = 0;
  yield* printWhole(call, stream, function* (take) {
    for (let more = true; more && done < length;) {
      const piece = yield* readUserPage(kernel, process, buffer + done, length - done);
      done += piece.length;
      more = take(piece);
    }
  });
  return done;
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
  return open?.readable
    ? yield* kernel.files.alone(process, open.file, readFile(call, open))
    : FAILED;
}

export function* write(call: Call): KernelTask<number> {
  const { process, a0: descriptor, a2: length } = call;
  if (length < 0) return FAILED;
  if (descriptor === STDOUT || descriptor === STDERR)
    return yield* writeConsole(call, descriptor === STDOUT ? 'stdout' : 'stderr');
  const open = process.descriptors.get(descriptor);
  return open?.writable
    ? yield* call.kernel.files.alone(process, open.file, writeFile(call, open))
    : FAILED;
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
    const append = (flags & Flag.append) !== 0;
    const creates = (flags & Flag.create) !== 0;
    const file = kernel.files.open(
      path,
      creates && flags & Flag.exclusive ? 'must' : creates || writable ? 'may' : 'never',
    );
    if (!file) return FAILED;
    let descriptor = STDERR + 1;
    while (process.descriptors.has(descriptor)) descriptor++;
    process.descriptors.set(descriptor, { file, readable, writable, append, offset: 0 });
    file.pages.users++;
    // MARS's 1 means "write from empty". With any other flag beside it, it is Linux's O_WRONLY.
    if (flags === OPEN.write || (writable && flags & Flag.truncate))
      yield* kernel.files.alone(process, file, kernel.files.truncate(file));
    return descriptor;
  },

  *close({ kernel, process, a0: descriptor }) {
    const open = process.descriptors.get(descriptor);
    if (!open) return descriptor >= STDIN && descriptor <= STDERR ? 0 : FAILED;
    process.descriptors.delete(descriptor);
    yield* releaseStore(kernel, open.file.pages);
    return open.file.unsaved ? FAILED : 0;
  },
} satisfies Record<string, Handler>;
