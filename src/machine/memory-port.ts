import { MEMORY_START } from './arena.js';
import type { Access } from './exceptions.js';
import type { Machine } from './machine.js';
import type { PhysicalMemory } from './memory.js';
import { REFUSED } from './mmu.js';

type MemoryViews = Pick<PhysicalMemory, 'bytes' | 'halves' | 'words'>;

/**
 * The CPU's way to memory: through the TLB, then the caches. Each access adds its time to the
 * clock and returns a physical address, or raises an exception and returns a negative number.
 */
export class MemoryPort {
  /** The memory that `fetch` gives an address in, and the one that the last `reach` did. */
  code: MemoryViews;
  data: MemoryViews;
  /**
   * Tuned: most fetches are from the same cache line as the one before, and must hit in both the
   * TLB and the cache. These are the addresses for which that is certain, and what to add to them.
   */
  private lineStart = 0;
  private lineEnd = 0;
  private toPhysical = 0;
  private readonly hitLatency: number;

  constructor(protected readonly machine: Machine) {
    this.code = this.data = machine.memory;
    this.hitLatency = machine.caches.instructions.usualLatency;
  }

  /** Call this when anything else may have changed the TLB or the caches. */
  forgetLine(): void {
    this.lineEnd = 0;
  }

  fetch(pc: number): number {
    if (pc < this.lineStart || pc >= this.lineEnd || (pc & 3) !== 0) return this.fetchLine(pc);
    this.machine.clock.access += this.hitLatency;
    return (pc + this.toPhysical) | 0;
  }

  /** A load or a store. `alignment` is a mask of bits that must be zero. */
  reach(address: number, alignment: number, access: Access): number {
    const { cpu, exception, mmu, caches, clock } = this.machine;
    if ((address & alignment) !== 0) {
      exception.raiseAddressError(address, access);
      return REFUSED;
    }
    const store = access === 'store';
    const physical = this.translate(address, access, store ? mmu.tlb.storable : mmu.tlb.loadable);
    if (physical < 0) return REFUSED;
    clock.access += caches.data.access(physical);
    if (store) cpu.stores++;
    else cpu.loads++;
    return physical;
  }

  private fetchLine(pc: number): number {
    const { cpu, exception, mmu, caches, clock } = this.machine;
    const { start, end } = cpu.code;
    if (pc < start || pc >= end || (pc & 3) !== 0) {
      exception.raiseAddressError(pc, 'fetch');
      return REFUSED;
    }
    const physical = this.translate(pc, 'fetch', mmu.tlb.loadable);
    if (physical < 0) return REFUSED;
    clock.access += caches.instructions.access(physical);
    if (!mmu.seesHits && !caches.fetchesShareCache) {
      const size = 1 << caches.instructions.lineShift;
      this.lineStart = Math.max(pc & -size, start) | 0;
      this.lineEnd = Math.min((pc & -size) + size, end) | 0;
      this.toPhysical = physical - pc;
    }
    return physical;
  }

  private translate(address: number, access: Access, hits: Int32Array): number {
    const { mmu } = this.machine;
    const base = hits[address >>> mmu.pageShift];
    if (base !== 0 && !mmu.seesHits) return base - MEMORY_START + (address & mmu.offsetMask);
    this.forgetLine();
    return mmu.translate(address, access);
  }
}
