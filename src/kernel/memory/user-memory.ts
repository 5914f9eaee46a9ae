/** How a system call reaches user memory: a page at a time, faulting as an instruction would. */
import type { Access } from '../../machine/exceptions.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process/process.js';
import type { KernelTask } from '../ground/task.js';
import { chargeCopy } from './copying.js';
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
  const fault = { process, address: address >>> 0, access };
  const region = regionFor(fault);
  const mapping = process.space.touch(fault.address, region);
  if (allows(mapping, access)) {
    kernel.bits.touch(mapping, access);
  } else {
    process.stopwatch.start(hardware.clock.now);
    const kind = yield* supplyPage(kernel, fault, mapping, region);
    yield grant(kernel, mapping, region, access);
    yield finish(kernel, fault, kind);
    kernel.holds.release(process);
  }
  kernel.references.byKernel(mapping.frame, access, fault.address);
  return hardware.memory.frame(mapping.frame.number).subarray(address & (config.pageSize - 1));
}

function copyOut(kernel: Kernel, source: Uint8Array): Uint8Array {
  chargeCopy(kernel, 'systemCalls', source);
  return source.slice();
}

function copyIn(kernel: Kernel, target: Uint8Array, bytes: Uint8Array): void {
  target.set(bytes);
  chargeCopy(kernel, 'systemCalls', target.subarray(0, bytes.length));
}

/** Copies up to `length` bytes from user memory, stopping at the end of the page. */
export function* readUserPage(
  kernel: Kernel,
  process: Process,
  address: number,
  length: number,
): KernelTask<Uint8Array> {
  return copyOut(kernel, (yield* reachUser(kernel, process, address, 'load')).subarray(0, length));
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
    copyIn(kernel, target, piece);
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
    const piece = copyOut(kernel, rest.subarray(0, end < 0 ? rest.length : end));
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
