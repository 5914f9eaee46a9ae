import { nanosecondsIn } from '../../system/blueprint.js';
import type { Report } from '../../system/report.js';

export const CPU_PARTS = ['execute', 'memory', 'translation', 'kernel'] as const;
export const TIME_PARTS = [...CPU_PARTS, 'idle'] as const;

export type TimePart = (typeof TIME_PARTS)[number];

/** The parts of a report that the page draws. A whole one holds all that the programs printed. */
export interface Figures extends Pick<
  Report,
  'instructions' | 'cycles' | 'faults' | 'tlb' | 'paging'
> {
  readonly nanosecondsPerCycle: number;
}

export function figuresOf({ config, instructions, cycles, faults, tlb, paging }: Report): Figures {
  return {
    instructions,
    cycles,
    faults,
    tlb,
    paging,
    nanosecondsPerCycle: nanosecondsIn(config, 1),
  };
}
