/** What a TLB handler can reach, and its way there: through the caches, and past the TLB. */
import type { Image } from '../isa/image.js';
import { KERNEL_DATA_START, KERNEL_TEXT_START, USER_END } from '../isa/layout.js';
import {
  CORE_MAP,
  kernelOffset,
  PAGE_DIRECTORY,
  PAGE_FAULT,
  PHYSICAL,
} from '../isa/tlb-handler.js';
import { formatCount, hex } from '../support/format.js';
import type { Access } from './exceptions.js';
import type { Machine } from './machine.js';
import { MemoryPort } from './memory-port.js';
import { REFUSED } from './mmu.js';

/** A handler's mistake. It is at the instruction that ran last, unless `at` says otherwise. */
export class Slip {
  constructor(
    readonly what: string,
    readonly at?: number,
  ) {}
}

const NOWHERE = -1;
const MAY_CHANGE = 'a handler may change only the core map and its own .kdata';

function action(address: number, access: Access): string {
  return `this ${access === 'store' ? 'stores to' : 'loads from'} ${hex(address)}`;
}

export class KernelPort extends MemoryPort {
  /** By word of `.ktext`: whether the handler has an instruction there. */
  private readonly isCode = new Uint8Array((PAGE_FAULT - KERNEL_TEXT_START) / 4);
  /** By word of `.ktext`. While it is given, a fetch is refused unless it has 1 there. */
  only: Uint8Array | undefined = undefined;
  private lastOffset = 0;
  private lastLine = NOWHERE;
  private readonly coreMapStart: number;
  /** The first frame in the word of the core map that the last instruction stored to, if it did. */
  private storedAt = NOWHERE;

  constructor(
    machine: Machine,
    private readonly image: Image,
    private readonly start: number,
    /** How many frames there are, pinned code included. */
    readonly frames: number,
  ) {
    super(machine);
    this.coreMapStart = start + kernelOffset(CORE_MAP);
    for (const { address, size } of image.lines)
      this.isCode.fill(1, kernelOffset(address) >> 2, kernelOffset(address + size + 3) >> 2);
  }

  /** The handler's instruction at an address, if it has one there. */
  codeAt(address: number): number | undefined {
    const offset = address - KERNEL_TEXT_START;
    return this.isCode[offset / 4]
      ? this.machine.memory.words[(this.start + offset) / 4]
      : undefined;
  }

  /** The word that a load from a kernel address would find, with no cost. */
  peek(address: number): number | undefined {
    const physical = address >= USER_END ? this.physical(address - (address % 4)) : NOWHERE;
    if (physical === NOWHERE) return undefined;
    this.expose(physical);
    return this.machine.memory.words[physical >> 2];
  }

  override fetch(signed: number): number {
    const { caches, clock } = this.machine;
    const offset = signed - (KERNEL_TEXT_START | 0);
    if (this.only && this.only[offset >> 2] !== 1) return REFUSED;
    const physical = this.start + offset;
    const line = physical >> caches.instructions.lineShift;
    const isAgain = line === this.lastLine && !caches.fetchesShareCache;
    clock.access += isAgain
      ? caches.instructions.usualLatency
      : caches.instructions.access(physical);
    this.lastLine = line;
    this.lastOffset = offset;
    return physical;
  }

  override forgetLine(): void {
    this.lastLine = NOWHERE;
  }

  /** The address of the last instruction that was fetched. */
  get lastFetch(): number {
    return KERNEL_TEXT_START + this.lastOffset;
  }

  override reach(signed: number, alignment: number, access: Access): number {
    const { caches, clock, cpu } = this.machine;
    const address = signed >>> 0;
    const physical = this.physical(address);
    if (physical === NOWHERE) throw new Slip(this.nothingAt(address, access));
    if (address & alignment)
      throw new Slip(`${action(address, access)}, which is not a multiple of ${alignment + 1}`);
    const frame = this.expose(physical);
    if (access === 'store') {
      if (frame === NOWHERE && !this.isOwnData(address))
        throw new Slip(`${action(address, access)}, ${this.nameOf(address)}; ${MAY_CHANGE}`);
      this.storedAt = frame;
      cpu.stores++;
    } else cpu.loads++;
    clock.access += caches.data.access(physical);
    return physical;
  }

  /** Tells of each byte of the core map that the last instruction changed. */
  reportBits(changed: (frame: number, byte: number) => void): void {
    const { storedAt } = this;
    if (storedAt === NOWHERE) return;
    this.storedAt = NOWHERE;
    for (let frame = storedAt; frame < storedAt + 4; frame++) {
      const byte = this.machine.memory.bytes[this.coreMapStart + frame];
      if (byte !== this.machine.frameBits[frame]) changed(frame, byte);
    }
  }

  /** If `physical` is in the core map, brings its word up to date and returns that word's first frame. */
  private expose(physical: number): number {
    const { coreMapStart, frames } = this;
    if (physical < coreMapStart || physical >= coreMapStart + frames) return NOWHERE;
    const first = (physical - coreMapStart) & ~3;
    for (let frame = first; frame < first + 4; frame++)
      this.machine.memory.bytes[coreMapStart + frame] = this.machine.frameBits[frame];
    return first;
  }

  private isOwnData(address: number): boolean {
    return (this.image.kernelSegments ?? []).some(
      ({ address: first, size, writable }) =>
        writable && address >= first && address < first + size,
    );
  }

  private physical(address: number): number {
    const { memory, mmu } = this.machine;
    if (address >= PHYSICAL)
      return address - PHYSICAL < memory.bytes.length ? address - PHYSICAL : NOWHERE;
    if (address < USER_END) {
      const frame = mmu.cachedFrame(address >>> mmu.pageShift, mmu.tlb.asid);
      return frame < 0 ? NOWHERE : (frame << mmu.pageShift) | (address & mmu.offsetMask);
    }
    const end = address < KERNEL_DATA_START ? PAGE_FAULT : CORE_MAP + this.frames;
    return address < end ? this.start + kernelOffset(address) : NOWHERE;
  }

  private nothingAt(address: number, access: Access): string {
    const what = action(address, access);
    if (address < USER_END) {
      const isPhysical = address < this.machine.memory.bytes.length;
      return `a TLB miss inside the handler: ${what}, a virtual address that the TLB does not have${isPhysical ? '. If it is a physical address, add PHYSICAL to it' : ''}`;
    }
    if (address >= CORE_MAP && address < PHYSICAL)
      return `${what}, past the end of the core map, which has a byte for each of ${formatCount(this.frames)} frames`;
    return `${what}, where there is no memory`;
  }

  private nameOf(address: number): string {
    if (address < USER_END) return "which is the program's";
    if (address >= PHYSICAL) return 'in a frame or a page table';
    if (address < KERNEL_DATA_START) return 'in .ktext';
    return address >>> 2 === PAGE_DIRECTORY >>> 2
      ? 'page_directory'
      : 'which .kdata does not reserve';
  }
}
