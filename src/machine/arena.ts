import type { MachineConfig } from './config.js';

const WASM_PAGE = 65536;
const ALIGNMENT = 64;
/** The registers are at 0, and physical memory starts here, above the largest page. */
export const MEMORY_START = 65536;
/** What the translator may take for its tables, at the block's far end. */
const SCRATCH_BYTES = 80 * 2 ** 20;

interface ArrayKind<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBuffer, offset: number, length: number): T;
}

/** Clearing commits a block's pages, so a larger one is not worth keeping. */
const MOST_CLEARED = 160 * 2 ** 20;

/** A run, its rehearsal and its run with free paging may each have a block. */
const MOST_SPARE = 3;

const spares: { readonly memory: WebAssembly.Memory; readonly used: number }[] = [];

/** A block that was released, cleared, if one is large enough. */
function takeSpare(size: number): WebAssembly.Memory | undefined {
  const index = spares.findIndex(({ memory }) => memory.buffer.byteLength >= size);
  if (index < 0) return undefined;
  const [{ memory, used }] = spares.splice(index, 1);
  new Uint8Array(memory.buffer, 0, used).fill(0);
  return memory;
}

/**
 * Where the machine's arrays come from. The host commits them a page at a time, so what is never
 * touched costs nothing.
 *
 * Tuned: translated code is WebAssembly, which can reach only one block of memory. So the arrays
 * that it shares with the rest of the machine are all cut from that block.
 */
export class Arena {
  /** Undefined if the host cannot provide it. Then each array stands alone. */
  readonly memory: WebAssembly.Memory | undefined = undefined;
  private used = 0;
  private scratchUsed = 0;
  private isReleased = false;

  constructor(size = 0) {
    try {
      if (size > 0)
        this.memory =
          takeSpare(size) ?? new WebAssembly.Memory({ initial: Math.ceil(size / WASM_PAGE) });
    } catch {
      // There is no WebAssembly, or too little address space. The interpreter needs neither.
    }
  }

  /** A new array of zeros, no lower than `lowest`. */
  take<T>(kind: ArrayKind<T>, length: number, lowest = 0): T {
    if (!this.memory) return new kind(length);
    this.used = Math.max(this.used, lowest);
    const array = new kind(this.memory.buffer, this.used, length);
    this.used += Math.ceil((length * kind.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
    return array;
  }

  /** An array that may hold anything at first. It is never cleared, so it can be large. */
  takeScratch(length: number): Int32Array {
    if (!this.memory) return new Int32Array(length);
    const { buffer } = this.memory;
    this.scratchUsed += 4 * length;
    return new Int32Array(buffer, buffer.byteLength - this.scratchUsed, length);
  }

  /**
   * Offers the block to the next arena. No array of this one may be used again.
   *
   * Tuned: V8 answers each new block with a full collection, which takes longer than a small run.
   */
  release(): void {
    const { memory, used, isReleased } = this;
    this.isReleased = true;
    if (!memory || isReleased || used > MOST_CLEARED) return;
    if (spares.push({ memory, used }) > MOST_SPARE) spares.shift();
  }
}

/** Enough bytes for all of a machine's arrays. */
export function arenaSize({ memorySize, pageSize, caches, tlb }: MachineConfig): number {
  const { l1i, l1d, l2, l3, lineSize } = caches;
  const cached = l1i.size + l1d.size + l2.size + l3.size;
  const cacheBytes = (5 * (MEMORY_START + memorySize) + 8 * cached) / lineSize;
  const tlbBytes = 12 * (2 ** 32 / pageSize) + 32 * (tlb.entries + tlb.l2Entries);
  // Whoever reads a log of references has a word for each page and each frame, and some lists.
  const readerBytes = 4 * ((2 ** 32 + memorySize) / pageSize) + 2 ** 21;
  // Each frame has a byte of bits, and every array is rounded up.
  const rest = memorySize / pageSize + WASM_PAGE;
  return MEMORY_START + memorySize + cacheBytes + tlbBytes + readerBytes + SCRATCH_BYTES + rest;
}
