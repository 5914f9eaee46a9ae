/** What passes between translated code and the rest of the machine, before and after each stay in it. */
import { MEMORY_START } from '../arena.js';
import { StampedCache } from '../cache.js';
import { ExceptionCode } from '../exceptions.js';
import { Fpu } from '../float/fpu.js';
import type { KernelMode } from '../kernel-mode.js';
import type { Machine } from '../machine.js';
import type { CachePath } from '../memory-hierarchy.js';
import {
  ACCESSES,
  MOST_RECORDS,
  RECORD_WORDS,
  RecordField,
  RecordKind,
  ReferenceLog,
  SKIPPED_SHIFT,
  TICK_SHIFT,
  TRANSLATION_SHIFT,
} from '../reference-log.js';
import { SoftwareMmu } from '../software-mmu.js';
import type { Tripwires } from '../tripwires.js';
import { AFTER_WALK } from './accesses.js';
import { makeMasks } from './cache-search.js';
import { LONGEST_PATH, MOST_ACCESSES } from './handler-fill.js';
import { type Site, SiteFlag, Sites } from './sites.js';
import { NO_ASID, STORES_SHIFT, Word, WORD_COUNT } from './variables.js';

/** No region may have more instructions. */
export const LARGEST_REGION = 1000;
/**
 * Translated code returns after at most so many references, and so many cycles of them. That keeps
 * its counts small, and lets the host swap in the code that it has optimised meanwhile.
 */
const LONGEST_STAY = {
  references: 100_000,
  logged: MOST_RECORDS - 2 * LARGEST_REGION - 8,
  cycles: 2 ** 24,
};
/** With a region of instructions that cost more than this, the ticks could overflow. */
const DEAREST_INSTRUCTION = 2 ** 18;

/** Leave from the kernel to do the work of its refill handler, which needs `frameBits`. */
export interface RefillLicence {
  /** What a refill costs, besides its loads. */
  readonly cycles: number;
  /** The handler, if it is in assembly. Its instructions are then the whole cost. */
  readonly handler?: KernelMode;
  /** Whether it holds just now. */
  holds(): boolean;
  /** Counts the refills that were made. The last was for the instruction at `pc`. */
  count(refills: number, cycles: number, pc: number): void;
}

const latenciesOf = ({ levels, memoryLatency }: CachePath): number[] => [
  memoryLatency,
  ...levels.map(({ latency }) => latency),
];

/** False if an instruction could take longer than translated code can count. */
export function hasModestCosts({ caches, config }: Machine, refills?: RefillLicence): boolean {
  const { tlb, multiplyCycles, divideCycles, floatCycles } = config;
  const slowest = Math.max(...latenciesOf(caches.instructions), ...latenciesOf(caches.data));
  const inHandler = LONGEST_PATH * caches.instructions.usualLatency + MOST_ACCESSES * slowest;
  const refill = refills?.handler ? inHandler : (refills?.cycles ?? 0);
  const reference = 4 * slowest + tlb.l2Latency + refill;
  const { add, multiply, divide } = floatCycles;
  const arithmetic = multiplyCycles + divideCycles + add + multiply + 2 * divide;
  return 2 * reference + arithmetic <= DEAREST_INSTRUCTION;
}

export class Runtime {
  /** By `Word`. */
  readonly words: Int32Array;
  readonly masks: Int32Array;
  readonly sites: Sites;
  /** What code is being translated for: whether it logs, and where it stops. */
  log: ReferenceLog | undefined = undefined;
  tripwires: Tripwires | undefined = undefined;
  /** Whether `reach` has raised an exception. */
  raised = false;
  private readonly spareLog: ReferenceLog;
  private readonly stamped: readonly StampedCache[];
  /** The least and the most that a reference can add to the ticks or take, in cycles. */
  private readonly cheapest: number;
  private readonly dearest: number;
  private readonly fpu: Fpu;
  /** The cycles that `reach` last took. */
  private lastTranslation = 0;
  private firstTick = 0;
  private firstDeadline = 0;

