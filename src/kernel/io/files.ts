import { invariant, messageOf } from '../../support/errors.js';
import { formatSize } from '../../support/format.js';
import type { Kernel } from '../kernel.js';
import { chargeMemory } from '../memory/copying.js';
import { pageIn } from '../memory/page-in.js';
import { NONE, type Page, PageStore } from '../memory/page.js';
import { discard } from '../memory/unmap.js';
import { prefetchLimit } from '../memory/prefetch.js';
import type { Process } from '../process/process.js';
import { type KernelTask, sleep, WaitQueue } from '../ground/task.js';
import { startWrite } from './page-io.js';

export const LARGEST_FILE = 64 * 2 ** 20;
/** Over all the files that one run opens. */
const MOST_FILES = 1024;
const MOST_BYTES = 256 * 2 ** 20;
const LIMITS = `a run may open ${MOST_FILES} files of ${formatSize(LARGEST_FILE)} each and ${formatSize(MOST_BYTES)} in all, counting what is mapped for writing`;

/** A host file, copied to the simulated disk. Its pages are the page cache. */
export class File {
  readonly pages: PageStore;
  /** Whether it may differ from the host's copy. */
  changed = false;
  /** The last attempt to replace the host's copy failed. */
  unsaved = false;
  size = 0;
  /** How far it has been written or may be, through a mapping. This is what counts against the limit. */
  extent = 0;
  /** A `read`, `write` or truncation is under way, and those that wait their turn. */
  inUse = false;
  readonly waiters = new WaitQueue();
  /** How many of its pages came from the host. Later ones are zeros until they are written. */
  pagesInstalled = 0;

  constructor(name: string, firstBlock: number) {
    const blockOf = (index: number): number =>
      index < this.pagesInstalled ? firstBlock + index : NONE;
    this.pages = new PageStore('file', name, blockOf, firstBlock);
  }
}

/**
 * The files that programs have opened. `read`, `write` and mappings all go through one set of
 * pages, so they see each other's changes. The host's copy is replaced, whole, by `msync` and when
 * the last descriptor or mapping goes.
 */
export class Files {
  private readonly byName = new Map<string, File>();
  private totalSize = 0;

  constructor(private readonly kernel: Kernel) {}

  /** The files whose changes the host refused. */
  get unsaved(): string[] {
    return [...this.byName].filter(([, file]) => file.unsaved).map(([name]) => name);
  }

  /** Undefined, with a warning if the program is not to blame, when it cannot be opened. */
  open(path: string, create: 'never' | 'may' | 'must'): File | undefined {
    const { host, console } = this.kernel;
    try {
      if (!host.files) throw new Error('no folder is open to programs; name one with --files');
      const name = host.files.resolve(path);
      if (name === undefined) throw new Error('it is not inside the --files folder');
      const known = this.byName.get(name);
      if (known) return create === 'must' ? undefined : known;
      const bytes = host.files.read(name, LARGEST_FILE);
      return create === (bytes ? 'must' : 'never') ? undefined : this.install(name, bytes);
    } catch (error) {
      console.warnOnce('open', `cannot open ${JSON.stringify(path)}: ${messageOf(error)}`);
      return undefined;
    }
  }

  /** Does `work` with the file to itself, so that nobody sees half of a `write` or divides one. */
  *alone<Result>(process: Process, file: File, work: KernelTask<Result>): KernelTask<Result> {
    while (file.inUse) yield* sleep(process, file.waiters);
    file.inUse = true;
    try {
      return yield* work;
    } finally {
      file.inUse = false;
      this.kernel.scheduler.wake(file.waiters);
    }
  }

  /** Readies a file for stores through a mapping of its first `extent` bytes. False past a limit. */
  mapForWriting(file: File, extent: number): boolean {
    if (!this.reserve(file, extent)) return false;
    file.changed = true;
    return true;
  }

  /** The file grows only as the bytes arrive. False, with nothing written, past a limit. */
  *write(process: Process, file: File, offset: number, bytes: Uint8Array): KernelTask<boolean> {
    if (!this.reserve(file, offset + bytes.length)) return false;
    if (offset > file.size) {
      yield* this.quiet(file);
      this.zeroFrom(file, file.size);
    }
    for (let done = 0; done < bytes.length;) {
      const cached = yield* this.reach(process, file, offset + done, 'store');
      const piece = bytes.subarray(done, done + cached.length);
      cached.set(piece);
      chargeMemory(this.kernel, 'systemCalls', cached.subarray(0, piece.length));
      done += piece.length;
      file.size = Math.max(file.size, offset + done);
    }
    return true;
  }

  *truncate(file: File): KernelTask {
    yield* this.quiet(file);
    this.zeroFrom(file, 0);
    file.size = 0;
    file.changed = true;
  }

  /** A file's bytes from `offset` to the end of that page, good until the process next sleeps. */
  *reach(
    process: Process,
    file: File,
    offset: number,
    access: 'load' | 'store',
  ): KernelTask<Uint8Array> {
    const { kernel } = this;
    const { pageSize } = kernel.config;
    const page = file.pages.page(Math.floor(offset / pageSize));
    const kind = yield* pageIn(kernel, process, page, this.following(file, page.index));
    if (kind === 'minor') kernel.stats.fileCacheHits++;
    else kernel.stats.fileCacheMisses++;
    kernel.holds.release(process);
    const { frame } = page;
    invariant(frame, 'a page that has come in has a frame');
    frame.used = true;
    if (access === 'store') frame.dirty = file.changed = true;
    kernel.references.byKernel(frame, access);
    return kernel.hardware.memory.frame(frame.number).subarray(offset % pageSize);
  }

