/** The page-fault handler. */
import type { Access } from '../../machine/exceptions.js';
import { TlbFlag } from '../../machine/tlb.js';
import type { Kernel } from '../kernel.js';
import type { KernelEvent, PageSource } from '../ground/events.js';
import { badAccess } from '../process/diagnosis.js';
import type { Process } from '../process/process.js';
import type { FaultKind } from '../ground/statistics.js';
import type { KernelTask } from '../ground/task.js';
import type { Region } from './address-space.js';
import { isCopyOnWrite } from './page-bits.js';
import { copyOnWrite, pageIn } from './page-in.js';
import { type Mapping, NONE, type Page } from './page.js';
import { readAheadOf } from './prefetch.js';

/** One fault, or one access by a system call, on its way through the kernel. */
export interface Fault {
  readonly process: Process;
  readonly address: number;
  readonly access: Access;
}

/** Handles a TLB or page-fault exception, from the trap to the return. */
export function* handleFault(kernel: Kernel, process: Process): KernelTask {
  const { config, hardware, stats } = kernel;
  const { badAddress: address, access, name, pc, epc, cause } = hardware.exception;
  const fault = { process, address, access };
  process.stopwatch.start(hardware.clock.now);
  stats.charge('paging', config.costs.trapEntry);
  const entry = process.space.table.entry(address) >>> 0;
  yield { type: 'trap', pc, address, access, exception: name, epc, cause, entry };

  const region = regionFor(fault);
  const mapping = process.space.touch(address, region);
  let kind: FaultKind;
  if (allows(mapping, access)) {
    // Nothing is missing. The tracking scheme withheld permission so as to hear of this access.
    kind = name === 'Mod' ? 'dirtyBit' : 'useBit';
    stats.charge('paging', config.costs.setBit);
  } else {
    kernel.references.attempted(address, access);
    const { policy } = kernel.shares.setOf(process);
    if (policy.referenced && access !== 'fetch') holdCode(kernel, process, epc, pc);
    kind = yield* supplyPage(kernel, fault, mapping, region);
  }
  yield grant(kernel, mapping, region, access);
  stats.charge('paging', config.costs.trapReturn);
  yield finish(kernel, fault, kind);
}

/** The region that allows an access. If there is none, the process dies. */
export function regionFor({ process, address, access }: Fault): Region {
  const region = process.space.regionAt(address);
  if (region && (access === 'store' ? region.writable : region.readable)) return region;
  throw badAccess(process, address, access);
}

export function allows(mapping: Mapping, access: Access): boolean {
  return mapping.mapped && (access !== 'store' || mapping.writable);
}

/** Brings in a mapping's page, and copies it if the access is a store to one that is shared. */
export function* supplyPage(
  kernel: Kernel,
  fault: Fault,
  mapping: Mapping,
  region: Region,
): KernelTask<FaultKind> {
  const { process, access } = fault;
  kernel.stats.charge('paging', kernel.config.costs.fault);
  yield locate(kernel, mapping);
  const kind = yield* pageIn(
    kernel,
    process,
    mapping.page,
    readAheadOf(kernel, process, region, mapping.address),
  );
  if (access !== 'store' || !isCopyOnWrite(mapping, region)) return kind;
  // One trap, but if the page had to be fetched before it could be copied, two faults.
  if (kind !== 'minor') yield { ...finish(kernel, fault, kind), copyFollows: true };
  yield* copyOnWrite(kernel, process, mapping);
  return 'copyOnWrite';
}

/** Lets the access through. A page brought in for a store is dirty at once, with no second trap. */
export function grant(
  kernel: Kernel,
  mapping: Mapping,
  region: Region,
  access: Access,
): KernelEvent {
  const { bits } = kernel;
  const { tlb, pageShift } = kernel.hardware.mmu;
  const { address, frame } = mapping;
  const entryBefore = mapping.entry >>> 0;
  if (!allows(mapping, access)) bits.map(mapping, region);
  bits.touch(mapping, access);
  const tlbSlot = tlb.find(address >>> pageShift, mapping.space.asid);
  return {
    type: 'map',
    address,
    frame: frame.number,
    entryBefore,
    entryAfter: mapping.entry >>> 0,
    used: bits.isUsed(frame),
    dirty: bits.isDirty(frame),
    tlbSlot,
    tlbWritable: tlbSlot >= 0 && (tlb.flags[tlbSlot] & TlbFlag.writable) !== 0,
  };
}

/** Counts a fault, and what it cost its process. */
export function finish(
  kernel: Kernel,
  fault: Fault,
  kind: FaultKind,
): KernelEvent & { type: 'fault' } {
  const { process, address, access } = fault;
  const { cycles, parts } = process.stopwatch.stop(kernel.hardware.clock.now);
  kernel.stats.countFault(process, kind, cycles, parts);
  return { type: 'fault', pc: process.trapPc, address, access, kind, cycles };
}

/**
 * A yardstick policy has seen this instruction's fetch, and does not know that it will be made
 * again. `mru` would evict the code at every data fault, so the kernel tells it not to.
 */
function holdCode(kernel: Kernel, process: Process, ...addresses: number[]): void {
  for (const address of addresses) {
    const page = process.space.mappingAt(address)?.page;
    if (page?.frame?.state === 'active') kernel.holds.add(process, page);
  }
}

/** Turns an address into a file and an offset, or a swap slot. */
function locate(kernel: Kernel, { address, page, space }: Mapping): KernelEvent {
  const source = sourceOf(page);
  const { pageSize } = kernel.config;
  let file = '';
  let offset = 0;
  if (source === 'file') {
    file = page.store?.name ?? '';
    offset = page.index * pageSize;
  } else if (source === 'executable') {
    file = space.program.image.name;
    offset = (page.block - space.program.firstBlock) * pageSize;
  }
  return { type: 'locate', address, source, slot: page.slot, file, offset };
}

function sourceOf(page: Page): PageSource {
  switch (page.frame?.state) {
    case undefined:
      if (page.block === NONE) return 'zeros';
      if (page.slot !== NONE) return 'swap';
      return page.store?.kind === 'file' ? 'file' : 'executable';
    case 'pooled':
      return 'pool';
    case 'reading':
      return 'reading';
    case 'evicting':
      return 'writing';
    default:
      return 'memory';
  }
}
