import type { KernelConfig } from '../ground/config.js';
import type { Hardware } from '../ground/hardware.js';
import type { Activity, Meter } from '../ground/meter.js';
import type { Frame } from '../records/page.js';

interface Parts {
  readonly config: Pick<KernelConfig, 'costs'>;
  readonly hardware: Pick<Hardware, 'caches' | 'memory'>;
  readonly meter: Meter;
}

/** Moves bytes for the kernel, and charges for its instructions and its time in the caches. */
export class Copier {
  constructor(private readonly parts: Parts) {}

  bytesOf(frame: Frame): Uint8Array {
    return this.parts.hardware.memory.frame(frame.number);
  }

  /** Its stores go round the caches, so the program pays for each line when it first uses it. */
  zero(frame: Frame): void {
    const { hardware, meter } = this.parts;
    const bytes = this.bytesOf(frame);
    // A frame that has never had an owner is all zeros, and takes none of the host's memory yet.
    if (frame.owner !== 0) bytes.fill(0);
    hardware.caches.invalidateFrame(frame.number);
    meter.charge('paging', 'zeroPerKiB', bytes.length / 1024);
  }

  /** Fills a frame with a copy of a page. What the caches held of the frame is gone. */
  fill(frame: Frame, bytes: Uint8Array): void {
    const target = this.bytesOf(frame);
    this.parts.hardware.caches.invalidateFrame(frame.number);
    target.set(bytes);
    this.charge('paging', target);
  }

  /** Charges for the loop that copies `bytes`, which are part of physical memory, and for reaching them. */
  charge(activity: Activity, bytes: Uint8Array): void {
    this.parts.meter.charge(activity, 'copyPerKiB', bytes.length / 1024);
    this.touch(activity, bytes);
  }

  /** Charges only for reaching them: for the other side of a copy. `.kdata` is in no cache. */
  touch(activity: Activity, bytes: Uint8Array): void {
    const { config, hardware, meter } = this.parts;
    if (config.costs.copyPerKiB === 0 || meter.isFree(activity)) return;
    if (bytes.buffer !== hardware.memory.bytes.buffer) return;
    const physical = bytes.byteOffset - hardware.memory.bytes.byteOffset;
    meter.spend(activity, hardware.caches.stream(physical, bytes.length));
  }
}
