import { Windows } from '../../policies/windows.js';
import type { Batch } from './reference.js';
import type { WorkingSetReport } from './results.js';

export const MAX_WORKING_SET_SAMPLES = 1000;

/** The size of the working set after each reference, thinned as the trace grows. */
export class WorkingSetCurve {
  private readonly windows: Windows;
  private references = 0;
  private sum = 0;
  private most = 0;
  private every = 1;
  private sizes: number[] = [];

  constructor(private readonly window: number) {
    this.windows = new Windows(window);
  }

  /** The pages that start resident are the references before the first. */
  start({ pages }: Batch): void {
    for (const page of pages) this.windows.add(0, page);
  }

  feed({ pages, owners }: Batch): void {
    for (const page of pages) {
      this.windows.add(owners?.[page] ?? 0, page);
      const size = this.windows.distinct;
      this.sum += size;
      this.most = Math.max(this.most, size);
      if (++this.references % this.every !== 0) continue;
      if (this.sizes.push(size) <= MAX_WORKING_SET_SAMPLES) continue;
      this.sizes = this.sizes.filter((_, i) => i % 2 === 1);
      this.every *= 2;
    }
  }

  report(): WorkingSetReport {
    const { window, most, every, sizes } = this;
    return { window, mean: this.sum / this.references, most, every, sizes };
  }
}
