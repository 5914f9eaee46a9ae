import type { Process } from '../records/process.js';
import type { ReplacementSet } from './replacement-set.js';

/** Where to look for a frame: among the spare ones, or by evicting from a set. */
export type FrameSource = 'spare' | ReplacementSet;

/** How frames are divided among processes. */
export interface Shares {
  /** Every set that has frames or a living process. */
  sets(): readonly ReplacementSet[];
  /** The set that the pages which a living process brings in join. */
  setOf(process: Process): ReplacementSet;
  /** Where a process gets its next frame, best first. */
  sourcesFor(process: Process): Iterable<FrameSource>;
  /** Where to evict from when no process is asking, best first. */
  largestFirst(): readonly ReplacementSet[];
}

/** Global replacement: one policy over all frames, so any process may take from any other. */
export function globalShares(set: ReplacementSet): Shares {
  const only = [set];
  const sources = ['spare', set] as const;
  return {
    sets: () => only,
    setOf: () => set,
    sourcesFor: () => sources,
    largestFirst: () => only,
  };
}
