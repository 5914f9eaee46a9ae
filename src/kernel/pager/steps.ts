/** What the pager's events contain. Nothing here is worked out unless someone listens. */
import type { Access } from '../../machine/exceptions.js';
import { TlbFlag } from '../../machine/tlb.js';
import type { EventLog } from '../ground/event-log.js';
import type { PageSource } from '../ground/events.js';
import type { Hardware } from '../ground/hardware.js';
import type { FaultKind } from '../ground/statistics.js';
import type { Step } from '../ground/task.js';
import { type Frame, type Mapping, NONE, type Page } from '../records/page.js';
import type { Process } from '../records/process.js';
import type { PageBits } from '../services/page-bits.js';
import type { ReplacementSet } from '../services/replacement-set.js';

/** One fault, or one access by a system call, on its way through the kernel. */
export interface Fault {
  readonly process: Process;
  readonly address: number;
  readonly access: Access;
}

interface Parts {
  readonly hardware: Pick<Hardware, 'exception' | 'mmu'>;
  readonly log: EventLog;
  readonly bits: PageBits;
}

function sourceOf(page: Page): PageSource {
  switch (page.frame?.state) {
    case undefined:
      if (page.block === NONE) return 'zeros';
      if (page.slot !== NONE) return 'swap';
      return page.inFile ? 'file' : 'executable';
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

export class Steps {
  /** The entry of the latest victim, from before its eviction. */
  private victimEntry = 0;

  constructor(private readonly parts: Parts) {}

  trapped({ process, address, access }: Fault): Step {
    if (!this.parts.log.active) return false;
    const { name, pc, epc, cause } = this.parts.hardware.exception;
    const entry = process.space.table.entry(address) >>> 0;
    return { type: 'trap', pc, address, access, exception: name, epc, cause, entry };
  }

  located({ program }: Process, { address, page }: Mapping): Step {
    if (!this.parts.log.active) return false;
    const source = sourceOf(page);
    const { pageShift } = this.parts.hardware.mmu;
    let file = '';
    let offset = 0;
    if (source === 'file') {
      file = page.store?.name ?? '';
      offset = page.index << pageShift;
    } else if (source === 'executable') {
      file = program.image.name;
      offset = (page.block - program.firstBlock) << pageShift;
    }
    return { type: 'locate', address, source, slot: page.slot, file, offset };
  }

  chose(frame: Frame, set: ReplacementSet): Step {
    if (!this.parts.log.active) return false;
    const page = frame.occupant;
    this.victimEntry = page.mappings.at(0)?.entry ?? 0;
    const dirty = this.parts.bits.isDirty(frame);
    return { type: 'victim', ...page.name, frame: frame.number, dirty, ...set.lastScan };
  }

  evicted(frame: Frame): Step {
    if (!this.parts.log.active) return false;
    const page = frame.occupant;
    const { owner, address } = page.name;
    return {
      type: 'evict',
      owner,
      address,
      frame: frame.number,
      mappings: page.sharers,
      writeBack: frame.dirty,
      slot: page.slot,
      by: frame.state === 'pooled' ? 'daemon' : 'fault',
      entryBefore: this.victimEntry >>> 0,
      entryAfter: (page.mappings.at(0)?.entry ?? 0) >>> 0,
    };
  }

  cleaning(frame: Frame): Step {
    return this.parts.log.active && { type: 'clean', ...frame.occupant.name, frame: frame.number };
  }

  allocated({ number, formerly }: Frame): Step {
    if (!this.parts.log.active) return false;
    const from = formerly === 'free' ? 'free' : formerly === 'pooled' ? 'pool' : 'victim';
    return { type: 'allocate', frame: number, from };
  }

  zeroed(frame: Frame): Step {
    return this.parts.log.active && { type: 'zero-fill', frame: frame.number };
  }

  copied(from: Frame, to: Frame): Step {
    return this.parts.log.active && { type: 'copy', from: from.number, frame: to.number };
  }

  mapped({ space }: Process, mapping: Mapping, entryBefore: number): Step {
    if (!this.parts.log.active) return false;
    const { bits, hardware } = this.parts;
    const { tlb, pageShift } = hardware.mmu;
    const { address, frame } = mapping;
    const tlbSlot = tlb.find(address >>> pageShift, space.asid);
    return {
      type: 'map',
      address,
      frame: frame.number,
      entryBefore: entryBefore >>> 0,
      entryAfter: mapping.entry >>> 0,
      used: bits.isUsed(frame),
      dirty: bits.isDirty(frame),
      tlbSlot,
      tlbWritable: tlbSlot >= 0 && (tlb.flags[tlbSlot] & TlbFlag.writable) !== 0,
    };
  }

  finished(
    { process, address, access }: Fault,
    kind: FaultKind,
    cycles: number,
    copyFollows: boolean,
  ): Step {
    if (!this.parts.log.active) return false;
    const pc = process.trapPc;
    return {
      type: 'fault',
      pc,
      address,
      access,
      kind,
      cycles,
      ...(copyFollows && { copyFollows }),
    };
  }
}
