import type { Arena } from './arena.js';
import type { Clock } from './clock.js';
import type { MachineConfig } from './config.js';
import type { Access, ExceptionRegisters } from './exceptions.js';
import type { MemoryHierarchy } from './memory-hierarchy.js';
import type { PhysicalMemory } from './memory.js';
import type { ReferenceLog } from './reference-log.js';
import { Tlb, TlbFlag } from './tlb.js';

/** What `translate` returns after it has raised an exception. */
export const REFUSED = -1;

export type ReferenceObserver = (address: number, access: Access, frame: number) => void;

export interface LogReader {
  /** How many instructions the next log may cover. None may be a retry, which a log cannot say. */
  room(): number;
  read(log: ReferenceLog): void;
}

/** The parts of the machine that an MMU is wired to. */
export interface MmuWiring {
  readonly config: MachineConfig;
  readonly arena: Arena;
  readonly clock: Clock;
  readonly memory: PhysicalMemory;
  readonly caches: MemoryHierarchy;
  readonly exception: ExceptionRegisters;
}

/** What every MMU shares: the first-level TLB in front, and the counts. */
export abstract class Mmu {
  readonly pageShift: number;
  readonly offsetMask: number;
  readonly tlb: Tlb;
  /** Lookups that the first-level TLB could not answer. */
  misses = 0;
  /** Those among them that were for instructions. */
  fetchMisses = 0;
  secondLevelHits = 0;
  /** Lookups that ended in an exception. */
  refusals = 0;
  /** Loads from page tables that went through the caches. */
  tableLoads = 0;
  /** Whether every access must go through `translate`, because a hit has to be seen. */
  seesHits: boolean;
  /** Takes the place of the observer while translated code runs. */
  logReader: LogReader | undefined = undefined;
  /** The next access is a fetch that `logReader` has been given already. */
  fetchIsLogged = false;
  private observer: ReferenceObserver | undefined = undefined;

  constructor(protected readonly wiring: MmuWiring) {
    const { pageSize, tlb, seed } = wiring.config;
    this.pageShift = Math.log2(pageSize) | 0;
    this.offsetMask = pageSize - 1;
    this.tlb = new Tlb(tlb, this.pageShift, seed, wiring.arena);
    this.seesHits = this.tlb.isLru;
  }

  /**
   * The physical address for a signed 32-bit virtual one, or `REFUSED`. The CPU may skip the call
   * when `tlb.loadable` or `tlb.storable` has the page, unless it `seesHits`.
   */
  translate(address: number, access: Access): number {
    const physical = this.translateUnseen(address, access);
    if (this.fetchIsLogged) this.fetchIsLogged = false;
    else if (physical !== REFUSED) this.observer?.(address, access, physical >> this.pageShift);
    return physical;
  }

  translateUnseen(address: number, access: Access): number {
    if (address < 0) {
      this.wiring.exception.raiseAddressError(address, access);
      return REFUSED;
    }
    const { misses } = this;
    const slot = this.resolve(address, access);
    if (access === 'fetch') this.fetchMisses += this.misses - misses;
    if (slot === REFUSED) {
      this.refusals++;
      return REFUSED;
    }
    return (this.tlb.frames[slot] << this.pageShift) | (address & this.offsetMask);
  }

  /** Reports every access that is translated, which slows the host: greatly, without a `logReader`. */
  observe(observer: ReferenceObserver | undefined, logReader?: LogReader): void {
    this.observer = observer;
    this.logReader = logReader;
    this.seesHits = observer !== undefined || this.tlb.isLru;
  }

  /** Whether anyone is told of a miss as it happens. */
  get reportsMisses(): boolean {
    return false;
  }

  /** Loads a word of a page table through the data caches. The time counts as translation. */
  loadTableWord(physical: number): number {
    const { config, clock, caches, memory } = this.wiring;
    if (config.tlb.timedWalks) {
      clock.translation += caches.data.access(physical);
      this.tableLoads++;
    }
    return memory.words[physical >> 2];
  }

  /** The frame that any level of the TLB would give for a page, or -1. Changes nothing. */
  cachedFrame(page: number, asid: number): number {
    const slot = this.tlb.find(page, asid);
    return slot >= 0 && this.tlb.flags[slot] & TlbFlag.valid ? this.tlb.frames[slot] : -1;
  }

  /** Makes an address space current. `directory` is the physical address of its page directory. */
  abstract activate(asid: number, directory: number): void;

  /** Drops one page's entry from every level. */
  abstract drop(page: number, asid: number): void;

  dropAddressSpace(asid: number): void {
    this.tlb.clearAddressSpace(asid);
  }

  /** The slot of a first-level entry that allows the access, or `REFUSED` with an exception. */
  protected abstract resolve(address: number, access: Access): number;
}
