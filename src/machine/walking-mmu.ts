import { type Access, ExceptionCode } from './exceptions.js';
import { Mmu, type MmuWiring, REFUSED } from './mmu.js';
import { directoryEntryAddress, frameOf, Pte, tableEntryAddress } from './page-table-format.js';
import { SecondLevelTlb } from './second-level-tlb.js';
import { TlbFlag } from './tlb.js';

/**
 * Why the walker ran, and what came of it: `second-level` and `walk` fill the TLB after a miss,
 * `set-dirty` follows a hit on a clean entry, and `fault` found nothing that allows the access.
 */
export type WalkOutcome = 'second-level' | 'walk' | 'set-dirty' | 'fault';

export type WalkObserver = (
  address: number,
  access: Access,
  outcome: WalkOutcome,
  entry: number,
  cycles: number,
) => void;

/** An MMU that walks the page table itself, as x86 does, behind two levels of TLB. */
export class WalkingMmu extends Mmu {
  onWalk: WalkObserver | undefined = undefined;
  private directory = 0;
  readonly second: SecondLevelTlb | undefined;
  /** The last entry that a walk read, and what the walk is to be reported as. */
  private entry = 0;
  private outcome: WalkOutcome = 'walk';

  /** Without `keepsBits`, the walker never writes an accessed or a dirty bit. */
  constructor(
    wiring: MmuWiring,
    readonly keepsBits: boolean,
  ) {
    super(wiring);
    const { l2Entries, l2Ways } = wiring.config.tlb;
    this.second = l2Entries > 0 ? new SecondLevelTlb(l2Entries, l2Ways, wiring.arena) : undefined;
  }

  override get reportsMisses(): boolean {
    return this.onWalk !== undefined;
  }

  activate(asid: number, directory: number): void {
    this.directory = directory;
    this.tlb.select(asid);
  }

  drop(page: number, asid: number): void {
    const slot = this.tlb.find(page, asid);
    if (slot >= 0) this.tlb.clear(slot);
    this.second?.drop(page, asid);
  }

  override dropAddressSpace(asid: number): void {
    super.dropAddressSpace(asid);
    this.second?.dropAddressSpace(asid);
  }

  override cachedFrame(page: number, asid: number): number {
    const frame = super.cachedFrame(page, asid);
    const entry = this.second?.find(page, asid);
    return frame < 0 && entry ? frameOf(entry) : frame;
  }

  protected resolve(address: number, access: Access): number {
    const { tlb } = this;
    const { clock, exception } = this.wiring;
    let slot = tlb.find(address >>> this.pageShift, tlb.asid);
    if (slot >= 0) {
      tlb.hit(slot);
      if (access !== 'store' || tlb.flags[slot] & TlbFlag.dirty) return slot;
      if (!(tlb.flags[slot] & TlbFlag.writable)) {
        exception.raiseAt(ExceptionCode.Mod, address, access);
        return REFUSED;
      }
    }
    const start = clock.translation;
    slot = slot < 0 ? this.fill(address, access) : this.setDirty(address, slot);
    const outcome = slot === REFUSED ? 'fault' : this.outcome;
    this.onWalk?.(address, access, outcome, this.entry, clock.translation - start);
    return slot;
  }

  /** A first-level miss: ask the second level, then the table. */
  private fill(address: number, access: Access): number {
    const { tlb, second } = this;
    const page = address >>> this.pageShift;
    this.misses++;
    this.outcome = 'second-level';
    this.entry = 0;
    if (second) {
      this.wiring.clock.translation += tlb.config.l2Latency;
      this.entry = second.find(page, tlb.asid);
      if (this.entry !== 0) this.secondLevelHits++;
    }
    if (this.entry === 0 || (access === 'store' && !(this.flagsOf(this.entry) & TlbFlag.dirty))) {
      if (!this.walk(address, access)) return REFUSED;
    }
    return tlb.insert(page, tlb.asid, frameOf(this.entry), this.flagsOf(this.entry));
  }

  /** A store through an entry that a load brought in: the table must learn of it too. */
  private setDirty(address: number, slot: number): number {
    const { tlb } = this;
    if (!this.walk(address, 'store')) return REFUSED;
    this.outcome = 'set-dirty';
    tlb.write(slot, tlb.pages[slot], tlb.asid, frameOf(this.entry), this.flagsOf(this.entry));
    return slot;
  }

  /** Reads the table into `entry`. Raises a page fault, and sets no bit, if it forbids the access. */
  private walk(address: number, access: Access): boolean {
    const { exception, memory } = this.wiring;
    const store = access === 'store';
    const table = this.loadTableWord(directoryEntryAddress(this.directory, address));
    const location = tableEntryAddress(table, address, this.pageShift);
    this.entry = table & Pte.present ? this.loadTableWord(location) : 0;
    this.outcome = 'walk';
    if (!(this.entry & Pte.present)) {
      exception.raiseAt(store ? ExceptionCode.TLBS : ExceptionCode.TLBL, address, access);
      return false;
    }
    if (store && !(this.entry & Pte.writable)) {
      exception.raiseAt(ExceptionCode.Mod, address, access);
      return false;
    }
    if (this.keepsBits) {
      this.entry |= store ? Pte.accessed | Pte.dirty : Pte.accessed;
      memory.words[location >> 2] = this.entry;
    }
    this.second?.put(address >>> this.pageShift, this.tlb.asid, this.entry);
    return true;
  }

  private flagsOf(entry: number): number {
    if (!(entry & Pte.writable)) return TlbFlag.valid;
    const dirty = !this.keepsBits || entry & Pte.dirty;
    return TlbFlag.valid | TlbFlag.writable | (dirty ? TlbFlag.dirty : 0);
  }
}
