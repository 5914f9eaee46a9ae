/** Which processes a picture is of, and in which machines their memory is. */
import type { Debugger } from '../../debugger/debugger.js';
import { machineBehind, type Sight } from '../../debugger/final-states.js';
import type { Run } from '../../debugger/run.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { View } from './view.js';

export interface Scene {
  readonly run: Run;
  readonly sight: Sight;
  readonly beside?: Sight;
  /** Whose frames, TLB, swap and disk to show. */
  readonly machine: Kernel;
}

/** The process in view, and then any beside it. */
export function pidsInView({ kernel, subject }: Run, view: View): number[] {
  const exists = (pid?: number): pid is number =>
    pid !== undefined && pid <= kernel.processes.all.length;
  const first = exists(view.pid) ? view.pid : subject.pid;
  return exists(view.beside) && view.beside !== first ? [first, view.beside] : [first];
}

export function sceneOf({ run, finalStates }: Debugger, view: View): Scene {
  const [sight, beside] = pidsInView(run, view).map((pid) => finalStates.sightOf(run, pid));
  return { run, sight, beside, machine: machineBehind(run, sight) };
}
