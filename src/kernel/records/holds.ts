import type { Process } from './process.js';
import type { Page } from './page.js';
import { Hook } from '../ground/hook.js';

/**
 * The guarantee of progress. An instruction may need several pages, and bringing in one must not
 * evict another, so each page that a process faults on is held until its instruction retires.
 *
 * If every frame is held, the process that has waited longest breaks the holds of the newest. So
 * however hard the machine thrashes, the oldest instruction completes.
 */
export class Holds {
  /** Longest waiting first. */
  private readonly holders: Process[] = [];

  /** A page may have become evictable. */
  readonly onDrop = new Hook();

  get oldest(): Process | undefined {
    return this.holders.at(0);
  }

  add(process: Process, page: Page): void {
    if (process.held.includes(page)) return;
    if (process.held.length === 0) {
      this.holders.push(process);
      process.heldSince = process.instructions;
    }
    process.held.push(page);
    page.holds++;
  }

  /** Lets go of one page, and keeps the process's place in line if it holds another. */
  drop(process: Process, page: Page): void {
    const index = process.held.indexOf(page);
    if (index < 0) return;
    process.held.splice(index, 1);
    page.holds--;
    if (process.held.length === 0) this.holders.splice(this.holders.indexOf(process), 1);
    this.onDrop.call();
  }

  release(process: Process): void {
    while (process.held.length > 0) this.drop(process, process.held[0]);
  }

  releaseIfRetired(process: Process): void {
    if (process.instructions > process.heldSince) this.release(process);
  }

  /** Frees another process's pages for eviction, if `process` has waited longest. */
  breakFor(process: Process): boolean {
    if (this.oldest !== process) return false;
    const newest = this.holders.findLast(
      (other) => other !== process && other.held.some(({ frame }) => frame?.state === 'active'),
    );
    if (newest) this.release(newest);
    return newest !== undefined;
  }
}
