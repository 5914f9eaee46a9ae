/** Counts the frames that are saved because processes share pages of code and of files. */
import type { Kernel } from '../kernel/kernel.js';
import type { Mapping, Page, PageStore } from '../kernel/records/page.js';

/** A count, and the most that it has been. */
export interface Gauge {
  now: number;
  peak: number;
}

/** A page that `n` processes have mapped in one frame saves `n - 1`. */
export class Sharing {
  readonly all: Gauge = { now: 0, peak: 0 };
  /** Those that have ever saved a frame. */
  readonly byStore = new Map<PageStore, Gauge>();
  private readonly sharers = new Map<Page, number>();

  constructor({ bits }: Pick<Kernel, 'bits'>) {
    bits.onMapped.add((mapping, change) => this.count(mapping, change));
  }

  private count({ page }: Mapping, change: 1 | -1): void {
    const { store } = page;
    if (!store || store.kind === 'shared') return;
    const before = this.sharers.get(page) ?? 0;
    const after = before + change;
    if (after > 0) this.sharers.set(page, after);
    else this.sharers.delete(page);
    if (before === 0 || after === 0) return;
    const own = this.byStore.get(store) ?? { now: 0, peak: 0 };
    this.byStore.set(store, own);
    for (const gauge of [own, this.all]) gauge.peak = Math.max(gauge.peak, (gauge.now += change));
  }
}
