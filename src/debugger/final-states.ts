/** A process that has exited has given back its memory. A replay that stops short still has it. */
import type { Kernel } from '../kernel/kernel.js';
import type { Process } from '../kernel/records/process.js';
import type { Motion, Run } from './run.js';

/** Each is a whole machine. Two can be set side by side. */
const MOST_KEPT = 2;

/** A process to look at, and the machine that has its memory. */
export interface Sight {
  readonly kernel: Kernel;
  readonly process: Process;
  /** Whether this is an earlier moment than the run's: the process's last. */
  readonly isFinal: boolean;
}

/** Thrown through a kernel to stop it for good, in the middle of a step. */
class Frozen extends Error {}

function isGone({ space }: Process): boolean {
  return space.table.tables.length === 0;
}

/** The machine whose frames and TLB go with a sight: the run's own, while any process has memory. */
export function machineBehind({ kernel }: Run, sight: Sight): Kernel {
  return [...kernel.processes.living].every(isGone) ? sight.kernel : kernel;
}

export class FinalStates {
  /** By pid, the one last asked for at the end. */
  private readonly kept = new Map<number, Kernel>();

  constructor(private readonly newRun: () => Run) {}

  /** Whether `sightOf` would show a process with no memory, until `find` has run. */
  lacks(run: Run, pid: number): boolean {
    return isGone(run.kernel.processes.byPid(pid)) && !this.kept.has(pid);
  }

  sightOf(run: Run, pid: number): Sight {
    const final = isGone(run.kernel.processes.byPid(pid)) ? this.kept.get(pid) : undefined;
    const kernel = final ?? run.kernel;
    return { kernel, process: kernel.processes.byPid(pid), isFinal: final !== undefined };
  }

  /** As `sightOf`, after any replay that it needs. */
  *find(run: Run, pid: number): Motion<Sight> {
    const kernel = this.lacks(run, pid) ? yield* this.replayToExit(pid) : this.kept.get(pid);
    this.kept.delete(pid);
    if (kernel) this.kept.set(pid, kernel);
    if (this.kept.size > MOST_KEPT) this.kept.delete([...this.kept.keys()][0]);
    return this.sightOf(run, pid);
  }

  private *replayToExit(pid: number): Motion<Kernel> {
    const run = this.newRun();
    run.kernel.lifecycle.onExit.add((process) => {
      if (process.pid === pid) throw new Frozen();
    });
    try {
      yield* run.runTo([]);
    } catch (thrown) {
      if (!(thrown instanceof Frozen)) throw thrown;
    }
    return run.kernel;
  }
}