  /** Writes a file's dirty pages to the disk and waits for them, then replaces the host's copy. False if it cannot. */
  *flush(store: PageStore, first = 0, end = Infinity): KernelTask<boolean> {
    const { kernel } = this;
    const file = this.byName.get(store.name);
    if (!file?.changed) return true;
    const pages = [...store.pages.values()].filter(({ index }) => index >= first && index < end);
    for (const page of pages.sort((a, b) => a.index - b.index)) {
      // A write that began before the page's last change has to end before the next can start.
      while (
        page.busy &&
        (page.frame?.state === 'reading' || (page.frame && kernel.bits.isDirty(page.frame)))
      )
        yield page.transferEnd();
      if (page.frame && kernel.bits.isDirty(page.frame)) startWrite(kernel, page.frame);
    }
    for (const page of pages) if (page.busy) yield page.transferEnd();
    this.commit(file);
    return !file.unsaved;
  }

  /** After a file's last user: forgets what was stored past its end, and saves the rest. */
  *close(store: PageStore): KernelTask {
    const file = this.byName.get(store.name);
    if (file?.changed) {
      yield* this.quiet(file);
      if (store.users === 0) this.trim(file);
    }
    yield* this.flush(store);
  }

  private trim(file: File): void {
    const { pages } = file.pages;
    this.zeroFrom(file, file.size);
    for (const [index, page] of pages) {
      if (index * this.kernel.config.pageSize < file.size) continue;
      discard(this.kernel, page);
      pages.delete(index);
    }
    this.totalSize -= file.extent - file.size;
    file.extent = file.size;
  }

  /** Counts a file as at least `extent` bytes long. False, with a warning, if that passes a limit. */
  private reserve(file: File, extent: number): boolean {
    const growth = Math.max(0, extent - file.extent);
    if (extent > LARGEST_FILE || this.totalSize + growth > MOST_BYTES) {
      this.kernel.console.warnOnce('limits', `no room for ${file.pages.name}: ${LIMITS}`);
      return false;
    }
    this.totalSize += growth;
    file.extent += growth;
    return true;
  }

  /** Waits until none of a file's pages is in transfer. */
  private *quiet({ pages: { pages } }: File): KernelTask {
    for (let waited = true; waited;) {
      waited = false;
      for (const page of pages.values()) {
        if (!page.busy) continue;
        waited = true;
        yield page.transferEnd();
      }
    }
  }

  /** Zeroes a quiet file from `offset` on, in memory and on the disk. */
  private zeroFrom(file: File, offset: number): void {
    const { config, hardware } = this.kernel;
    const { pageSize } = config;
    const whole = Math.ceil(offset / pageSize);
    for (let index = whole; index * pageSize < file.extent; index++)
      hardware.disk.erase(file.pages.firstBlock + index);
    file.pagesInstalled = Math.min(file.pagesInstalled, whole);
    for (const page of file.pages.pages.values()) {
      const from = Math.max(0, offset - page.index * pageSize);
      if (from >= pageSize) continue;
      if (page.frame) hardware.memory.frame(page.frame.number).fill(0, from);
      if (from === 0) page.block = NONE;
      else if (page.block !== NONE) hardware.disk.block(page.block).fill(0, from);
    }
  }

  private *following(file: File, index: number): Generator<Page> {
    const { readAhead, pageSize } = this.kernel.config;
    const last = index + Math.min(readAhead, prefetchLimit(this.kernel));
    while (++index <= last && index * pageSize < file.size) yield file.pages.page(index);
  }

  private install(name: string, bytes: Uint8Array | undefined): File {
    const { config, hardware } = this.kernel;
    const { pageSize } = config;
    const file = new File(name, this.kernel.reserveBlocks(LARGEST_FILE / pageSize));
    file.size = file.extent = bytes?.length ?? 0;
    if (
      this.byName.size >= MOST_FILES ||
      file.size > LARGEST_FILE ||
      this.totalSize + file.size > MOST_BYTES
    )
      throw new Error(LIMITS);
    this.totalSize += file.size;
    for (let offset = 0; bytes && offset < bytes.length; offset += pageSize) {
      const block = hardware.disk.block(file.pages.firstBlock + file.pagesInstalled++);
      block.set(bytes.subarray(offset, offset + pageSize));
    }
    file.changed = !bytes;
    this.byName.set(name, file);
    return file;
  }

  private commit(file: File): void {
    const { config, hardware, host, console } = this.kernel;
    const { name } = file.pages;
    const bytes = new Uint8Array(file.size);
    for (let offset = 0; offset < file.size; offset += config.pageSize) {
      const { frame, block } = file.pages.page(offset / config.pageSize);
      const resident = frame && frame.state !== 'reading';
      if (!resident && block === NONE) continue;
      const contents = resident ? hardware.memory.frame(frame.number) : hardware.disk.block(block);
      bytes.set(contents.subarray(0, file.size - offset), offset);
    }
    try {
      host.files?.write(name, bytes);
      // A mapping that remains can change the file again without a system call.
      file.changed = file.pages.users > 0;
      file.unsaved = false;
    } catch (error) {
      file.unsaved = true;
      console.warnOnce(
        `write ${name}`,
        `what the program wrote to ${name} was not saved: ${messageOf(error)}`,
      );
    }
  }
}
