/** How a system call reaches user memory: a page at a time, faulting as an instruction would. */
import type { Access } from '../../machine/exceptions.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process/process.js';
import type { KernelTask } from '../ground/task.js';
import { allows, finish, grant, regionFor, supplyPage } from './fault.js';

/**
 * The bytes from `address` to the end of its page, marked used and, for a store, dirty. They are
 * good until the process next sleeps. A bad address kills the process.
 */
export function* reachUser(
  kernel: Kernel,
  process: Process,
  address: number,
  access: Access,
): KernelTask<Uint8Array> {
  const { hardware, config } = kernel;
  const fault = { process, address: address >>> 0, access, started: hardware.clock.now };
  const region = regionFor(fault);
  const mapping = process.space.touch(fault.address, region);
  if (allows(mapping, access)) {
    kernel.bits.touch(mapping, access);
  } else {
    const kind = yield* supplyPage(kernel, fault, mapping, region);
    yield grant(kernel, mapping, region, access);
    yield finish(kernel, fault, kind);
    kernel.holds.release(process);
  }
  kernel.references.byKernel(mapping.frame, access, fault.address);
  return hardware.memory.frame(mapping.frame.number).subarray(address & (config.pageSize - 1));
}

function chargeCopy({ stats, config }: Kernel, bytes: number): void {
  stats.charge('systemCalls', Math.ceil((bytes * config.costs.copyPerKiB) / 1024));
}

/** Copies up to `length` bytes from user memory, stopping at the end of the page. */
export function* readUserPage(
  kernel: Kernel,
  process: Process,
  address: number,
  length: number,
): KernelTask<Uint8Array> {
  const bytes = (yield* reachUser(kernel, process, address, 'load')).slice(0, length);
  chargeCopy(kernel, bytes.length);
  return bytes;
}

export function* writeUser(
  kernel: Kernel,
  process: Process,
  address: number,
  bytes: Uint8Array,
): KernelTask {
  for (let done = 0; done < bytes.length;) {
    const target = yield* reachUser(kernel, process, address + done, 'store');
    const piece = bytes.subarray(done, done + target.length);
    target.set(piece);
    chargeCopy(kernel, piece.length);
    done += piece.length;
  }
}

/** Hands a zero-terminated string to `take` a page at a time, for as long as it returns true. */
export function* scanUserString(
  kernel: Kernel,
  process: Process,
  address: number,
  take: (piece: Uint8Array) => boolean,
): KernelTask {
  for (;;) {
    const rest = yield* reachUser(kernel, process, address, 'load');
    const end = rest.indexOf(0);
    const piece = rest.slice(0, end < 0 ? rest.length : end);
    chargeCopy(kernel, piece.length);
    if (!take(piece) || end >= 0) return;
    address += piece.length;
  }
}

/** A zero-terminated string, cut at `limit` bytes. */
export function* readUserString(
  kernel: Kernel,
  process: Process,
  address: number,
  limit: number,
): KernelTask<string> {
  const bytes: number[] = [];
  yield* scanUserString(
    kernel,
    process,
    address,
    (piece) => bytes.push(...piece.subarray(0, limit - bytes.length)) < limit,
  );
  return new TextDecoder().decode(Uint8Array.from(bytes));
}
