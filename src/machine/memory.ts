/**
 * Physical memory, little-endian like every host that runs JavaScript. The host commits the buffer
 * a page at a time, so memory that is never touched costs nothing.
 */
export class PhysicalMemory {
  readonly bytes: Uint8Array;
  readonly halves: Uint16Array;
  readonly words: Int32Array;

  constructor(
    size: number,
    readonly pageSize: number,
  ) {
    const buffer = new ArrayBuffer(size);
    this.bytes = new Uint8Array(buffer);
    this.halves = new Uint16Array(buffer);
    this.words = new Int32Array(buffer);
  }

  /** A live view of one frame. */
  frame(number: number): Uint8Array {
    return this.bytes.subarray(number * this.pageSize, (number + 1) * this.pageSize);
  }
}