  constructor(
    private readonly machine: Machine,
    readonly refills: RefillLicence | undefined,
  ) {
    const { arena, caches, cpu, mmu } = machine;
    this.words = new Int32Array(cpu.registers.buffer, 0, WORD_COUNT);
    this.masks = makeMasks(arena);
    this.sites = new Sites(arena);
    this.spareLog = new ReferenceLog(arena, mmu.pageShift);
    this.stamped = [caches.l1i, caches.l1d].filter((cache) => cache instanceof StampedCache);
    this.cheapest = Math.min(...latenciesOf(caches.instructions), ...latenciesOf(caches.data));
    this.dearest = Math.max(caches.instructions.usualLatency, caches.data.usualLatency);
    this.fpu = new Fpu(cpu);
  }

  /** Takes up what the machine now asks of translated code. False if that has not changed. */
  adapt(): boolean {
    const { mmu, cpu } = this.machine;
    const log = mmu.logReader && this.spareLog;
    if (log === this.log && cpu.tripwires === this.tripwires) return false;
    this.log = log;
    this.tripwires = cpu.tripwires;
    return true;
  }

  /** Readies a stay whose deadline comes before the next event, and within so many instructions. */
  begin(instructions: number): void {
    const { words, log } = this;
    const { clock, events, mmu } = this.machine;
    const { now } = clock;
    const references = Math.min(
      instructions,
      log ? LONGEST_STAY.logged : LONGEST_STAY.references,
      LONGEST_STAY.cycles / this.dearest,
    );
    const cycles = Math.max(1, Math.min(events.next - now, references * this.cheapest)) | 0;
    let stamp = 0;
    for (const cache of this.stamped) stamp = Math.max(stamp, cache.now());
    for (let word: number = Word.ticks; word < Word.asid; word++) words[word] = 0;
    words[Word.ticks] = this.firstTick = ((stamp >> TICK_SHIFT) + 1) << TICK_SHIFT;
    words[Word.deadline] = this.firstDeadline = this.firstTick + (cycles << TICK_SHIFT);
    words[Word.asid] = this.mayFill() ? mmu.tlb.asid : NO_ASID;
    if (mmu instanceof SoftwareMmu) words[Word.directory] = mmu.context;
    if (mmu.tlb.random) words[Word.random] = mmu.tlb.random.state;
    this.raised = false;
    if (!log) return;
    log.origin = now + cycles;
    log.words[RecordField.summary] = 0;
  }

  /** Moves what the stay has counted to the machine. Returns the instructions that it retired. */
  end(site: Site | undefined): number {
    const { words } = this;
    const { cpu, clock, caches, mmu } = this.machine;
    const [fetch, data] = [caches.instructions.usualLatency, caches.data.usualLatency];
    let loads = words[Word.accesses] & (2 ** STORES_SHIFT - 1);
    let stores = words[Word.accesses] >>> STORES_SHIFT;
    let arithmetic = words[Word.arithmetic];
    const usual = (words[Word.ticks] - this.firstTick) >> TICK_SHIFT;
    let instructions = ((usual - arithmetic - (loads + stores) * data) / fetch) | 0;
    if (site) {
      instructions += site.instructions;
      loads += site.load;
      stores += site.store;
      arithmetic += site.arithmetic;
    }
    const hits = instructions * fetch + (loads + stores) * data;
    const delays = (this.firstDeadline - words[Word.deadline]) >> TICK_SHIFT;
    cpu.instructions += instructions;
    cpu.loads += loads;
    cpu.stores += stores;
    clock.access += hits + delays - words[Word.translation];
    clock.translation += words[Word.translation];
    clock.arithmetic += arithmetic;
    // An instruction that gave up may have left stamps too.
    const stamp = this.firstTick + ((hits + arithmetic + fetch + 1) << TICK_SHIFT);
    for (const cache of this.stamped) cache.clock = stamp;
    if (mmu.tlb.random) mmu.tlb.random.state = words[Word.random];
    if (words[Word.fills] > 0) this.countFills();
    return instructions;
  }

