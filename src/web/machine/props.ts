import type { Snapshot } from '../worker/snapshot.js';
import type { View } from '../worker/view.js';

/** The props of a panel that marks what has changed. */
export interface Moments {
  readonly now: Snapshot;
  readonly before?: Snapshot;
}

/** The props of one where the user chooses what to look at. */
export interface Looking extends Moments {
  readonly view: View;
  onLook(part: Partial<View>): void;
}
