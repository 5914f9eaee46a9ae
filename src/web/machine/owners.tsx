/** The colour of each process, and the marks of pages that several have. */
import type { JSX } from 'preact';
import type { Owner } from '../worker/owners.js';

/** As many as owners.css has. Later processes use them again. */
const COLOURS = 10;

export function ownerClass(owner: Owner): string {
  if (typeof owner === 'string') return `owner-${owner}`;
  return owner === 0 ? 'owner-none' : `owner-${((owner - 1) % COLOURS) + 1}`;
}

/** A drawing that fills shapes by owner needs these in it, so that it can be saved whole. */
export function SharingPatterns(): JSX.Element {
  return (
    <defs class="sharing">
      <pattern id="shared" width="5" height="5" patternUnits="userSpaceOnUse">
        <rect width="5" height="5" />
        <circle cx="2.5" cy="2.5" r="1.1" />
      </pattern>
      <pattern id="copy-on-write" width="6" height="6" patternUnits="userSpaceOnUse">
        <rect width="6" height="6" />
        <path d="M-1 1l2-2M0 6l6-6M5 7l2-2" />
      </pattern>
    </defs>
  );
}
