/** What a handler may put in the TLB and the core map. The page table is the truth. */
import { FRAME_DIRTY, FRAME_USED } from '../../../isa/tlb-handler.js';
import type { Supervisor } from '../../../machine/kernel-mode.js';
import { Slip } from '../../../machine/kernel-port.js';
import { frameOf, Pte } from '../../../machine/page-table-format.js';
import { EntryLo, type SoftwareMmu } from '../../../machine/software-mmu.js';
import { hex } from '../../../support/format.js';
import type { AddressSpace } from '../../records/address-space.js';
import type { CoreMap } from '../../records/core-map.js';
import type { Frame } from '../../records/page.js';

/** Watches one trap at a time. */
export class Rules implements Supervisor {
  /** The entries written: by page's address, the instruction that wrote it. */
  readonly written = new Map<number, number>();
  /** By frame: whether it was dirty before the trap, and the last instruction that changed its byte. */
  private readonly marked = new Map<number, { readonly wasDirty: boolean; readonly at: number }>();
  private space!: AddressSpace;

  constructor(
    private readonly mmu: SoftwareMmu,
    private readonly coreMap: CoreMap,
    /** The handler's instruction that is running. */
    private readonly here: () => number,
  ) {}

  begin(space: AddressSpace): void {
    this.space = space;
    this.written.clear();
    if (this.marked.size > 0) this.marked.clear();
  }

  allowEntry(entryHi: number, entryLo: number): void {
    const { space, mmu } = this;
    const address = entryHi & ~mmu.offsetMask;
    const asid = mmu.asidIn(entryHi);
    if (asid !== space.asid) {
      throw new Slip(
        `wrong address space: EntryHi, ${hex(entryHi)}, has the id ${asid}, and process ${space.pid} has ${space.asid}. The trap fills EntryHi, so leave its id alone`,
      );
    }
    if (entryLo & EntryLo.global) {
      throw new Slip(
        `wrong address space: EntryLo, ${hex(entryLo)}, has G (0x100) set, so the entry would serve every process`,
      );
    }
    this.written.set(address, this.here());
    if (!(entryLo & EntryLo.valid)) return;
    const entry = space.table.entry(address);
    const maps = (): string =>
      `wrong frame: this maps page ${hex(address)} to frame ${frameOf(entryLo)}`;
    if (!(entry & Pte.present)) {
      throw new Slip(
        `${maps()}, but the page is not present: its entry is ${hex(entry)}. Hand such a miss to page_fault`,
      );
    }
    if (frameOf(entryLo) !== frameOf(entry))
      throw new Slip(`${maps()}, but the page table has it in frame ${frameOf(entry)}`);
    if (entryLo & EntryLo.dirty && !(entry & Pte.writable)) {
      const kind = space.regionAt(address)?.writable ? 'copy-on-write' : 'read-only';
      throw new Slip(
        `this allows a write to page ${hex(address)}, which is ${kind}. Set D only if the table's entry is writable, and hand a store to any other page to page_fault`,
      );
    }
  }

  setBits(number: number, byte: number): void {
    const { coreMap, space, marked } = this;
    const frame = coreMap.frame(number) as Frame | undefined;
    if (!frame?.page?.mappings.some((mapping) => mapping.mapped && mapping.space === space)) {
      throw new Slip(
        `wrong frame: this changes the core map's byte for frame ${number}, which holds no page of process ${space.pid}. The core map has one byte for each frame, so use lbu and sb`,
      );
    }
    if (byte & ~(FRAME_USED | FRAME_DIRTY)) {
      throw new Slip(
        `this stores ${hex(byte, 2)} in the core map's byte for frame ${number}, which has only FRAME_USED (1) and FRAME_DIRTY (2)`,
      );
    }
    marked.set(number, { wasDirty: marked.get(number)?.wasDirty ?? frame.dirty, at: this.here() });
    frame.used = (byte & FRAME_USED) !== 0;
    frame.dirty = (byte & FRAME_DIRTY) !== 0;
  }

  /** As the handler ends. The pager never writes back code, or a file's page that is read-only here. */
  settleBits(): void {
    for (const [number, { wasDirty, at }] of this.marked) {
      const frame = this.coreMap.frame(number);
      const { mappings, store } = frame.occupant;
      if (wasDirty && !frame.dirty) {
        throw new Slip(
          `lost write: this clears the dirty bit of frame ${number}, whose page has not been written out. Load the byte, OR a bit into it, and store it`,
          at,
        );
      }
      if (store && !wasDirty && !mappings.some(({ writable }) => writable)) frame.dirty = false;
    }
  }

  /** As the handler ends: an entry that lets accesses through which the core map will not hear of. */
  *forgottenBits(): Generator<[bit: 'dirty' | 'use', Slip]> {
    const { mmu } = this;
    for (const [address, at] of this.written) {
      const slot = mmu.slotOf(mmu.entryHiFor(address, this.space.asid));
      const entryLo = slot < 0 ? 0 : mmu.entryLoAt(slot);
      if (!(entryLo & EntryLo.valid)) continue;
      const { used, dirty } = this.coreMap.frame(frameOf(entryLo));
      if (entryLo & EntryLo.dirty && !dirty) {
        const what = `forgotten dirty bit: this makes page ${hex(address)} writable, and leaves frame ${frameOf(entryLo)} clean in the core map. A store will not trap, and will be a lost write when the page is evicted`;
        yield ['dirty', new Slip(what, at)];
      }
      if (!used) {
        const what = `forgotten use bit: this lets page ${hex(address)} be used, and leaves frame ${frameOf(entryLo)} unused in the core map. The policy will take it for a page that nobody wants`;
        yield ['use', new Slip(what, at)];
      }
    }
  }
}
