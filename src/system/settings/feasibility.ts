/** Settings that are each in range, but that make no machine together. */
import { PagewalkError } from '../../support/errors.js';
import { formatCount, formatSize, plural } from '../../support/format.js';
import type { Config } from './table.js';

export const LARGEST_MEMORY = 2 ** 30;
/** A slot's number must fit where a frame's would, in 20 bits of an entry. */
const MOST_SLOTS = 2 ** 20;
const MOST_CACHE_LINES = 2 ** 22;

function refuse(message: string): never {
  throw new PagewalkError('usage', message);
}

function isPowerOfTwo(value: number): boolean {
  return value >= 1 && Number.isInteger(Math.log2(value));
}

export function wiredEntries({ mmu, tlb }: Config): number {
  if (mmu !== 'mips') return 0;
  return tlb.wired === 'auto' ? Math.floor(tlb.entries / 8) : tlb.wired;
}

/** What can be told from the settings alone. */
export function refuseImpossibleMachine(config: Config): void {
  const { frames, pageSize, cache, tlb, swap } = config;
  if (frames * pageSize > LARGEST_MEMORY) {
    refuse(
      `${plural(frames, 'frame')} of ${formatSize(pageSize)} pass the limit of ${formatSize(LARGEST_MEMORY)} of memory; use at most ${formatCount(LARGEST_MEMORY / pageSize)}`,
    );
  }
  if (swap.size / pageSize > MOST_SLOTS) {
    refuse(
      `swap.size can be at most ${formatSize(MOST_SLOTS * pageSize)} with pages of ${formatSize(pageSize)}, because an entry has 20 bits for the slot`,
    );
  }
  for (const level of ['l1i', 'l1d', 'l2', 'l3'] as const) {
    const { size, ways } = cache[level];
    if (size > 0 && !isPowerOfTwo(size / cache.lineSize / ways)) {
      refuse(
        `cache.${level} does not divide into sets: its size, ${formatCount(size)} B, must be a power of two times ${plural(ways, 'way')} of ${cache.lineSize} B (${formatCount(ways * cache.lineSize)} B)`,
      );
    }
    if (size / cache.lineSize > MOST_CACHE_LINES)
      refuse(
        `cache.${level} passes the limit of ${formatCount(MOST_CACHE_LINES)} lines; make it smaller, or its lines longer`,
      );
  }
  if (tlb.l2Entries > 0 && !isPowerOfTwo(tlb.l2Entries / tlb.l2Ways)) {
    refuse(
      `the second-level TLB does not divide into sets: tlb.l2Entries, ${formatCount(tlb.l2Entries)}, must be a power of two times tlb.l2Ways, ${tlb.l2Ways}`,
    );
  }
  if (config.paging.cleaning && !config.tracking.dirtyBit) {
    refuse(
      'paging.cleaning needs tracking.dirtyBit: with no dirty bit, no page is ever known to be clean',
    );
  }
  refuseTooSmall(config, 1, config.pinText);
}

/**
 * The frames that one instruction can need. Throws if the machine has fewer, or too few TLB
 * entries. `codePages` is 2 with delay slots, where a branch and its slot restart together.
 */
export function refuseTooSmall(config: Config, codePages: 1 | 2, codeIsPinned: boolean): number {
  const needed = codeIsPinned ? 1 : codePages + 1;
  const reason =
    codePages === 1 ? 'its own page and its data' : 'its branch, its delay slot and its data';
  if (config.frames < needed) {
    refuse(
      `${plural(config.frames, 'frame')} cannot finish an instruction, which may need ${needed} at once (${reason}); give it more frames, or use --pin-text`,
    );
  }
  const usable = config.tlb.entries - wiredEntries(config);
  if (config.mmu === 'mips' && usable <= codePages) {
    refuse(
      `a software-loaded TLB with ${plural(Math.max(usable, 0), 'entry', 'entries')} not wired cannot finish an instruction, which may need ${codePages + 1} at once (${reason}); raise tlb.entries`,
    );
  }
  daemonWatermarks(config, needed);
  return needed;
}

/** The daemon's watermarks, or undefined if it is off. */
export function daemonWatermarks(
  { daemon, frames }: Config,
  minimumFrames: number,
): { low: number; high: number } | undefined {
  if (!daemon.enabled) return undefined;
  const spare = frames - minimumFrames;
  const usual = Math.max(2, Math.floor(frames / 16), daemon.low === 'auto' ? 0 : daemon.low * 2);
  const high = daemon.high === 'auto' ? Math.min(usual, spare) : daemon.high;
  const low = daemon.low === 'auto' ? Math.ceil(high / 2) : daemon.low;
  if (Math.max(low, high, 1) > spare) {
    refuse(
      `the daemon cannot keep ${plural(Math.max(low, high, 1), 'frame')} free out of ${frames}, because an instruction may need ${minimumFrames}; lower its watermarks, or add frames`,
    );
  }
  if (low > high) refuse(`daemon.low, ${low}, is above daemon.high, ${high}`);
  return { low, high };
}
