import { invariant } from '../../support/errors.js';
import type { KernelConfig } from '../ground/config.js';
import { Hook } from '../ground/hook.js';
import type { Statistics } from '../ground/statistics.js';
import { type KernelTask, sleep } from '../ground/task.js';
import type { File, OpenFile } from '../records/file.js';
import type { Holds } from '../records/holds.js';
import type { Frame } from '../records/page.js';
import type { Process } from '../records/process.js';
import type { Copier } from '../services/copying.js';
import type { PageCache } from '../services/page-cache.js';
import type { Scheduler } from '../services/scheduler.js';
import type { PageIn } from './page-in.js';
import type { UserMemory } from './user-memory.js';

interface Parts {
  readonly config: Pick<KernelConfig, 'pageSize'>;
  readonly stats: Statistics;
  readonly holds: Holds;
  readonly copier: Copier;
  readonly files: PageCache;
  readonly scheduler: Scheduler;
  readonly pageIn: PageIn;
  readonly userMemory: UserMemory;
}

/** `read` and `write`: copying between the page cache and user memory, either of which may fault. */
export class FileIo {
  /** A system call has used a file's page, through no mapping. */
  readonly onAccess = new Hook<Frame>();

  constructor(private readonly parts: Parts) {}

  /** Does `work` with the file to itself, so that nobody sees half of a `write` or divides one. */
  *alone<Result>(process: Process, file: File, work: KernelTask<Result>): KernelTask<Result> {
    while (file.inUse) yield* sleep(process, file.waiters);
    file.inUse = true;
    try {
      return yield* work;
    } finally {
      file.inUse = false;
      this.parts.scheduler.wake(file.waiters);
    }
  }

  /** Reads up to `length` bytes at the offset, and moves that on. Do it `alone`. */
  *read(process: Process, open: OpenFile, buffer: number, length: number): KernelTask<number> {
    const { copier, userMemory } = this.parts;
    const count = Math.max(0, Math.min(length, open.file.size - open.offset));
    for (let done = 0; done < count;) {
      const rest = yield* this.reach(process, open.file, open.offset, 'load');
      const cached = rest.subarray(0, count - done);
      copier.touch('systemCalls', cached);
      yield* userMemory.write(process, buffer + done, cached.slice());
      open.offset += cached.length;
      done += cached.length;
    }
    return count;
  }

  /** Returns the bytes written, which are fewer if the file cannot grow that far. Do it `alone`. */
  *write(process: Process, open: OpenFile, buffer: number, length: number): KernelTask<number> {
    const { files, userMemory } = this.parts;
    if (open.append) open.offset = open.file.size;
    let done = 0;
    while (done < length) {
      const piece = yield* userMemory.readPage(process, buffer + done, length - done);
      if (!files.reserve(open.file, open.offset + piece.length)) break;
      if (open.offset > open.file.size) yield* files.zeroPastEnd(open.file);
      yield* this.store(process, open, piece);
      done += piece.length;
    }
    return done;
  }

  /** The file grows only as the bytes arrive. */
  private *store(process: Process, open: OpenFile, bytes: Uint8Array): KernelTask {
    const { file } = open;
    for (let done = 0; done < bytes.length;) {
      const rest = yield* this.reach(process, file, open.offset, 'store');
      const cached = rest.subarray(0, bytes.length - done);
      cached.set(bytes.subarray(done, (done += cached.length)));
      this.parts.copier.touch('systemCalls', cached);
      open.offset += cached.length;
      file.size = Math.max(file.size, open.offset);
    }
  }

  /** A file's bytes from `offset` to the end of that page, good until the process next sleeps. */
  private *reach(
    process: Process,
    file: File,
    offset: number,
    access: 'load' | 'store',
  ): KernelTask<Uint8Array> {
    const { config, copier, holds, pageIn, stats } = this.parts;
    const page = file.pages.page(Math.floor(offset / config.pageSize));
    if ((yield* pageIn.bring(process, page)) === 'minor') stats.fileCacheHits++;
    else stats.fileCacheMisses++;
    holds.release(process);
    const { frame } = page;
    invariant(frame, 'a page that has come in has a frame');
    frame.used = true;
    if (access === 'store') frame.dirty = file.changed = true;
    this.onAccess.call(frame);
    return copier.bytesOf(frame).subarray(offset % config.pageSize);
  }
}
