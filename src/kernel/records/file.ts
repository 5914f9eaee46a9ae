import { WaitQueue } from '../ground/task.js';
import { NONE, PageStore } from './page.js';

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

  constructor(name: string, firstBlock: number) {
    const blockOf = (index: number): number =>
      index < this.pagesInstalled ? firstBlock + index : NONE;
    this.pages = new PageStore('file', name, blockOf, firstBlock);
  }
}

/** What a file descriptor refers to. After `fork`, parent and child share it, offset and all. */
export interface OpenFile {
  readonly file: File;
  readonly readable: boolean;
  readonly writable: boolean;
  readonly append: boolean;
  offset: number;
}
