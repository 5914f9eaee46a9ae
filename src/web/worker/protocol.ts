/** What the page and its workers say to each other. All of it is plain data. */
import type { Diagnostic } from '../../assembler/assemble.js';
import type { EventName } from '../../debugger/breakpoints.js';
import type { BackDistance, Distance } from '../../debugger/goals.js';
import type { Workspace } from '../../debugger/workspace.js';
import type { Answer, JobName, Question } from './jobs.js';
import type { MachineCode, Place } from './places.js';
import type { Snapshot } from './snapshot.js';
import type { View } from './view.js';

export type SessionRequest =
  | { readonly type: 'load'; readonly workspace: Workspace }
  | { readonly type: 'breakpoints'; readonly places: readonly Place[]; readonly event?: EventName }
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
  /** By file. */
  readonly code?: readonly MachineCode[];
  /** The disassembly of an executable. */
  readonly listing?: string;
  readonly labels?: ReadonlyMap<string, number>;
}

export type SessionReply = Loaded | { readonly type: 'snapshot'; readonly snapshot: Snapshot };

export interface JobRequest<Name extends JobName = JobName> {
  readonly type: 'job';
  readonly name: Name;
  readonly question: Question<Name>;
}

export interface JobReply<Name extends JobName> {
  readonly answer?: Answer<Name>;
  readonly problem?: string;
  /** More replies will follow. */
  readonly progress?: string;
}
