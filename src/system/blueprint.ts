/** Turns settings into what the machine and the kernel are built from. */
import type { Image } from '../isa/image.js';
import { CORE_MAP, kernelOffset } from '../isa/tlb-handler.js';
import type { KernelConfig } from '../kernel/ground/config.js';
import { tableMemorySize } from '../kernel/records/page-table.js';
import { codePages, hasWritableCode } from '../kernel/records/program.js';
import type { CacheConfig, MachineConfig } from '../machine/config.js';
import { TABLE_ALIGNMENT } from '../machine/page-table-format.js';
import { PagewalkError } from '../support/errors.js';
import { formatSize } from '../support/format.js';
import { daemonWatermarks, refuseTooSmall, wiredEntries } from './settings/feasibility.js';
import type { Config } from './settings/table.js';

const MOST_PINNED_CODE = 64 * 2 ** 20;

function cyclesIn(config: Config, nanoseconds: number): number {
  return Math.round((nanoseconds * config.cpu.clock) / 1e9);
}

export function nanosecondsIn(config: Config, cycles: number): number {
  return cycles * (1e9 / config.cpu.clock);
}

/** Nothing that the CPU waits for, and no period of a timer, is shorter than one cycle. */
function atLeastOneCycle(config: Config, nanoseconds: number): number {
  return Math.max(1, cyclesIn(config, nanoseconds));
}

function aligned(bytes: number): number {
  return Math.ceil(bytes / TABLE_ALIGNMENT) * TABLE_ALIGNMENT;
}

export function kernelBlueprint(
  config: Config,
  images: readonly Image[],
  { freePaging, hasHandler }: { readonly freePaging: boolean; readonly hasHandler: boolean },
): KernelConfig {
  const { frames, pageSize, pinText, paging, workingSet, loadControl, limits } = config;
  const pinned = pinText
    ? images.reduce((sum, image) => sum + codePages(image, pageSize).length, 0)
    : 0;
  if (pinned * pageSize > MOST_PINNED_CODE) {
    throw new PagewalkError(
      'usage',
      `--pin-text can keep at most ${formatSize(MOST_PINNED_CODE)} of code resident`,
    );
  }
  const allPinned = pinText && !images.some((image) => hasWritableCode(image, pageSize));
  const minimumFrames = refuseTooSmall(
    config,
    images.some(({ delaySlots }) => delaySlots) ? 2 : 1,
    allPinned,
  );
  const period = (nanoseconds: number): number => atLeastOneCycle(config, nanoseconds);
  const handlerStart = aligned((frames + pinned) * pageSize);
  return {
    pageSize,
    frames,
    pinnedFrames: pinned,
    handlerStart,
    minimumFrames,
    pinText,
    tablesStart:
      handlerStart + (hasHandler ? aligned(kernelOffset(CORE_MAP) + frames + pinned) : 0),
    swapSlots: Math.floor(config.swap.size / pageSize),
    seed: config.seed,
    cyclesPerMillisecond: config.cpu.clock / 1000,
    costs: config.cost,
    freePaging,
    useAsids: config.tlb.asids,
    ...config.tracking,
    quantum: period(config.scheduler.quantum),
    policyTick: period(paging.tick),
    allocation: paging.allocation,
    cleaning: paging.cleaning,
    readAhead: paging.readAhead,
    prefetchHistory: paging.prefetchHistory,
    prefetchFreeOnly: paging.prefetchFreeOnly,
    writeCluster: paging.writeCluster,
    preload: paging.preload,
    daemon: daemonWatermarks(config, minimumFrames),
    workingSet:
      workingSet.enabled || loadControl.enabled
        ? { interval: period(workingSet.interval), window: workingSet.window }
        : undefined,
    loadControl: loadControl.enabled
      ? { longestSuspension: period(loadControl.longestSuspension) }
      : undefined,
    readRetries: config.disk.readRetries,
    stackLimit: Math.ceil(limits.stack / pageSize) * pageSize,
    processLimit: limits.processes,
    outputLimit: limits.output,
  };
}

export function machineBlueprint(config: Config, kernel: KernelConfig): MachineConfig {
  const { pageSize, mmu, seed, cache, tlb, disk } = config;
  const level = (given: CacheConfig): CacheConfig => ({
    ...given,
    latency: atLeastOneCycle(config, given.latency),
  });
  return {
    memorySize: kernel.tablesStart + tableMemorySize(pageSize, kernel.processLimit),
    pageSize,
    mmu,
    seed,
    multiplyCycles: config.cpu.multiply,
    divideCycles: config.cpu.divide,
    floatCycles: {
      add: config.cpu.floatAdd,
      multiply: config.cpu.floatMultiply,
      divide: config.cpu.floatDivide,
    },
    caches: {
      lineSize: cache.lineSize,
      l1i: level(cache.l1i),
      l1d: level(cache.l1d),
      l2: level(cache.l2),
      l3: level(cache.l3),
      memoryLatency: atLeastOneCycle(config, config.memory.latency),
    },
    tlb: {
      entries: tlb.entries,
      wired: wiredEntries(config),
      replacement:
        tlb.replacement !== 'auto' ? tlb.replacement : mmu === 'mips' ? 'random' : 'fifo',
      l2Entries: tlb.l2Entries,
      l2Ways: tlb.l2Ways,
      l2Latency: cyclesIn(config, tlb.l2Latency),
      timedWalks: tlb.timedWalks,
    },
    disk: {
      latency: cyclesIn(config, disk.latency),
      blockCycles: cyclesIn(config, (disk.transferPerKiB * pageSize) / 1024),
      order: disk.order,
      readErrorRate: disk.readErrorRate,
      writeErrorRate: disk.writeErrorRate,
    },
  };
}
