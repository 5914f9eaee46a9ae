import { invariant, messageOf } from '../../support/errors.js';
import { formatSize } from '../../support/format.js';
import type { Kernel } from '../kernel.js';
import { pageIn } from '../memory/page-in.js';
import { NONE, type Page, PageStore } from '../memory/page.js';
import { prefetchLimit } from '../memory/prefetch.js';
import type { Process } from '../process/process.js';
import type { KernelTask } from '../ground/task.js';
import { startWrite } from './page-io.js';

export const LARGEST_FILE = 64 * 2 ** 20;
/** Over all the files that one run opens. */
const MOST_FILES = 1024;
const MOST_BYTES = 256 * 2 ** 20;

/** A host file, copied to the simulated disk. Its pages are the page cache. */
export class File {
  readonly pages: PageStore;
  /** Whether it may differ from the host's copy. */
  changed = false;
  size = 0;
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

  /** Undefined, with a warning if the program is not to blame, when it cannot be opened. */
  open(path: string, create: boolean): File | undefined {
    const { host, console } = this.kernel;
    try {
      if (!host.files) throw new Error('no folder is open to programs; name one with --files');
      const name = host.files.resolve(path);
      if (name === undefined) throw new Error('it is not inside the --files folder');
      const known = this.byName.get(name);
      if (known) return known;
      const bytes = host.files.read(name, LARGEST_FILE);
      return bytes || create ? this.install(name, bytes) : undefined;
    } catch (error) {
      console.warnOnce('open', `cannot open ${JSON.stringify(path)}: ${messageOf(error)}`);
      return undefined;
    }
  }

  /** Grows a file to at least `size`. False if that passes a limit. */
  extend(file: File, size: number): boolean {
    const growth = Math.max(0, size - file.size);
    if (size > LARGEST_FILE || this.totalSize + growth > MOST_BYTES) return false;
    this.totalSize += growth;
    file.size += growth;
    return true;
  }

  *truncate(file: File): KernelTask {
    const pages = (): Page[] => [...file.pages.pages.values()];
    for (let busy; (busy = pages().find((page) => page.busy));) yield busy.transferEnd();
    for (const page of pages()) {
      page.block = NONE;
      if (page.frame) this.kernel.hardware.memory.frame(page.frame.number).fill(0);
    }
    this.totalSize -= file.size;
    file.size = file.pagesInstalled = 0;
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

  /** Writes a file's dirty pages to the disk and waits for them, then replaces the host's copy. */
  *flush(store: PageStore, first = 0, end = Infinity): KernelTask {
    const { kernel } = this;
    const file = this.byName.get(store.name);
    if (!file?.changed) return;
    const pages = [...store.pages.values()].filter(({ index }) => index >= first && index < end);
    for (const page of pages.sort((a, b) => a.index - b.index)) {
      while (page.busy) yield page.transferEnd();
      if (page.frame && kernel.bits.isDirty(page.frame)) startWrite(kernel, page.frame);
    }
    for (const page of pages) if (page.busy) yield page.transferEnd();
    this.commit(file);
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
    if (this.byName.size >= MOST_FILES || !this.extend(file, bytes?.length ?? 0)) {
      throw new Error(
        `a run may open ${MOST_FILES} files of ${formatSize(LARGEST_FILE)} each and ${formatSize(MOST_BYTES)} in all`,
      );
    }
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
    } catch (error) {
      console.warnOnce(
        `write ${name}`,
        `what the program wrote to ${name} was not saved: ${messageOf(error)}`,
      );
    }
  }
}
