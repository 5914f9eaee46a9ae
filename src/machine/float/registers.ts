/** The floating-point registers as numbers, for the kernel and the debuggers. */
import { F0 } from '../cpu.js';

/** A live view of `$f0` to `$f31`, in a process's registers or the CPU's. */
export function singlesOf({ buffer, byteOffset }: Int32Array): Float32Array {
  return new Float32Array(buffer, byteOffset + 4 * F0, 32);
}

/** A live view in which element 6 is `$f12` with `$f13`. */
export function doublesOf({ buffer, byteOffset }: Int32Array): Float64Array {
  return new Float64Array(buffer, byteOffset + 4 * F0, 16);
}
