import { type Batch, NEVER } from './reference.js';

/** Gives every batch of a whole trace its `nextUses`, in one pass from the end. */
export function learnFuture(batches: readonly Batch[]): void {
  const seenAt = new Int32Array(batches.at(-1)?.pageCount ?? 0).fill(NEVER);
  let position = batches.reduce((sum, batch) => sum + batch.pages.length, 0);
  for (const batch of batches.toReversed()) {
    const { pages } = batch;
    batch.nextUses = new Int32Array(pages.length);
    for (let i = pages.length - 1; i >= 0; i--) {
      batch.nextUses[i] = seenAt[pages[i]];
      seenAt[pages[i]] = --position;
    }
  }
}
