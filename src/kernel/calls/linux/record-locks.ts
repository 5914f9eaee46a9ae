/** `fcntl`'s locks on ranges of a file, by which processes share a database. */
import { type KernelTask, WaitQueue } from '../../ground/task.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { Lifecycle } from '../../processes/lifecycle.js';
import type { File } from '../../records/file.js';
import type { Process } from '../../records/process.js';
import type { Scheduler } from '../../services/scheduler.js';
import { fail, joined, readStruct, struct, wide } from './abi.js';
import { type Description, type DescriptorTable, isFile } from './descriptor-table.js';
import type { Signals } from './signals.js';

const Type = { read: 0, write: 1, none: 2 } as const;
const MOST_LOCKS = 1024;

interface Lock {
  readonly file: File;
  readonly process: Process;
  readonly type: number;
  readonly start: number;
  readonly end: number;
}

interface Parts {
  readonly scheduler: Scheduler;
  readonly userMemory: UserMemory;
  readonly lifecycle: Lifecycle;
  readonly signals: Signals;
  readonly table: DescriptorTable;
}

function overlap(a: Lock, b: Lock): boolean {
  return a.file === b.file && a.start < b.end && b.start < a.end;
}

/** `isWide` says whether a request is a `struct flock64`. */
export class RecordLocks {
  private locks: Lock[] = [];
  private readonly waiters = new WaitQueue();

  constructor(private readonly parts: Parts) {
    parts.table.onClose.add((process, file) =>
      this.keep(this.locks.filter((lock) => lock.process !== process || lock.file !== file)),
    );
    parts.lifecycle.onExit.add((process) =>
      this.keep(this.locks.filter((lock) => lock.process !== process)),
    );
  }

  /** Overwrites a request with a lock that stands in its way, or says that none does. */
  *test(process: Process, open: Description, address: number, isWide: boolean): KernelTask {
    const other = this.obstacle(yield* this.request(process, open, address, isWide));
    let answer: Uint8Array = Uint8Array.of(Type.none, 0);
    if (other) {
      const { type, start, end } = other;
      const length = end === Infinity ? 0 : end - start;
      const range = isWide ? [0, ...wide(start), ...wide(length)] : [start, length, 0];
      answer = struct(type, ...range, other.process.pid);
    }
    yield* this.parts.userMemory.write(process, address, answer);
  }

  *set(
    process: Process,
    open: Description,
    address: number,
    isWide: boolean,
    waits: boolean,
  ): KernelTask {
    const wanted = yield* this.request(process, open, address, isWide);
    while (wanted.type !== Type.none && this.obstacle(wanted)) {
      if (!waits) fail('EAGAIN');
      yield* this.parts.signals.sleep(process, this.waiters);
    }
    const rest = this.locks.flatMap((lock) =>
      lock.process === process && overlap(lock, wanted)
        ? [
            { ...lock, end: wanted.start },
            { ...lock, start: wanted.end },
          ]
        : [lock],
    );
    const all = [...rest, wanted].filter(
      ({ type, start, end }) => type !== Type.none && start < end,
    );
    if (all.length > MOST_LOCKS) fail('ENOLCK');
    this.keep(all);
  }

  private keep(locks: Lock[]): void {
    this.locks = locks;
    this.parts.scheduler.wake(this.waiters);
  }

  private obstacle(wanted: Lock): Lock | undefined {
    return this.locks.find(
      (lock) =>
        lock.process !== wanted.process &&
        overlap(lock, wanted) &&
        (lock.type === Type.write || wanted.type === Type.write),
    );
  }

  private *request(
    process: Process,
    open: Description,
    address: number,
    isWide: boolean,
  ): KernelTask<Lock> {
    if (!isFile(open)) fail('EBADF');
    const { file, offset } = open;
    const fields = yield* readStruct(this.parts.userMemory, process, address, isWide ? 6 : 3);
    const type = fields[0] & 0xffff;
    const origin = [0, offset, file.size][fields[0] >>> 16];
    const from = origin + (isWide ? joined(fields[2], fields[3]) : fields[1]);
    const length = isWide ? joined(fields[4], fields[5]) : fields[2];
    const start = Math.min(from, from + length);
    if (type > Type.none || !(start >= 0)) fail('EINVAL');
    return { file, process, type, start, end: length === 0 ? Infinity : start + Math.abs(length) };
  }
}
