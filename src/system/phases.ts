import type { Kernel } from '../kernel/kernel.js';
import { FAULT_KINDS, noFaults } from '../kernel/ground/statistics.js';
import type { PhaseReport } from './report.js';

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
  instructions: 0,
  references: 0,
  tlbMisses: 0,
  faults: noFaults(),
  evictions: 0,
  writeBacks: 0,
};

function totalsOf({ hardware: { clock, cpu, mmu }, stats }: Kernel): Totals {
  return {
    cycles: clock.now,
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
  const result = { ...sum, faults: noFaults() };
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