  /** Ends the log and hands it over. With no site, the code has noted what it last skipped. */
  drain(log: ReferenceLog, site: Site | undefined): void {
    const { caches, clock, mmu } = this.machine;
    const last = this.words[Word.cursor] >> 2;
    if (last === 0) return;
    const skipped = site?.skipped ?? log.skipped(last / RECORD_WORDS);
    log.endsInFetch = site !== undefined && (site.flags & SiteFlag.fetched) !== 0;
    const pending = log.endsInFetch ? caches.instructions.usualLatency : 0;
    const translation = this.raised ? this.lastTranslation : 0;
    log.words[last + RecordField.summary] =
      RecordKind.end | (skipped << SKIPPED_SHIFT) | (translation << TRANSLATION_SHIFT);
    log.words[last + RecordField.time] =
      (clock.now + pending - translation - log.origin) << TICK_SHIFT;
    log.length = last / RECORD_WORDS + 1;
    mmu.logReader?.read(log);
  }

  /**
   * The address in the arena of the page of an access that missed the TLB, or 0. Unless `raised`, 0
   * means that nothing has happened and that the interpreter must take over: an observer needs exact
   * counts, or a new entry would push the code's own out of the TLB.
   */
  readonly reach = (address: number, stamp: number, where: number): number => {
    const { words, sites } = this;
    const { mmu, clock, caches } = this.machine;
    const { tlb } = mmu;
    const access = ACCESSES[where & 3];
    const codePage = sites.words[(where >> 2) * 4] >>> mmu.pageShift;
    if (mmu.reportsMisses || (access !== 'fetch' && tlb.pages[tlb.victim] === codePage)) return 0;
    if (caches.l1d instanceof StampedCache) caches.l1d.clock = stamp - AFTER_WALK;
    if (tlb.random) tlb.random.state = words[Word.random];
    const before = clock.translation;
    const physical = mmu.translateUnseen(address, access);
    const cycles = (this.lastTranslation = clock.translation - before);
    clock.translation = before;
    words[Word.translation] += cycles;
    words[Word.deadline] -= cycles << TICK_SHIFT;
    if (tlb.random) words[Word.random] = tlb.random.state;
    this.raised = physical < 0;
    return this.raised ? 0 : MEMORY_START + (physical & ~mmu.offsetMask);
  };

  /** Runs a floating-point instruction that needs care. Returns 1 if it would trap instead. */
  readonly calculate = (word: number): number => (this.fpu.calculate(word) ? 0 : 1);

  /** A refill would have to be logged as a retry. */
  private mayFill(): boolean {
    const { mmu } = this.machine;
    if (!(mmu instanceof SoftwareMmu)) return !mmu.reportsMisses;
    return !this.log && this.refills?.holds() === true;
  }

  private countFills(): void {
    const { words } = this;
    const { cpu, mmu } = this.machine;
    const fills = words[Word.fills];
    mmu.misses += fills;
    mmu.fetchMisses += words[Word.fetchFills];
    if (!(mmu instanceof SoftwareMmu)) {
      mmu.secondLevelHits += fills;
      return;
    }
    mmu.refusals += fills;
    mmu.tableLoads += words[Word.tableLoads];
    cpu.abandoned += words[Word.abandoned];
    this.refills?.count(fills, words[Word.translation], this.recallLastRefill(mmu));
  }

  /** Leaves the registers as the last refill's trap would have, and returns where that was. */
  private recallLastRefill(mmu: SoftwareMmu): number {
    const { exception } = this.machine;
    const [address, where] = [this.words[Word.missAddress], this.words[Word.missWhere]];
    const access = ACCESSES[where & 3];
    const site = this.sites.at(where >> 2);
    const pc = access === 'fetch' ? address : site.pc;
    if (this.raised) return pc;
    const code = access === 'store' ? ExceptionCode.TLBS : ExceptionCode.TLBL;
    exception.raiseAt(code, address, access, true);
    exception.inDelaySlot = (site.flags & SiteFlag.inDelaySlot) !== 0;
    exception.epc = exception.inDelaySlot ? pc - 4 : pc;
    mmu.entryHi = mmu.entryHiFor(address, mmu.tlb.asid);
    return pc;
  }
}
