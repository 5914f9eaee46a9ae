/** Calls that let a program study its own paging. */
import { Reg } from '../../../isa/registers.js';
import { COUNTER, PAGE } from '../../../isa/system-calls.js';
import { NONE } from '../../records/page.js';
import { FAILED, type Family } from '../call.js';
import type { KernelConfig } from '../../ground/config.js';
import type { Hardware } from '../../ground/hardware.js';
import type { Host } from '../../ground/host.js';
import type { Statistics } from '../../ground/statistics.js';
import type { PageBits } from '../../services/page-bits.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { Process } from '../../records/process.js';

const LONGEST_PHASE_NAME = 64;

type Reader = (process: Process, parts: Parts) => number;
type CounterName = keyof typeof COUNTER;

interface Parts {
  readonly config: Pick<KernelConfig, 'frames' | 'pageSize'>;
  readonly hardware: Pick<Hardware, 'clock' | 'disk'>;
  readonly host: Host;
  readonly stats: Statistics;
  readonly bits: PageBits;
  readonly userMemory: UserMemory;
}

/** Instructions, faults and TLB misses are the caller's own. The rest are the whole machine's. */
const COUNTERS: Readonly<Record<CounterName, Reader>> = {
  cycles: (_, { hardware }) => hardware.clock.now,
  instructions: (process) => process.instructions,
  major_faults: (process) => process.faults.major,
  zero_fills: (process) => process.faults.zeroFill,
  minor_faults: (process) => process.faults.minor,
  copies_on_write: (process) => process.faults.copyOnWrite,
  use_bit_traps: (process) => process.faults.useBit,
  dirty_bit_traps: (process) => process.faults.dirtyBit,
  tlb_misses: (process) => process.tlbMisses,
  evictions: (_, { stats }) => stats.evictions,
  write_backs: (_, { stats }) => stats.writeBacks,
  disk_reads: (_, { hardware }) => hardware.disk.reads,
  disk_writes: (_, { hardware }) => hardware.disk.writes,
  page_size: (_, { config }) => config.pageSize,
  frames: (_, { config, host }) => host.framesToTell ?? config.frames,
};

const BY_NUMBER = new Map<number, Reader>(
  Object.entries(COUNTERS).map(([name, read]) => [COUNTER[name as CounterName], read]),
);

export function measuringCalls(parts: Parts): Family<'counter' | 'page_state' | 'mark'> {
  const { bits, host, stats, userMemory } = parts;
  return {
    counter(call) {
      stats.looks++;
      const value = BY_NUMBER.get(call.a0)?.(call.process, parts) ?? FAILED;
      call.registers[Reg.v1] = Math.floor(value / 2 ** 32);
      return value;
    },

    page_state({ process, a0: address }) {
      const { space } = process;
      stats.looks++;
      if (!space.regionAt(address)) return FAILED;
      const frame = space.mappingAt(address)?.page.frame;
      if (frame?.state !== 'active' && frame?.state !== 'pinned') return 0;
      return (
        PAGE.resident |
        (bits.isUsed(frame) ? PAGE.used : 0) |
        (bits.isDirty(frame) ? PAGE.dirty : 0) |
        (space.frameInTlb(address) === NONE ? 0 : PAGE.in_tlb)
      );
    },

    *mark({ process, a0 }) {
      const name = yield* userMemory.readString(process, a0, LONGEST_PHASE_NAME);
      host.mark(name);
      yield { type: 'mark', name };
    },
  };
}
