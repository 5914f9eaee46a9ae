import type { ParameterValues, PolicyParameters } from './parameters.js';

/** The frames and their bits, which is all that most policies need to see of memory. */
export interface Frames {
  /** Frames are numbered from 0 to `count - 1`. */
  readonly count: number;
  /**
   * Whether the frame may be the victim now. It may not when it is free, pinned for I/O, locked, or
   * in another process's share. Ask once for each frame that you consider: each call on a frame
   * that holds one of your pages counts, and costs, as one frame scanned.
   */
  evictable(frame: number): boolean;
  /** The use bit. False for a frame that holds none of your pages, as is `dirty`. */
  used(frame: number): boolean;
  dirty(frame: number): boolean;
  /** Does nothing to a frame that holds none of your pages. */
  clearUsed(frame: number): void;
  /** A seeded whole number in [0, bound). */
  random(bound: number): number;
  /**
   * When the frame's page is next referenced: larger is later, and `Infinity` is never. It changes
   * only at `loaded` and `referenced`, and only a policy that `needsFuture` may ask.
   */
  nextUse(frame: number): number;
}

/**
 * All that a policy sees of memory. The kernel and trace replay each provide one, so both run the
 * same policy code.
 */
export interface PagedFrames extends Frames {
  /**
   * How many frames the policy can expect to fill: `count`, or its process's share of them. It may
   * change, and the policy may hold more for a while.
   */
  readonly capacity: number;
  /**
   * The page in a frame, as a whole number that stays its own whether it is resident or not. It
   * still answers during `freed`. -1 for a frame that holds none of your pages, as is `owner`.
   */
  page(frame: number): number;
  /** During `victim`: the page that needs the frame, or -1 if none does yet, as for the daemon. */
  incoming(): number;
  /** The process that brought the frame's page in. */
  owner(frame: number): number;
  /** That process's virtual time: its instructions so far or, in a trace, its references. */
  time(frame: number): number;
  /**
   * During `victim` or `tick`: asks for a dirty page to be written and to stay resident. It reads as
   * clean from then on. On a live machine the write starts when the method returns and pins the
   * frame until it ends; if the frame is also the victim, the fault waits for it. False if there
   * is nothing to write, or it cannot be written now.
   */
  clean(frame: number): boolean;
  /** During `referenced`: this translation looked at so many entries of a list, and pays for each. */
  searched(entries: number): void;
  /** Evicts a page now, and calls `freed`. Only a policy whose `sizeVaries` has it. */
  release?(frame: number): void;
}

/** What a policy has in mind, for tables and the workbench. Each key is a label to show. */
export interface PolicyState {
  /** A figure for each frame that holds one of its pages. */
  readonly perFrame?: Readonly<Record<string, (frame: number) => string | number>>;
  /** The frames under any hands besides `hand`. */
  readonly hands?: Readonly<Record<string, number>>;
  /** Frames in order. */
  readonly lists?: Readonly<Record<string, readonly number[]>>;
  /** Pages that have left memory, as `PagedFrames.page` named them. */
  readonly remembered?: Readonly<Record<string, readonly number[]>>;
  readonly values?: Readonly<Record<string, string | number>>;
}

/** One policy at work on one set of frames. */
export interface Policy {
  /**
   * Names an evictable frame; there is always at least one. The page may yet stay, for instance
   * while it is cleaned, so forget it in `freed` and not here.
   */
  victim(): number;
  /** A page arrived in the frame, with its use bit set. */
  loaded?(frame: number): void;
  /** The frame's page left: it was evicted, unmapped, or its process ended. */
  freed?(frame: number): void;
  /**
   * Every access, including the one that loaded the page. Real hardware cannot report these, so a
   * policy that has this method is a yardstick. `retry` marks an access that a restarted
   * instruction makes again.
   */
  referenced?(frame: number, retry: boolean): void;
  /**
   * @internal Tuned: stands for `times` calls of `referenced`, none a retry, so that code can stay
   * translated. The frames of a stretch of the run come in the order of their last use.
   */
  referencedTimes?(frame: number, times: number): void;
  /** The periodic timer. It runs only for a policy that has this method. */
  tick?(): void;
  /** The frame that the hand will look at next, for a policy that has a hand. */
  readonly hand?: number;
  /** It must change nothing. */
  state?(): PolicyState;
}

/** A policy. A plug-in's default export is one of these. */
export interface PolicyDefinition {
  readonly name: string;
  /** Whether it calls `Frames.nextUse`. */
  readonly needsFuture?: boolean;
  /** For traces only: memory grows at each fault, and shrinks when the policy calls `release`. */
  readonly sizeVaries?: boolean;
  /** What may follow its name, as in `./mine.ts:tau=5`. */
  readonly parameters?: PolicyParameters;
  /**
   * `frames` is always a `PagedFrames`, and `values` has every parameter. Declare them so if you use
   * them; the types here are the least that a test of a simple policy must supply.
   */
  create(frames: Frames, values?: ParameterValues): Policy;
}
