import type { Access } from '../../machine/exceptions.js';
import { FRAME_SHIFT, Pte } from '../../machine/page-table-format.js';
import type { Tracking } from './tracking/tracking.js';
import { type Frame, type Mapping, NONE, type Page } from '../records/page.js';
import { Hook } from '../ground/hook.js';
import { isCopyOnWrite, type Region } from '../records/region.js';

const NO_MAPPINGS: readonly Mapping[] = [];

/**
 * Entries, use bits and dirty bits, for frames that any number of processes may map. This is the
 * only caller of the tracking scheme, so the rest of the pager is the same on every MMU.
 */
export class PageBits {
  /** A use of a page has come to light: one about to be made, if the second argument says so. */
  readonly onUse = new Hook<Mapping, boolean>();
  /** A mapping has been given its page's frame, or has lost it. */
  readonly onMapped = new Hook<Mapping, 1 | -1>();
  useBitsCleared = 0;

  constructor(readonly tracking: Tracking) {}

  /** Enters a resident page in its table, with the permission that `region` now gives. */
  map(mapping: Mapping, region: Region): void {
    if (mapping.mapped) this.collect(mapping);
    else this.count(mapping, 1);
    mapping.writable = region.writable && !isCopyOnWrite(mapping, region);
    mapping.mapped = true;
    this.tracking.map(mapping);
  }

  /** Lets through an access that trapped, or that the kernel makes for the process, and records it. */
  grant(mapping: Mapping, region: Region, access: Access): void {
    if (!mapping.allows(access)) this.map(mapping, region);
    this.tracking.touch(mapping, access);
    this.onUse.call(mapping, true);
  }

  /** Makes a page unreachable through one mapping. Its bits survive in the core map. */
  unmap(mapping: Mapping): void {
    if (!mapping.mapped) return;
    this.collect(mapping);
    this.tracking.unmap(mapping);
    mapping.mapped = false;
    this.count(mapping, -1);
  }

  unmapAll(page: Page): void {
    for (const mapping of page.mappings) this.unmap(mapping);
    for (const heirs of page.heirs) heirs.mapped = false;
  }

  /** Keeps a swapped-out page's slot in its entry. */
  recordSlot(mapping: Mapping): void {
    const { slot } = mapping.page;
    mapping.entry = slot === NONE ? 0 : (slot << FRAME_SHIFT) | Pte.swapped;
  }

  isUsed(frame: Frame): boolean {
    return frame.sampled || this.usedSinceSample(frame);
  }

  isDirty(frame: Frame): boolean {
    return frame.dirty || mappingsOf(frame).some((one) => one.mapped && this.tracking.isDirty(one));
  }

  clearUsed(frame: Frame): void {
    this.sampleUse(frame);
    frame.sampled = false;
  }

  /** Moves the use bit to `sampled`, so that the next use shows without the policy losing this one. */
  sampleUse(frame: Frame): void {
    if (!this.usedSinceSample(frame)) return;
    for (const mapping of mappingsOf(frame)) {
      if (!mapping.mapped) continue;
      if (this.tracking.isUsed(mapping)) this.onUse.call(mapping, false);
      this.tracking.clearUsed(mapping);
    }
    this.useBitsCleared++;
    frame.used = false;
    frame.sampled = true;
  }

  clearDirty(frame: Frame): void {
    for (const mapping of mappingsOf(frame)) {
      if (mapping.mapped) this.tracking.clearDirty(mapping);
    }
    frame.dirty = false;
  }

  private usedSinceSample(frame: Frame): boolean {
    if (frame.used) return true;
    for (const one of mappingsOf(frame)) if (one.mapped && this.tracking.isUsed(one)) return true;
    return false;
  }

  private count(mapping: Mapping, change: 1 | -1): void {
    const { space } = mapping;
    space.peakResident = Math.max(space.peakResident, (space.resident += change));
    this.onMapped.call(mapping, change);
  }

  private collect(mapping: Mapping): void {
    if (this.tracking.isDirty(mapping)) mapping.frame.dirty = true;
    if (!this.tracking.isUsed(mapping)) return;
    mapping.frame.used = true;
    this.onUse.call(mapping, false);
  }
}

function mappingsOf(frame: Frame): readonly Mapping[] {
  return frame.page?.mappings ?? NO_MAPPINGS;
}
