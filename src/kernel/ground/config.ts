/** What the kernel's own work costs, in cycles. docs/timing.md says when each is charged. */
export interface Costs {
  readonly trapEntry: number;
  readonly trapReturn: number;
  readonly refill: number;
  readonly setBit: number;
  readonly fault: number;
  readonly scanFrame: number;
  readonly searchEntry: number;
  readonly editEntry: number;
  readonly zeroPerKiB: number;
  readonly copyPerKiB: number;
  readonly diskRequest: number;
  readonly interrupt: number;
  readonly contextSwitch: number;
  readonly systemCall: number;
}

export type Allocation = 'global' | 'equal' | 'proportional' | 'priority' | 'outrank';

/** How the kernel is to behave. Sizes are in bytes and times are in whole cycles. */
export interface KernelConfig {
  readonly pageSize: number;
  /** Frames for user pages. Those of pinned code follow them, and then the page tables. */
  readonly frames: number;
  readonly pinnedFrames: number;
  /** Where a TLB handler's memory would start. It lies before the page tables. */
  readonly handlerStart: number;
  /** The most frames that one instruction can need at once. */
  readonly minimumFrames: number;
  readonly pinText: boolean;
  readonly tablesStart: number;
  readonly swapSlots: number;
  readonly seed: number;
  readonly cyclesPerMillisecond: number;
  readonly costs: Costs;
  /** Nothing is charged for paging, as in the run that a slowdown is measured against. */
  readonly freePaging: boolean;

  readonly useAsids: boolean;
  /** Without a dirty bit, every page but code has to be assumed dirty. */
  readonly dirtyBit: boolean;
  readonly dropTlbEntry: boolean;

  readonly quantum: number;
  readonly policyTick: number;
  readonly allocation: Allocation;
  readonly cleaning: boolean;
  readonly readAhead: number;
  readonly prefetchHistory: number;
  readonly prefetchFreeOnly: boolean;
  readonly writeCluster: number;
  readonly preload: number;
  readonly daemon: { readonly low: number; readonly high: number } | undefined;
  readonly workingSet: { readonly interval: number; readonly window: number } | undefined;
  readonly loadControl: { readonly longestSuspension: number } | undefined;
  readonly readRetries: number;

  readonly stackLimit: number;
  readonly processLimit: number;
  readonly outputLimit: number;
}
