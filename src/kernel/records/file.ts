import { WaitQueue } from '../ground/task.js';
import { NONE, PageStore } from './page.js';

/** Where a file is kept: in the `host`'s folder, in the `sysroot`, for the `run`, or `nowhere` once it is removed. */
export type Home = 'host' | 'sysroot' | 'run' | 'nowhere';

/** A host file, copied to the simulated disk. Its pages are the page cache. */
export class File {
  readonly pages: PageStore;
  size = 0;
  /** How far it has been written or may be, through a mapping. This is what counts against the limit. */
  extent = 0;
  /** How many of its pages came from the host. Later ones are zeros until they are written. */
  pagesInstalled = 0;
  /** Whether it may differ from the host's copy. */
  changed = false;
  /** The last attempt to replace the host's copy failed. */
  unsaved = false;
  /** A `read`, `write` or truncation is under way, and those that wait their turn. */
  inUse = false;
  readonly waiters = new WaitQueue();

  constructor(
    name: string,
    firstBlock: number,
    public home: Home,
  ) {
    const blockOf = (index: number): number =>
      index < this.pagesInstalled ? firstBlock + index : NONE;
    this.pages = new PageStore('file', name, blockOf, firstBlock);
    this.pages.readOnly = home === 'sysroot';
  }
}

/** What a file descriptor refers to. After `fork`, parent and child share it, offset and all. */
export interface OpenFile {
  readonly file: File;
  readonly readable: boolean;
  readonly writable: boolean;
  append: boolean;
  offset: number;
}
