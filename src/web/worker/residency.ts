/** Each process's resident set and working set over a run. */
import { stateOf } from '../../debugger/inspect/tables.js';
import type { Run } from '../../debugger/run.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Process } from '../../kernel/records/process.js';

const MOST_SAMPLES = 256;
/** Of more processes than this, those whose ids are near the one in view are shown. */
const MOST_ROWS = 32;

export interface Sample {
  readonly position: number;
  /** The paged frames that hold its pages. A shared frame counts for each process that has it. */
  readonly resident: number;
  /** As the kernel last measured it. Missing unless it does. */
  readonly workingSet?: number;
  readonly isSuspended: boolean;
}

export interface ProcessRow {
  readonly pid: number;
  readonly name: string;
  readonly parent?: number;
  /** These are of the moment in view. A process may have yet to start. */
  readonly state: string;
  readonly resident: number;
  readonly workingSet?: number;
  /** A sample holds for the time since the one before. */
  readonly samples: readonly Sample[];
}

export interface Crowd {
  readonly total: number;
  readonly rows: readonly ProcessRow[];
  readonly measuresWorkingSets: boolean;
}

interface Life {
  readonly name: string;
  readonly parent?: number;
  samples: Sample[];
}

function residentSets({ coreMap }: Kernel): Map<number, number> {
  const sizes = new Map<number, number>();
  for (const { page, state } of coreMap.frames) {
    if (!page || state !== 'active') continue;
    for (const { space } of page.mappings) sizes.set(space.pid, (sizes.get(space.pid) ?? 0) + 1);
  }
  return sizes;
}

/** Every replay of a run tells the same story, so only the one that gets furthest adds to it. */
export class Residency {
  /** By pid, from 1. */
  private readonly lives: Life[] = [];
  private readonly workingSets = new WeakMap<Run, Map<number, number>>();
  /** Positions between samples. It doubles as the run grows. */
  private interval = 1;
  private due = 0;

  watch(run: Run): void {
    const { kernel, system } = run;
    const measured = new Map<number, number>();
    this.workingSets.set(run, measured);
    for (const process of kernel.processes.all) this.lifeOf(process);
    system.onEvent((event) => {
      if (event.type === 'working-set') measured.set(event.pid, event.pages);
      if (event.type === 'start') this.sample(run, [kernel.processes.byPid(event.pid)]);
      if (run.position < this.due) return;
      this.sample(run, kernel.processes.living);
      while (run.position >= this.interval * MOST_SAMPLES) this.thin();
      this.due = (Math.floor(run.position / this.interval) + 1) * this.interval;
    });
    kernel.lifecycle.onExit.add((process) => this.sample(run, [process], true));
  }

  /** Nothing for a lone process whose working set is not measured. */
  crowdAt(run: Run, pidInView: number): Crowd | undefined {
    const { kernel } = run;
    const measuresWorkingSets = Boolean(kernel.config.workingSet);
    if (this.lives.length < 2 && !measuresWorkingSets) return undefined;
    const resident = residentSets(kernel);
    const first = pidInView - 1 - ((pidInView - 1) % MOST_ROWS);
    const rows = this.lives.slice(first, first + MOST_ROWS).map((life, i): ProcessRow => {
      const pid = first + i + 1;
      const process = kernel.processes.all.at(pid - 1);
      return {
        ...life,
        pid,
        state: process ? stateOf(process) : 'unborn',
        resident: resident.get(pid) ?? 0,
        workingSet: process?.exiting ? undefined : this.workingSets.get(run)?.get(pid),
      };
    });
    return { total: this.lives.length, rows, measuresWorkingSets };
  }

  private lifeOf({ pid, program, parent }: Process): Life {
    return (this.lives[pid - 1] ??= { name: program.image.name, parent: parent?.pid, samples: [] });
  }

  private sample(run: Run, processes: Iterable<Process>, isLast = false): void {
    const { position } = run;
    let resident: Map<number, number> | undefined;
    for (const process of processes) {
      const { samples } = this.lifeOf(process);
      if ((process.exiting && !isLast) || position <= (samples.at(-1)?.position ?? -1)) continue;
      samples.push({
        position,
        resident: (resident ??= residentSets(run.kernel)).get(process.pid) ?? 0,
        workingSet: this.workingSets.get(run)?.get(process.pid),
        isSuspended: process.state === 'suspended',
      });
    }
  }

  /** Keeps each process's first sample in each of the longer intervals, and its last of all. */
  private thin(): void {
    this.interval *= 2;
    const slotOf = (sample?: Sample): number =>
      Math.floor((sample?.position ?? NaN) / this.interval);
    for (const life of this.lives) {
      life.samples = life.samples.filter(
        (sample, i, all) => i === all.length - 1 || slotOf(sample) !== slotOf(all[i - 1]),
      );
    }
  }
}
