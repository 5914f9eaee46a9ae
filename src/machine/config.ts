/** The hardware to build. Sizes are in bytes and times are in whole cycles. */
export interface MachineConfig {
  readonly memorySize: number;
  readonly pageSize: number;
  readonly mmu: MmuMode;
  readonly seed: number;
  readonly multiplyCycles: number;
  readonly divideCycles: number;
  readonly floatCycles: FloatCycles;
  readonly caches: HierarchyConfig;
  readonly tlb: TlbConfig;
  readonly disk: DiskConfig;
}

/** What floating-point instructions add. `add` is also for comparing and converting. */
export interface FloatCycles {
  readonly add: number;
  readonly multiply: number;
  readonly divide: number;
}

export const MMU_MODES = ['hardware', 'emulated', 'mips'] as const;

export type MmuMode = (typeof MMU_MODES)[number];

/** A cache of size 0 is absent. */
export interface CacheConfig {
  readonly size: number;
  readonly ways: number;
  readonly latency: number;
}

export interface HierarchyConfig {
  readonly lineSize: number;
  readonly l1i: CacheConfig;
  readonly l1d: CacheConfig;
  readonly l2: CacheConfig;
  readonly l3: CacheConfig;
  readonly memoryLatency: number;
}

export interface TlbConfig {
  readonly entries: number;
  /** How many of the first entries replacement spares. */
  readonly wired: number;
  readonly replacement: 'fifo' | 'lru' | 'random';
  readonly l2Entries: number;
  readonly l2Ways: number;
  readonly l2Latency: number;
  /** Whether loads from page tables go through the caches and take time. */
  readonly timedWalks: boolean;
}

export interface DiskConfig {
  readonly latency: number;
  /** The time to transfer one block, which is one page. */
  readonly blockCycles: number;
  readonly order: 'fifo' | 'elevator';
  readonly readErrorRate: number;
  readonly writeErrorRate: number;
}
