import { formatSize } from '../../support/format.js';
import { messageOf } from '../../support/errors.js';
import type { KernelTask } from '../ground/task.js';
import { File, type Home } from '../records/file.js';
import { NONE, type Page, type PageStore } from '../records/page.js';
import type { KernelConfig } from '../ground/config.js';
import type { Hardware } from '../ground/hardware.js';
import type { Host } from '../ground/host.js';
import type { PageBits } from './page-bits.js';
import type { Console } from './console.js';
import type { DiskDriver } from './disk-driver.js';
import type { FrameSupply } from './frame-supply.js';

export const LARGEST_FILE = 64 * 2 ** 20;
/** Over all the files that one run opens. */
const MOST_FILES = 1024;
const MOST_BYTES = 256 * 2 ** 20;
const LIMITS = `a run may open ${MOST_FILES} files of ${formatSize(LARGEST_FILE)} each and ${formatSize(MOST_BYTES)} in all, counting what is mapped for writing`;

interface Parts {
  readonly config: Pick<KernelConfig, 'pageSize'>;
  readonly hardware: Pick<Hardware, 'disk' | 'memory'>;
  readonly host: Host;
  readonly bits: PageBits;
  readonly console: Console;
  readonly driver: DiskDriver;
  readonly supply: FrameSupply;
}

/**
 * The files that programs have opened. `read`, `write` and mappings all go through one set of
 * pages, so they see each other's changes. The host's copy is replaced, whole, by `msync` and when
 * the last descriptor or mapping goes.
 */
export class PageCache {
  private readonly byName = new Map<string, File>();
  private readonly byStore = new WeakMap<PageStore, File>();
  private totalSize = 0;

  constructor(private readonly parts: Parts) {}

  /** The files whose changes the host refused. */
  get unsaved(): string[] {
    return [...this.byName].filter(([, file]) => file.unsaved).map(([name]) => name);
  }

  /** Undefined, with a warning if the program is not to blame, when it cannot be opened. */
  open(path: string, create: 'never' | 'may' | 'must'): File | undefined {
    const { host, console } = this.parts;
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

  fileOf(store: PageStore): File | undefined {
    return this.byStore.get(store);
  }

  /** The file with a name that the host has resolved, if it has been opened. */
  known(name: string): File | undefined {
    return this.byName.get(name);
  }

  /** Takes a file's name away. Its contents last as long as it has users. */
  remove(file: File): void {
    if (this.byName.get(file.pages.name) === file) this.byName.delete(file.pages.name);
    file.home = 'nowhere';
    file.unsaved = false;
    if (file.pages.users === 0) this.destroy(file);
  }

  /** Saves a file under another name, in place of any file that had it. False if the host refuses. */
  rename(file: File, name: string): boolean {
    const [before, replaced] = [file.pages.name, this.byName.get(name)];
    file.pages.name = name;
    this.commit(file);
    if (file.unsaved) {
      file.pages.name = before;
      return (file.unsaved = false);
    }
    if (replaced) this.remove(replaced);
    this.byName.delete(before);
    this.byName.set(name, file);
    return true;
  }

  /** Readies a file for stores through a mapping of its first `extent` bytes. False past a limit. */
  mapForWriting(file: File, extent: number): boolean {
    if (!this.reserve(file, extent)) return false;
    file.changed = true;
    return true;
  }

  /** Before a write past the end: the gap must read as zeros, whatever a mapping has stored there. */
  *zeroPastEnd(file: File): KernelTask {
    yield* this.quiet(file);
    this.zeroFrom(file, file.size);
  }

  /** Cuts a file, or pads it with zeros. It must have room for `size`. */
  *truncate(file: File, size = 0): KernelTask {
    yield* this.quiet(file);
    this.zeroFrom(file, Math.min(size, file.size));
    file.size = size;
    file.changed = true;
  }

  /** Writes a file's dirty pages to the disk and waits for them, then replaces the host's copy. False if it cannot. */
  *flush(store: PageStore, first = 0, end = Infinity): KernelTask<boolean> {
    const { bits, driver } = this.parts;
    const isDirty = ({ frame }: Page): boolean => frame !== undefined && bits.isDirty(frame);
    const file = this.fileOf(store);
    if (!file?.changed) return true;
    const pages = [...store.pages.values()].filter(({ index }) => index >= first && index < end);
    for (const page of pages.sort((a, b) => a.index - b.index)) {
      // A transfer that began before the page's last change has to end before its write can start.
      while (page.busy && (page.frame?.state === 'reading' || isDirty(page)))
        yield page.transferEnd();
      if (page.frame && isDirty(page)) driver.startWrite(page.frame);
    }
    for (const page of pages) if (page.busy) yield page.transferEnd();
    this.commit(file);
    return !file.unsaved;
  }

  /** After a file's last user: forgets what was stored past its end, and saves the rest. */
  *close(store: PageStore): KernelTask {
    const file = this.fileOf(store);
    if (file?.home === 'nowhere') return this.destroy(file);
    if (file?.changed) {
      yield* this.quiet(file);
      if (store.users === 0) this.trim(file);
    }
    yield* this.flush(store);
  }

  /** Frees all that a removed file had. None of it is written. */
  private destroy(file: File): void {
    file.size = 0;
    this.trim(file);
  }

  private trim(file: File): void {
    const { pages } = file.pages;
    this.zeroFrom(file, file.size);
    for (const [index, page] of pages) {
      if (index * this.parts.config.pageSize < file.size) continue;
      this.parts.supply.discard(page);
      pages.delete(index);
    }
    this.totalSize -= file.extent - file.size;
    file.extent = file.size;
  }

  /** Counts a file as at least `extent` bytes long. False, with a warning, if that passes a limit. */
  reserve(file: File, extent: number): boolean {
    const growth = Math.max(0, extent - file.extent);
    if (extent > LARGEST_FILE || this.totalSize + growth > MOST_BYTES) {
      this.parts.console.warnOnce('limits', `no room for ${file.pages.name}: ${LIMITS}`);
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
    const { config, hardware } = this.parts;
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

  /** Puts a file on the simulated disk; without `bytes`, a new one. Throws past a limit. */
  install(name: string, bytes: Uint8Array | undefined, home: Home = 'host'): File {
    const { config, hardware } = this.parts;
    const { pageSize } = config;
    const file = new File(name, this.parts.driver.reserveBlocks(LARGEST_FILE / pageSize), home);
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
    this.byStore.set(file.pages, file);
    return file;
  }

  /** All of a file as it is now, in memory or on the disk. Looking takes no time. */
  contents(file: File): Uint8Array {
    const { config, hardware } = this.parts;
    const bytes = new Uint8Array(file.size);
    for (let offset = 0; offset < file.size; offset += config.pageSize) {
      const { frame, block } = file.pages.page(offset / config.pageSize);
      const resident = frame && frame.state !== 'reading';
      if (!resident && block === NONE) continue;
      const contents = resident ? hardware.memory.frame(frame.number) : hardware.disk.block(block);
      bytes.set(contents.subarray(0, file.size - offset), offset);
    }
    return bytes;
  }

  private commit(file: File): void {
    const { host, console } = this.parts;
    const { name } = file.pages;
    try {
      if (file.home === 'host') host.files?.write(name, this.contents(file));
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
