import { Fpu } from '../float/fpu.js';
import type { Machine } from '../machine.js';
import { makeMasks } from './cache-search.js';

/**
 * Translated code returns at least this often, in cycles. That keeps its counts small, and lets
 * the host swap in the code that it has optimised meanwhile.
 */
const LONGEST_STAY = 200_000;

/** The elements of `Runtime.words`. */
export const Word = {
  /** The address to start at, and afterwards `Local.target`. */
  target: 0,
  saved: 1,
  /** Translated code returns at a backward jump once it has spent this many cycles. */
  allowance: 2,
  instructions: 3,
  loads: 4,
  stores: 5,
  /** TLB misses that translated code has filled from the second level, and the id that it used. */
  fills: 6,
  asid: 7,
} as const;

/** Matches no entry, so that every miss goes to `reach`. */
const NO_ASID = -(2 ** 31);

/** The elements of `Runtime.cycles`. */
export const Cycles = { spent: 0, arithmetic: 1 } as const;

/** What passes between translated code and the rest of the machine. */
export class Runtime {
  readonly words: Int32Array;
  readonly cycles: Float64Array;
  readonly masks: Int32Array;
  /** Whether `reach` has raised an exception. */
  raised = false;
  /** The least that an instruction can cost. */
  private readonly cheapest: number;
  private readonly fpu: Fpu;

  constructor(private readonly machine: Machine) {
    const { levels, memoryLatency } = machine.caches.instructions;
    this.words = machine.arena.take(Int32Array, Object.keys(Word).length);
    this.cycles = machine.arena.take(Float64Array, Object.keys(Cycles).length);
    this.fpu = new Fpu(machine.cpu);
    this.masks = makeMasks(machine.arena);
    this.cheapest = Math.min(memoryLatency, ...levels.map(({ latency }) => latency));
  }

  /** Readies a run whose allowance ends before the next event, and within so many instructions. */
  begin(instructions: number): void {
    const { cpu, clock, events, mmu } = this.machine;
    const cycles = Math.min(events.next - clock.now, instructions * this.cheapest, LONGEST_STAY);
    this.words[Word.allowance] = cycles > 0 ? cycles : 0;
    this.words[Word.target] = cpu.pc;
    this.words[Word.fills] = 0;
    this.words[Word.asid] = mmu.reportsMisses ? NO_ASID : mmu.tlb.asid;
    this.raised = false;
  }

  /** Moves what the run has counted to the machine. */
  end(): void {
    const { words, cycles } = this;
    const { cpu, clock, mmu } = this.machine;
    cpu.instructions += words[Word.instructions];
    cpu.loads += words[Word.loads];
    cpu.stores += words[Word.stores];
    cpu.branchTarget = words[Word.target];
    cpu.linkSaved = words[Word.saved];
    mmu.misses += words[Word.fills];
    mmu.secondLevelHits += words[Word.fills];
    clock.translation += words[Word.fills] * mmu.tlb.config.l2Latency;
    clock.access += cycles[Cycles.spent] - cycles[Cycles.arithmetic];
    clock.arithmetic += cycles[Cycles.arithmetic];
  }

  /**
   * The physical address for a load or a store by code in page `codePage`, or -1. Unless `raised`,
   * -1 means that nothing has happened and that the interpreter must take over: an observer needs
   * exact counts, or a new entry would push the code's own out of the TLB.
   */
  readonly reach = (address: number, isStore: number, codePage: number): number => {
    const { mmu, clock } = this.machine;
    if (mmu.tlb.pages[mmu.tlb.victim] === codePage || mmu.reportsMisses) return -1;
    const before = clock.translation;
    const physical = mmu.translate(address, isStore ? 'store' : 'load');
    const left = this.words[Word.allowance] - (clock.translation - before);
    this.words[Word.allowance] = left > 0 ? left : 0;
    if (physical < 0) this.raised = true;
    return physical;
  };

  /** Runs a floating-point instruction that needs care. Returns 1 if it would trap instead. */
  readonly calculate = (word: number): number => (this.fpu.calculate(word) ? 0 : 1);
}
