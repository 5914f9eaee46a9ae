import type { EventListener } from '../../kernel/ground/event-log.js';
import { type ByFaultKind, noFaults } from '../../kernel/ground/statistics.js';
import { nanosecondsIn } from '../../system/blueprint.js';
import type { System } from '../../system/system.js';
import { InstructionProfile } from './instructions.js';
import { PageProfile } from './pages.js';
import { Timeline } from './timeline.js';

/** The shortest time in bin `bin` of a histogram: 0, 2, 5, 10, 20, 50 ... nanoseconds. */
export function binStart(bin: number): number {
  return bin === 0 ? 0 : [1, 2, 5][bin % 3] * 10 ** Math.floor(bin / 3);
}

/**
 * Watches a run for its HTML page. Attach it before the run starts. Its size follows the pages and
 * instructions that the programs have, and not how long they run.
 */
export class RunProfile {
  readonly pages: PageProfile;
  readonly instructions: InstructionProfile;
  readonly timeline: Timeline;
  /** By bin: how many faults took that long. */
  readonly faultTimes = new Map<number, ByFaultKind>();

  constructor(private readonly system: System) {
    this.pages = new PageProfile(system);
    this.instructions = new InstructionProfile(system);
    this.timeline = new Timeline(system.config.cost.contextSwitch);
    for (const part of [this.pages, this.instructions])
      system.onReference((reference) => part.reference(reference), part);
    const listener: EventListener = (event) => {
      this.pages.event(event);
      this.instructions.event(event);
      this.timeline.event(event);
      if (event.type === 'fault') this.binOf(event.cycles)[event.kind]++;
    };
    system.kernel.log.listen(listener, { misses: false });
  }

  /** Call it when the run has ended. */
  finish(): void {
    this.instructions.finish();
    this.timeline.finish(this.system.cycles);
    this.pages.columns.at(this.system.instructions);
  }

  private binOf(cycles: number): ByFaultKind {
    const nanoseconds = nanosecondsIn(this.system.config, cycles);
    let bin = 0;
    while (binStart(bin + 1) <= nanoseconds) bin++;
    const counts = this.faultTimes.get(bin) ?? noFaults();
    this.faultTimes.set(bin, counts);
    return counts;
  }
}
