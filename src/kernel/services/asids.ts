import { ASID_COUNT } from '../../machine/tlb.js';
import type { AddressSpace } from '../records/address-space.js';
import { NONE } from '../records/page.js';
import type { Mmu } from '../../machine/mmu.js';

/**
 * Address space ids, which let TLB entries outlive a context switch. When they run out, one is
 * taken from another process and its entries are flushed. With `useAsids` off there is only one,
 * so every switch flushes the TLB.
 */
export class Asids {
  recycled = 0;
  private readonly owners: (AddressSpace | undefined)[];
  private nextToTake = 0;

  constructor(
    private readonly mmu: Mmu,
    useAsids: boolean,
  ) {
    this.owners = Array.from({ length: useAsids ? ASID_COUNT : 1 });
  }

  /** Points the MMU at an address space. */
  activate(space: AddressSpace): void {
    if (space.asid === NONE) {
      const free = this.owners.indexOf(undefined);
      space.asid = free >= 0 ? free : this.recycle();
      this.owners[space.asid] = space;
    }
    this.mmu.activate(space.asid, space.table.directory);
  }

  release(space: AddressSpace | undefined): void {
    if (!space || space.asid === NONE) return;
    this.mmu.dropAddressSpace(space.asid);
    this.owners[space.asid] = undefined;
    space.asid = NONE;
  }

  private recycle(): number {
    const asid = this.nextToTake;
    this.nextToTake = (asid + 1) % this.owners.length;
    this.release(this.owners[asid]);
    this.recycled++;
    return asid;
  }
}
