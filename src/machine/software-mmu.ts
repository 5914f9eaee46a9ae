import { type Access, ExceptionCode } from './exceptions.js';
import { Mmu, REFUSED } from './mmu.js';
import { FRAME_SHIFT, frameOf } from './page-table-format.js';
import { ASID_COUNT, TlbFlag } from './tlb.js';

/**
 *            31           12 11     6 5     0
 *  EntryHi  |  page number  |   id   |   0   |
 *
 *            31           12  11  10  9   8  7   0
 *  EntryLo  | frame number  | N | D | V | G |  0  |
 *
 * D, "dirty", is really write permission. N is unused here. A page smaller than 4 KiB needs bits
 * 11:10 for its number, and the id then moves down to 5:0.
 */
export const EntryLo = { global: 1 << 8, valid: 1 << 9, dirty: 1 << 10 } as const;

const WRITE = TlbFlag.writable | TlbFlag.dirty;

function flagsOf(entryLo: number): number {
  return (
    (entryLo & EntryLo.valid ? TlbFlag.valid : 0) |
    (entryLo & EntryLo.dirty ? WRITE : 0) |
    (entryLo & EntryLo.global ? TlbFlag.global : 0)
  );
}

/** The R3000's MMU: a TLB and its registers. It never reads a page table; every miss traps. */
export class SoftwareMmu extends Mmu {
  entryHi = 0;
  entryLo = 0;
  /** The slot for `read` and `writeIndexed`; negative after a probe that found nothing. */
  index = 0;
  /** The kernel's pointer to the current page directory, like the R3000's Context register. */
  context = 0;
  private readonly asidShift = this.pageShift < FRAME_SHIFT ? 0 : 6;

  /** The slot that `writeRandom` will take. It is never a wired one. */
  get random(): number {
    return this.tlb.victim;
  }

  /** The EntryHi value for an address in an address space. */
  entryHiFor(address: number, asid: number): number {
    return (address & ~this.offsetMask) | (asid << this.asidShift);
  }

  asidIn(entryHi: number): number {
    return (entryHi >>> this.asidShift) & (ASID_COUNT - 1);
  }

  /** The slot that matches an EntryHi value, or -1. */
  slotOf(entryHi: number): number {
    return this.tlb.find(entryHi >>> this.pageShift, this.asidIn(entryHi));
  }

  /** A slot as an EntryHi value. An empty one has a kernel address. */
  entryHiAt(slot: number): number {
    return this.entryHiFor(this.tlb.pages[slot] << this.pageShift, this.tlb.asids[slot]);
  }

  entryLoAt(slot: number): number {
    const { frames, flags } = this.tlb;
    return (
      (frames[slot] << FRAME_SHIFT) |
      (flags[slot] & TlbFlag.writable ? EntryLo.dirty : 0) |
      (flags[slot] & TlbFlag.valid ? EntryLo.valid : 0) |
      (flags[slot] & TlbFlag.global ? EntryLo.global : 0)
    );
  }

  /** Writes a slot, or if that is undefined, slot Random. A kernel address empties it. */
  writeEntry(slot: number | undefined, entryHi: number, entryLo: number): void {
    const { tlb } = this;
    const page = entryHi >>> this.pageShift;
    const asid = this.asidIn(entryHi);
    if (entryHi < 0) tlb.clear(slot ?? this.random);
    else if (slot === undefined) tlb.insert(page, asid, frameOf(entryLo), flagsOf(entryLo));
    else tlb.write(slot, page, asid, frameOf(entryLo), flagsOf(entryLo));
  }

  /** `tlbp`: sets Index to the slot that matches EntryHi. */
  probe(): void {
    this.index = this.slotOf(this.entryHi);
  }

  /** `tlbr`: loads EntryHi and EntryLo from slot Index. */
  read(): void {
    this.entryHi = this.entryHiAt(this.index);
    this.entryLo = this.entryLoAt(this.index);
  }

  /** `tlbwi`: writes EntryHi and EntryLo to slot Index. */
  writeIndexed(): void {
    this.writeEntry(this.index, this.entryHi, this.entryLo);
  }

  /** `tlbwr`: writes EntryHi and EntryLo to slot Random. */
  writeRandom(): void {
    this.writeEntry(undefined, this.entryHi, this.entryLo);
  }

  activate(asid: number, directory: number): void {
    this.context = directory;
    this.entryHi = this.entryHiFor(0, asid);
    this.tlb.select(asid);
  }

  /** The usual sequence: probe, and overwrite a match with an address that no program can use. */
  drop(page: number, asid: number): void {
    const saved = this.entryHi;
    this.entryHi = this.entryHiFor(page << this.pageShift, asid);
    this.probe();
    this.entryHi = 1 << 31;
    if (this.index >= 0) this.writeIndexed();
    this.entryHi = saved;
  }

  protected resolve(address: number, access: Access): number {
    const { tlb } = this;
    const slot = tlb.find(address >>> this.pageShift, tlb.asid);
    const store = access === 'store';
    let code: number = store ? ExceptionCode.TLBS : ExceptionCode.TLBL;
    if (slot < 0) {
      this.misses++;
    } else if (tlb.flags[slot] & TlbFlag.valid) {
      tlb.hit(slot);
      if (!store || tlb.flags[slot] & TlbFlag.writable) return slot;
      code = ExceptionCode.Mod;
    }
    this.entryHi = this.entryHiFor(address, tlb.asid);
    this.wiring.exception.raiseAt(code, address, access, slot < 0);
    return REFUSED;
  }
}
