/** Closing and copying descriptors, and asking about them. */
import type { KernelTask } from '../../ground/task.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { Process } from '../../records/process.js';
import { fail, type LinuxFamily, struct } from './abi.js';
import {
  type Description,
  type DescriptorTable,
  isFile,
  MOST_DESCRIPTORS,
} from './descriptor-table.js';
import { Open } from './names.js';
import type { RecordLocks } from './record-locks.js';

const Command = {
  duplicate: 0,
  getDescriptorFlags: 1,
  setDescriptorFlags: 2,
  getFlags: 3,
  setFlags: 4,
  setLock: 6,
  waitForLock: 7,
  getLock: 14,
  getLock64: 33,
  setLock64: 34,
  waitForLock64: 35,
  duplicateForExec: 1030,
} as const;

const GET_WINDOW_SIZE = 0x40087468;
const WINDOW = { rows: 24, columns: 80 } as const;

interface Parts {
  readonly userMemory: UserMemory;
  readonly table: DescriptorTable;
  readonly recordLocks: RecordLocks;
}

type Names = 'close' | 'dup' | 'dup2' | 'dup3' | 'fcntl' | 'fcntl64' | 'ioctl';

function flagsOf(open: Description): number {
  const [readable, writable] = isFile(open)
    ? [open.readable, open.writable]
    : [open.read, open.write];
  const access = !writable ? Open.read : readable ? Open.both : Open.write;
  if (isFile(open)) return access | (open.append ? Open.append : 0);
  return access | (open.nonblocking ? Open.nonblocking : 0);
}

export function controlCalls({ recordLocks, table, userMemory }: Parts): LinuxFamily<Names> {
  function* replace(process: Process, descriptor: number, target: number): KernelTask<number> {
    const open = table.get(process, descriptor);
    if (target < 0 || target >= MOST_DESCRIPTORS) fail('EBADF');
    if (target === descriptor) return target;
    while (table.find(process, target)) yield* table.close(process, target);
    return table.add(process, open, target);
  }

  function* control(
    process: Process,
    descriptor: number,
    command: number,
    argument: number,
  ): KernelTask<number | void> {
    const open = table.get(process, descriptor);
    const isWide = command >= Command.getLock64;
    switch (command) {
      case Command.duplicate:
      case Command.duplicateForExec:
        if (argument < 0 || argument >= MOST_DESCRIPTORS) fail('EINVAL');
        return table.add(process, open, table.free(process, argument));
      // The only such flag is about `exec`, which there is none of.
      case Command.getDescriptorFlags:
      case Command.setDescriptorFlags:
        return;
      case Command.getFlags:
        return flagsOf(open);
      case Command.setFlags:
        if (isFile(open)) open.append = (argument & Open.append) !== 0;
        else open.nonblocking = (argument & Open.nonblocking) !== 0;
        return;
      case Command.getLock:
      case Command.getLock64:
        return yield* recordLocks.test(process, open, argument, isWide);
      case Command.setLock:
      case Command.setLock64:
        return yield* recordLocks.set(process, open, argument, isWide, false);
      case Command.waitForLock:
      case Command.waitForLock64:
        return yield* recordLocks.set(process, open, argument, isWide, true);
      default:
        fail('EINVAL');
    }
  }

  return {
    *close(process, descriptor) {
      if (!(yield* table.close(process, descriptor))) fail('EIO');
    },
    dup: (process, descriptor) => table.add(process, table.get(process, descriptor)),
    dup2: replace,
    dup3: (process, descriptor, target) =>
      descriptor === target ? fail('EINVAL') : replace(process, descriptor, target),
    fcntl: control,
    fcntl64: control,

    /** The console has a size, wherever its output goes. musl asks, to know that it should write each line. */
    *ioctl(process, descriptor, request, address) {
      const open = table.get(process, descriptor);
      if (isFile(open) || open.kind !== 'console' || request !== GET_WINDOW_SIZE) fail('ENOTTY');
      yield* userMemory.write(process, address, struct((WINDOW.columns << 16) | WINDOW.rows, 0));
    },
  };
}
