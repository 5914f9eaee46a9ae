import type { Hardware } from '../ground/hardware.js';
import { Hook } from '../ground/hook.js';
import type { Meter } from '../ground/meter.js';
import type { FaultKind, Statistics } from '../ground/statistics.js';
import type { KernelTask, Step } from '../ground/task.js';
import { isCopyOnWrite, type Region } from '../records/region.js';
import type { Mapping } from '../records/page.js';
import type { Process } from '../records/process.js';
import { regionAllowing } from '../services/diagnosis.js';
import type { PageBits } from '../services/page-bits.js';
import type { PageIn } from './page-in.js';
import type { Fault, Steps } from './steps.js';

interface Parts {
  readonly hardware: Pick<Hardware, 'clock' | 'exception'>;
  readonly meter: Meter;
  readonly stats: Statistics;
  readonly bits: PageBits;
  readonly pageIn: PageIn;
  readonly steps: Steps;
}

/** The page-fault handler. Its steps are numbered through here, `page-in.ts` and `eviction.ts`. */
export class Faults {
  /** An instruction's access has found its page missing, or shared. */
  readonly onFault = new Hook<Fault>();

  constructor(private readonly parts: Parts) {}

  /** Handles a TLB or page-fault exception, from the trap to the return. A bad address kills. */
  *handle(process: Process): KernelTask {
    const { bits, hardware, meter, steps } = this.parts;
    const { badAddress: address, access, name } = hardware.exception;
    const fault = { process, address, access };

    // 1. Trap to the kernel.
    process.stopwatch.start(hardware.clock.now);
    meter.charge('paging', 'trapEntry');
    yield steps.trapped(fault);

    // 2. The address becomes a page: of a file, in a swap slot, or all zeros.
    const region = regionAllowing(process, address, access);
    const mapping = process.space.touch(address, region);

    // 3 to 5. Bring it in, unless the tracking scheme only withheld permission to hear of this access.
    let kind: FaultKind = name === 'Mod' ? 'dirtyBit' : 'useBit';
    if (mapping.allows(access)) {
      meter.charge('paging', 'setBit');
    } else {
      this.onFault.call(fault);
      kind = yield* this.supply(fault, mapping, region);
    }

    // 6. Mark the entry present. A page brought in for a store is dirty at once.
    const before = mapping.entry;
    bits.grant(mapping, region, access);
    yield steps.mapped(process, mapping, before);

    // 7. Resume at the faulting instruction.
    meter.charge('paging', 'trapReturn');
    yield this.count(fault, kind);
  }

  /** Brings in a mapping's page, and copies it if the access is a store to one that is shared. */
  *supply(fault: Fault, mapping: Mapping, region: Region): KernelTask<FaultKind> {
    const { meter, pageIn, steps } = this.parts;
    const { process, access } = fault;
    meter.charge('paging', 'fault');
    yield steps.located(process, mapping);
    const kind = yield* pageIn.bring(process, mapping.page, mapping.address);
    if (access !== 'store' || !isCopyOnWrite(mapping, region)) return kind;
    // One trap, but if the page had to be fetched before it could be copied, two faults.
    if (kind !== 'minor') yield this.count(fault, kind, true);
    yield* pageIn.copyOnWrite(process, mapping);
    return 'copyOnWrite';
  }

  /** Counts a fault, and what it has cost its process. */
  count(fault: Fault, kind: FaultKind, copyFollows = false): Step {
    const { hardware, stats, steps } = this.parts;
    const { cycles, parts } = fault.process.stopwatch.stop(hardware.clock.now);
    stats.countFault(fault.process, fault.address, kind, cycles, parts);
    return steps.finished(fault, kind, cycles, copyFollows);
  }
}
