import type { Mapping } from '../records/page.js';
import type { Process } from '../records/process.js';
import type { Program } from '../records/program.js';
import type { EventLog } from '../ground/event-log.js';
import type { Meter } from '../ground/meter.js';
import type { CoreMap } from '../records/core-map.js';
import type { ProcessTable } from '../records/process-table.js';
import type { PageBits } from '../services/page-bits.js';
import type { InstructionAlarm, Turns } from '../services/turns.js';
import type { Lifecycle } from '../processes/lifecycle.js';
import { Hook } from '../ground/hook.js';

const SAMPLES_IN_A_WINDOW = 4;

interface Parts {
  readonly log: EventLog;
  readonly meter: Meter;
  readonly coreMap: CoreMap;
  readonly processes: ProcessTable;
  readonly bits: PageBits;
  readonly turns: Turns;
  readonly lifecycle: Lifecycle;
}

interface Measured {
  /** How many samples it has had at the points of its own time. */
  samples: number;
  /** The pages that may be in its window, with its instruction count after the last use of each. */
  readonly recent: Map<Mapping, number>;
  /** Those of them that other processes may map too, and what `recent` was last sifted for. */
  readonly shared: Set<Mapping>;
  siftedFor: { readonly samples: number; readonly deletions: number } | undefined;
  /** Its working set as last measured, with a shared page divided among its users. */
  demand: number;
}

function mayBeShared({ page }: Mapping): boolean {
  return page.store !== undefined || page.sharers > 1;
}

/**
 * A process's working set is the pages that it used in its last `window` instructions. The kernel
 * cannot see uses, so it notes which use bits are set and clears them. On an MMU with no use bit,
 * that measurement costs a trap for each page in each interval.
 *
 * It does so after every quarter of a window of the process's own instructions. A window then ends
 * and begins at a sample, and the count is exact. At any other moment, the window begins at the
 * first sample inside it, so the count is never too large.
 */
export class WorkingSets implements InstructionAlarm {
  /** Every process has been measured. */
  readonly onSample = new Hook();
  private readonly measured = new WeakMap<Process, Measured>();
  /** By program: the largest demand of any of its processes. */
  private readonly programDemands = new Map<Program, number>();

  constructor(
    private readonly parts: Parts,
    private readonly window: number,
  ) {}

  /** A use of `mapping`'s page has come to light. `upcoming` is one that is about to be made. */
  noteUse(mapping: Mapping, upcoming: boolean): void {
    if (mapping.frame.state === 'pinned') return;
    const process = this.parts.processes.byPid(mapping.space.pid);
    const { samples, recent, shared } = this.of(process);
    // A bit that is set now was set since the last sample, whenever that was.
    const earliest = this.pointAt(samples) + 1;
    recent.set(mapping, Math.max(process.instructions + (upcoming ? 1 : 0), earliest));
    if (mayBeShared(mapping)) shared.add(mapping);
  }

  /** The instruction count at which a process is next to be sampled. */
  dueAt(process: Process): number {
    return this.pointAt(this.of(process).samples + 1);
  }

  /** Samples the running process, which has reached `dueAt`. */
  ring(process: Process): void {
    const { bits, coreMap, meter } = this.parts;
    const { space } = process;
    const frames =
      space.mappings.size < coreMap.frames.length
        ? space.mappings.values().flatMap((one) => (one.mapped ? [one.frame] : []))
        : coreMap.frames.filter(({ page }) =>
            page?.mappings.some((one) => one.mapped && one.space === space),
          );
    const active = new Set(frames.filter(({ state }) => state === 'active'));
    for (const frame of active) bits.sampleUse(frame);
    meter.charge('paging', 'scanFrame', active.size);
    this.measure(process);
    while (this.dueAt(process) <= process.instructions) this.of(process).samples++;
  }

  /** Samples every process, since one that thrashes is slow to reach its own next sample. */
  sample(): void {
    const { bits, coreMap, meter, processes } = this.parts;
    let active = 0;
    for (const frame of coreMap.frames) {
      if (frame.state !== 'active') continue;
      bits.sampleUse(frame);
      active++;
    }
    meter.charge('paging', 'scanFrame', active);
    for (const process of processes.living) {
      if (process.state !== 'suspended' && !process.exiting) this.measure(process);
    }
    this.onSample.call();
  }

  /** A process has forked, so its own pages are shared now. */
  noteFork(parent: Process): void {
    this.of(parent).siftedFor = undefined;
  }

  /** A process's last measurement, which needs no use bit cleared. */
  measureLast(process: Process): void {
    for (const mapping of process.space.mappings.values()) {
      if (mapping.mapped && this.parts.bits.tracking.isUsed(mapping)) this.noteUse(mapping, false);
    }
    this.measure(process);
  }

  /**
   * The frames that a process needs. One that has yet to run for a whole window has not shown
   * that, and is assumed to need what its program has needed so far.
   */
  demandOf(process: Process): number {
    const { demand } = this.of(process);
    if (process.instructions >= this.window) return demand;
    return Math.max(demand, this.programDemands.get(process.program) ?? 0);
  }

  private measure(process: Process): void {
    const measured = this.of(process);
    const { recent, shared } = measured;
    this.sift(process, measured);
    measured.demand = recent.size - shared.size;
    for (const { page } of shared) measured.demand += 1 / page.sharers;
    const { program } = process;
    this.programDemands.set(
      program,
      Math.max(measured.demand, this.programDemands.get(program) ?? 0),
    );
    process.peakWorkingSet = Math.max(process.peakWorkingSet, recent.size);
    this.parts.log.emit({ type: 'working-set', pages: recent.size }, process.pid);
  }

  /** Drops the pages that have left the window or been unmapped, if any can have. */
  private sift({ space }: Process, measured: Measured): void {
    const { samples, recent, shared, siftedFor } = measured;
    const { deletions } = space.mappings;
    if (siftedFor?.samples === samples && siftedFor.deletions === deletions) return;
    measured.siftedFor = { samples, deletions };
    const windowStart = this.pointAt(samples + 1 - SAMPLES_IN_A_WINDOW);
    shared.clear();
    for (const [mapping, lastUse] of recent) {
      if (lastUse <= windowStart || space.mappingAt(mapping.address) !== mapping)
        recent.delete(mapping);
      else if (mayBeShared(mapping)) shared.add(mapping);
    }
  }

  private pointAt(sample: number): number {
    return Math.ceil((sample * this.window) / SAMPLES_IN_A_WINDOW);
  }

  private of(process: Process): Measured {
    let measured = this.measured.get(process);
    if (!measured) {
      measured = {
        samples: 0,
        recent: new Map(),
        shared: new Set(),
        siftedFor: undefined,
        demand: 0,
      };
      this.measured.set(process, measured);
    }
    return measured;
  }
}

export function addWorkingSets(
  parts: Parts,
  { interval, window }: { readonly interval: number; readonly window: number },
): WorkingSets {
  const { bits, lifecycle, turns } = parts;
  const workingSets = new WorkingSets(parts, window);
  bits.onUse.add((mapping, upcoming) => workingSets.noteUse(mapping, upcoming));
  lifecycle.onExit.add((process) => workingSets.measureLast(process));
  lifecycle.onForked.add((parent) => workingSets.noteFork(parent));
  turns.alarm = workingSets;
  turns.onBoot.add(() => turns.every(interval, () => workingSets.sample()));
  return workingSets;
}
