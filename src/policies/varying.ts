import { PagewalkError } from '../support/errors.js';
import { formatCount } from '../support/format.js';
import type { PagedFrames, Policy } from './policy.js';

/** A policy that sets the size of memory itself, and so has no victim to offer if frames run out. */
export abstract class VaryingPolicy implements Policy {
  constructor(protected readonly frames: PagedFrames) {}

  victim(): number {
    const most = formatCount(this.frames.count);
    throw new PagewalkError(
      'usage',
      `a policy that varies the size of memory may hold ${most} pages; use a smaller window or gap`,
    );
  }
}
