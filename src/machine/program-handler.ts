/**
 * A program's own exception handler, as in SPIM and MARS. It is part of its process, and reaches
 * memory as the rest of the program does, with page faults that it never sees. Only its `.ktext`
 * and `.kdata` are apart: they are not paged, and each access to them costs a cache hit.
 */
import type { Segment } from '../isa/image.js';
import { Cop0 } from '../isa/registers.js';
import { ExceptionCode } from './exceptions.js';
import type { PhysicalMemory } from './memory.js';

export const HANDLER_VECTOR = 0x80000180;

/** Status: what SPIM and MARS start with, and the bit that says an exception is being handled. */
const FIRST_STATUS = 0xff11;
const EXCEPTION_LEVEL = 2;
const CAUSE_CODE = 31 << 2;
const IN_DELAY_SLOT = 1 << 31;

interface Piece {
  readonly start: number;
  readonly end: number;
  readonly offset: number;
  readonly isCode: boolean;
}

/** One process's `.ktext`, `.kdata` and exception registers. */
export class ProgramHandler {
  readonly memory: Pick<PhysicalMemory, 'bytes' | 'halves' | 'words'>;
  /** By their numbers in coprocessor 0. */
  readonly registers = new Int32Array(32);
  private readonly pieces: Piece[] = [];

  constructor(private readonly segments: readonly Segment[]) {
    let used = 0;
    for (const { address, size, executable } of segments) {
      // Whole doubles, so that an aligned access lies in one piece.
      const start = address - (address % 8);
      const end = Math.ceil((address + size) / 8) * 8;
      const last = this.pieces.at(-1);
      const offset = last && last.end > start ? used - 8 : used;
      this.pieces.push({ start, end, offset, isCode: executable });
      used = offset + end - start;
    }
    const bytes = new Uint8Array(used);
    this.memory = {
      bytes,
      halves: new Uint16Array(bytes.buffer),
      words: new Int32Array(bytes.buffer),
    };
    segments.forEach(({ address, bytes: contents }, index) =>
      bytes.set(contents, this.pieces[index].offset + (address % 8)),
    );
    this.registers[Cop0.Status] = FIRST_STATUS;
  }

  /** For `fork`. */
  copy(): ProgramHandler {
    const copy = new ProgramHandler(this.segments);
    copy.memory.bytes.set(this.memory.bytes);
    copy.registers.set(this.registers);
    return copy;
  }

  /** Whether `.ktext` has an instruction at `address`. */
  hasCodeAt(address: number): boolean {
    const at = address >>> 0;
    return this.segments.some(
      (one) => one.executable && at >= one.address && at < one.address + one.bytes.length,
    );
  }

  /** Where `address` is in `memory`, or -1 if the access is not allowed. */
  offsetOf(address: number, isStore: boolean): number {
    const piece = this.pieceAt(address, isStore);
    return piece ? piece.offset + (address >>> 0) - piece.start : -1;
  }

  /** The aligned word around `address`, if `.ktext` or `.kdata` has it. */
  wordAt(address: number): number | undefined {
    const offset = this.offsetOf(address, false);
    return offset < 0 ? undefined : this.memory.words[offset >> 2];
  }

  /** A live view from `address` to the end of its piece, if the access is allowed. */
  bytesFrom(address: number, isStore: boolean): Uint8Array | undefined {
    const piece = this.pieceAt(address, isStore);
    return (
      piece &&
      this.memory.bytes.subarray(
        this.offsetOf(address, isStore),
        piece.offset + piece.end - piece.start,
      )
    );
  }

  /** Records an exception at `epc`, for the handler to read. */
  enter(code: number, epc: number, inDelaySlot: boolean, badAddress: number): void {
    const { registers } = this;
    const kept = registers[Cop0.Cause] & ~(CAUSE_CODE | IN_DELAY_SLOT);
    registers[Cop0.Cause] = kept | (code << 2) | (inDelaySlot ? IN_DELAY_SLOT : 0);
    registers[Cop0.EPC] = epc;
    registers[Cop0.Status] |= EXCEPTION_LEVEL;
    if (code < ExceptionCode.Sys) registers[Cop0.BadVAddr] = badAddress;
  }

  /** Ends the exception, and returns where it was. */
  leave(): number {
    this.registers[Cop0.Status] &= ~EXCEPTION_LEVEL;
    return this.registers[Cop0.EPC];
  }

  private pieceAt(address: number, isStore: boolean): Piece | undefined {
    const at = address >>> 0;
    return this.pieces.find(
      ({ start, end, isCode }) => at >= start && at < end && !(isStore && isCode),
    );
  }
}
