/** Calls that let a program study its own paging. */
import { Reg } from '../../isa/registers.js';
import { COUNTER, PAGE } from '../../isa/system-calls.js';
import { NONE } from '../memory/page.js';
import { readUserString } from '../memory/user-memory.js';
import { type Call, FAILED, type Handler } from './call.js';

const LONGEST_PHASE_NAME = 64;

type CounterName = keyof typeof COUNTER;

/** Instructions, faults and TLB misses are the caller's own. The rest are the whole machine's. */
const COUNTERS: Readonly<Record<CounterName, (call: Call) => number>> = {
  cycles: ({ kernel }) => kernel.hardware.clock.now,
  instructions: ({ process }) => process.instructions,
  major_faults: ({ process }) => process.faults.major,
  zero_fills: ({ process }) => process.faults.zeroFill,
  minor_faults: ({ process }) => process.faults.minor,
  copies_on_write: ({ process }) => process.faults.copyOnWrite,
  use_bit_traps: ({ process }) => process.faults.useBit,
  dirty_bit_traps: ({ process }) => process.faults.dirtyBit,
  tlb_misses: ({ process }) => process.tlbMisses,
  evictions: ({ kernel }) => kernel.stats.evictions,
  write_backs: ({ kernel }) => kernel.stats.writeBacks,
  disk_reads: ({ kernel }) => kernel.hardware.disk.reads,
  disk_writes: ({ kernel }) => kernel.hardware.disk.writes,
  page_size: ({ kernel }) => kernel.config.pageSize,
  frames: ({ kernel }) => kernel.config.frames,
};

const BY_NUMBER = new Map<number, (call: Call) => number>(
  Object.entries(COUNTERS).map(([name, read]) => [COUNTER[name as CounterName], read]),
);

export const MEASURING_CALLS = {
  counter(call) {
    call.kernel.stats.looks++;
    const value = BY_NUMBER.get(call.a0)?.(call) ?? FAILED;
    call.registers[Reg.v1] = Math.floor(value / 2 ** 32);
    return value;
  },

  page_state({ kernel, process, a0: address }) {
    const { space } = process;
    kernel.stats.looks++;
    if (!space.regionAt(address)) return FAILED;
    const frame = space.mappingAt(address)?.page.frame;
    if (frame?.state !== 'active' && frame?.state !== 'pinned') return 0;
    return (
      PAGE.resident |
      (kernel.bits.isUsed(frame) ? PAGE.used : 0) |
      (kernel.bits.isDirty(frame) ? PAGE.dirty : 0) |
      (space.frameInTlb(address) === NONE ? 0 : PAGE.in_tlb)
    );
  },

  *mark({ kernel, process, a0 }) {
    const name = yield* readUserString(kernel, process, a0, LONGEST_PHASE_NAME);
    kernel.host.mark(name);
    yield { type: 'mark', name };
  },
} satisfies Record<string, Handler>;
