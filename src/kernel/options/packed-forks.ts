import type { Lifecycle } from '../processes/lifecycle.js';

/** The children of a process with fewer mappings than this keep theirs as they are. */
const LEAST_PACKED = 128;

/**
 * Spares the host's memory when a large process forks, and changes no count. A packed mapping is
 * a new object each time that it is looked at, so nothing may be keeping mappings to know them again.
 */
export function addPackedForks({ lifecycle }: { readonly lifecycle: Lifecycle }): void {
  lifecycle.onShared.add((parent, child, one) => {
    if (parent.mappings.size >= LEAST_PACKED) child.mappings.inherit(parent.mappings, one);
  });
}
