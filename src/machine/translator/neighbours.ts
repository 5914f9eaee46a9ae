/**
 * A function saves and restores its registers in a row, so most accesses to the stack fall in the
 * same cache line as the one before. This finds those that may, and then need almost no checking.
 */
import { Reg } from '../../isa/registers.js';
import type { MemoryAccess } from './meaning.js';

/** The opcodes whose `rd` is a register. */
const WITH_RD = [0x00, 0x1c, 0x1f];

/** Follows one block, an instruction at a time. */
export class Neighbours {
  private last: MemoryAccess | undefined = undefined;
  private codePage = 0;

  constructor(
    private readonly pageShift: number,
    private readonly lineShift: number,
  ) {}

  /** How far an access at `pc` is from the one before, if that one vouches for its line. */
  distance(access: MemoryAccess, pc: number): number | undefined {
    const { last, codePage } = this;
    this.last = access;
    this.codePage = pc >>> this.pageShift;
    // A fetch from another page may have pushed the stack's out of the TLB.
    if (access.onStack === undefined || last?.onStack === undefined || codePage !== this.codePage)
      return undefined;
    const distance = access.onStack - last.onStack;
    const isAligned = ((distance | ~last.alignment) & access.alignment) === 0;
    const isAllowed = access.kind === 'load' || last.kind === 'store';
    const isNear = 4 * Math.abs(distance) <= 2 ** this.lineShift;
    return isAligned && isAllowed && isNear ? distance : undefined;
  }

  /** After any instruction, which may have changed `$sp`. */
  passed(word: number): void {
    const namesIt = (shift: number): boolean => ((word >>> shift) & 31) === Reg.sp;
    if (namesIt(16) || (namesIt(11) && WITH_RD.includes(word >>> 26))) this.forget();
  }

  forget(): void {
    this.last = undefined;
  }
}
