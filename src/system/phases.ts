import type { Kernel } from '../kernel/kernel.js';
import { FAULT_KINDS, noFaults } from '../kernel/ground/statistics.js';
import type { Hardware } from '../kernel/ground/hardware.js';
import type { Categories, PhaseReport } from './report.js';

const MOST_PHASES = 1000;
const BEFORE_FIRST_MARK = '(start)';
const OVERFLOW = '(other phases)';

const COUNTS = [
  'cycles',
  'instructions',
  'references',
  'tlbMisses',
  'evictions',
  'writeBacks',
] as const;

type Totals = Omit<PhaseReport, 'name'>;

export const NO_TOTALS: Totals = {
  cycles: 0,
  categories: { execute: 0, memory: 0, translation: 0, kernel: 0, idle: 0 },
  instructions: 0,
  references: 0,
  tlbMisses: 0,
  faults: noFaults(),
  evictions: 0,
  writeBacks: 0,
};

export function categoriesOf({ clock, cpu }: Hardware): Categories {
  return {
    // The first cycle of each retired fetch is the instruction's own.
    execute: cpu.instructions + clock.arithmetic,
    memory: clock.access - cpu.instructions,
    translation: clock.translation,
    kernel: clock.kernel,
    idle: clock.idle,
  };
}

function totalsOf({ hardware, stats }: Kernel): Totals {
  const { clock, cpu, mmu } = hardware;
  return {
    cycles: clock.now,
    categories: categoriesOf(hardware),
    instructions: cpu.instructions,
    references: cpu.instructions + cpu.loads + cpu.stores,
    tlbMisses: mmu.misses,
    faults: { ...stats.faults },
    evictions: stats.evictions,
    writeBacks: stats.writeBacks,
  };
}

/** `sum`, plus what happened between `from` and `to`. */
function accumulate(sum: Totals, from: Totals, to: Totals): Totals {
  const result = { ...sum, faults: noFaults(), categories: { ...sum.categories } };
  for (const key of Object.keys(sum.categories) as (keyof Categories)[])
    result.categories[key] += to.categories[key] - from.categories[key];
  for (const key of COUNTS) result[key] += to[key] - from[key];
  for (const kind of FAULT_KINDS)
    result.faults[kind] = sum.faults[kind] + to.faults[kind] - from.faults[kind];
  return result;
}

/** Divides a run at its marks. Phases with the same name add up. */
export class Phases {
  private readonly ended = new Map<string, Totals>();
  private current = BEFORE_FIRST_MARK;
  private start = NO_TOTALS;

  mark(kernel: Kernel, name: string): void {
    const now = totalsOf(kernel);
    this.ended.set(this.current, this.currentTotals(now));
    this.current = this.ended.has(name) || this.ended.size < MOST_PHASES ? name : OVERFLOW;
    this.start = now;
  }

  report(kernel: Kernel): PhaseReport[] {
    if (this.ended.size === 0) return [];
    const phases = new Map(this.ended).set(this.current, this.currentTotals(totalsOf(kernel)));
    return [...phases].map(([name, totals]) => ({ name, ...totals }));
  }

  private currentTotals(now: Totals): Totals {
    return accumulate(this.ended.get(this.current) ?? NO_TOTALS, this.start, now);
  }
}
