/** What every family of Linux calls shares: how a call fails, and how it passes structures. */
import type { ErrnoName, LinuxCallName } from '../../../isa/linux-calls.js';
import type { KernelTask } from '../../ground/task.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { Process } from '../../records/process.js';

/** It takes the call's arguments in C's order, as signed words. No result means 0. */
export type LinuxHandler = (
  process: Process,
  ...words: number[]
) => number | void | KernelTask<number | void>;

export type LinuxFamily<Names extends LinuxCallName> = Readonly<Record<Names, LinuxHandler>>;

/** Thrown to end a call with an `errno`. */
export class Failure {
  constructor(readonly errno: ErrnoName) {}
}

export function fail(errno: ErrnoName): never {
  throw new Failure(errno);
}

/** A structure of 32-bit fields. */
export function struct(...fields: number[]): Uint8Array {
  return new Uint8Array(Int32Array.from(fields).buffer);
}

/** A 64-bit field, as two of 32 bits. */
export function wide(value: number): [number, number] {
  return [value % 2 ** 32, Math.floor(value / 2 ** 32)];
}

export function joined(low: number, high: number): number {
  return high * 2 ** 32 + (low >>> 0);
}

export function zeros(count: number): number[] {
  return new Array<number>(count).fill(0);
}

export function cString(text: string): Uint8Array {
  return new TextEncoder().encode(`${text}\0`);
}

export function* readBytes(
  userMemory: UserMemory,
  process: Process,
  address: number,
  length: number,
): KernelTask<Uint8Array> {
  const bytes = new Uint8Array(length);
  for (let done = 0; done < length;) {
    const piece = yield* userMemory.readPage(process, address + done, length - done);
    bytes.set(piece, done);
    done += piece.length;
  }
  return bytes;
}

export function* readStruct(
  userMemory: UserMemory,
  process: Process,
  address: number,
  fields: number,
): KernelTask<Int32Array> {
  return new Int32Array((yield* readBytes(userMemory, process, address, 4 * fields)).buffer);
}

/** Something that Linux keeps for each process, beside the kernel's own record of it. */
export class PerProcess<State> {
  private readonly states = new WeakMap<Process, State>();

  constructor(private readonly create: () => State) {}

  of(process: Process): State {
    return this.states.get(process) ?? this.set(process, this.create());
  }

  set(process: Process, state: State): State {
    this.states.set(process, state);
    return state;
  }
}
