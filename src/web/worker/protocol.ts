/** What the page and its workers say to each other. All of it is plain data. */
import type { Diagnostic } from '../../assembler/assemble.js';
import type { EventName } from '../../debugger/breakpoints.js';
import type { BackDistance, Distance } from '../../debugger/goals.js';
import type { TraceQuestion, Workspace } from '../../debugger/workspace.js';
import type { Comparison, TraceAnswer } from './jobs.js';
import type { Snapshot, View } from './snapshot.js';

export type SessionRequest =
  | { readonly type: 'load'; readonly workspace: Workspace }
  | { readonly type: 'breakpoints'; readonly lines: readonly number[]; readonly event?: EventName }
  | { readonly type: 'view'; readonly view: View }
  | { readonly type: 'forward'; readonly distance: Distance }
  | { readonly type: 'back'; readonly distance: BackDistance }
  | { readonly type: 'seek'; readonly position: number }
  /** `speed` is in steps a second, and may be infinite. */
  | { readonly type: 'play'; readonly speed: number }
  | { readonly type: 'pause' }
  /** Without text, the end of input. */
  | { readonly type: 'input'; readonly text?: string };

export interface Loaded {
  readonly type: 'loaded';
  readonly diagnostics: readonly Diagnostic[];
  /** Why there is no machine, if there is none. */
  readonly problem?: string;
}

export type SessionReply = Loaded | { readonly type: 'snapshot'; readonly snapshot: Snapshot };

/** Work that is done in one go, in a worker that the page ends if it loses interest. */
export type Job =
  | {
      readonly type: 'trace';
      readonly question: TraceQuestion;
      readonly settings: Workspace['settings'];
      /** The size to draw tables for. */
      readonly tableFrames: number;
    }
  | { readonly type: 'compare'; readonly workspace: Workspace; readonly input: string };

export interface Answers {
  readonly trace: TraceAnswer;
  readonly compare: Comparison;
}

export interface JobReply<Answer> {
  readonly answer?: Answer;
  readonly problem?: string;
  /** More replies will follow. */
  readonly progress?: string;
}
