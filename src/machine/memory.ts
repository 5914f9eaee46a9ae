import { type Arena, MEMORY_START } from './arena.js';

/** Physical memory, little-endian like every host that runs JavaScript. */
export class PhysicalMemory {
  readonly bytes: Uint8Array;
  readonly halves: Uint16Array;
  readonly words: Int32Array;

  constructor(
    size: number,
    readonly pageSize: number,
    arena: Arena,
  ) {
    this.bytes = arena.take(Uint8Array, size, MEMORY_START);
    const { buffer, byteOffset } = this.bytes;
    this.halves = new Uint16Array(buffer, byteOffset, size / 2);
    this.words = new Int32Array(buffer, byteOffset, size / 4);
  }

  /** A live view of one frame. */
  frame(number: number): Uint8Array {
    return this.bytes.subarray(number * this.pageSize, (number + 1) * this.pageSize);
  }

  isZero(frame: number): boolean {
    const end = ((frame + 1) * this.pageSize) / 4;
    for (let word = end - this.pageSize / 4; word < end; word++)
      if (this.words[word] !== 0) return false;
    return true;
  }
}
