import type { Access } from '../../machine/exceptions.js';
import type { Hardware } from '../ground/hardware.js';
import { Hook } from '../ground/hook.js';
import type { KernelTask } from '../ground/task.js';
import type { Holds } from '../records/holds.js';
import type { Frame } from '../records/page.js';
import type { Process } from '../records/process.js';
import type { Copier } from '../services/copying.js';
import { regionAllowing } from '../services/diagnosis.js';
import type { PageBits } from '../services/page-bits.js';
import type { Faults } from './fault.js';
import type { Steps } from './steps.js';

interface Parts {
  readonly hardware: Pick<Hardware, 'clock' | 'mmu'>;
  readonly holds: Holds;
  readonly bits: PageBits;
  readonly copier: Copier;
  readonly faults: Faults;
  readonly steps: Steps;
}

/** How a system call reaches user memory: a page at a time, faulting as an instruction would. */
export class UserMemory {
  /** A system call has used a page, at this address. */
  readonly onAccess = new Hook<Frame, Access, number>();
  /** The bytes from an address up, if it is in memory of the process's that is not paged. */
  unpaged: (process: Process, address: number, access: Access) => Uint8Array | undefined = () =>
    undefined;

  constructor(private readonly parts: Parts) {}

  /**
   * The bytes from `address` to the end of its page, marked used and, for a store, dirty. They are
   * good until the process next sleeps. A bad address kills the process.
   */
  *reach(process: Process, address: number, access: Access): KernelTask<Uint8Array> {
    const { bits, copier, faults, hardware, holds, steps } = this.parts;
    const unpaged = this.unpaged(process, address, access);
    if (unpaged) return unpaged;
    const fault = { process, address: address >>> 0, access };
    const region = regionAllowing(process, fault.address, access);
    const mapping = process.space.touch(fault.address, region);
    if (mapping.allows(access)) {
      bits.grant(mapping, region, access);
    } else {
      process.stopwatch.start(hardware.clock.now);
      const kind = yield* faults.supply(fault, mapping, region);
      const before = mapping.entry;
      bits.grant(mapping, region, access);
      yield steps.mapped(process, mapping, before);
      yield faults.count(fault, kind);
      holds.release(process);
    }
    this.onAccess.call(mapping.frame, access, fault.address);
    return copier.bytesOf(mapping.frame).subarray(address & hardware.mmu.offsetMask);
  }

  /** Copies up to `length` bytes from user memory, stopping at the end of the page. */
  *readPage(process: Process, address: number, length: number): KernelTask<Uint8Array> {
    return this.copyOut((yield* this.reach(process, address, 'load')).subarray(0, length));
  }

  *write(process: Process, address: number, bytes: Uint8Array): KernelTask {
    for (let done = 0; done < bytes.length;) {
      const rest = yield* this.reach(process, address + done, 'store');
      const target = rest.subarray(0, bytes.length - done);
      target.set(bytes.subarray(done, (done += target.length)));
      this.parts.copier.charge('systemCalls', target);
    }
  }

  /** Hands a zero-terminated string to `take` a page at a time, for as long as it returns true. */
  *scanString(process: Process, address: number, take: (piece: Uint8Array) => boolean): KernelTask {
    for (;;) {
      const rest = yield* this.reach(process, address, 'load');
      const end = rest.indexOf(0);
      const piece = this.copyOut(rest.subarray(0, end < 0 ? rest.length : end));
      if (!take(piece) || end >= 0) return;
      address += piece.length;
    }
  }

  /** A zero-terminated string, cut at `limit` bytes. */
  *readString(process: Process, address: number, limit: number): KernelTask<string> {
    const bytes: number[] = [];
    const take = (piece: Uint8Array): boolean =>
      bytes.push(...piece.subarray(0, limit - bytes.length)) < limit;
    yield* this.scanString(process, address, take);
    return new TextDecoder().decode(Uint8Array.from(bytes));
  }

  private copyOut(source: Uint8Array): Uint8Array {
    this.parts.copier.charge('systemCalls', source);
    return source.slice();
  }
}
