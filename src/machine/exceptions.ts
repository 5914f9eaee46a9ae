export type Access = 'fetch' | 'load' | 'store';

/**
 * The R3000's exception codes. A walking MMU reports its page faults with the same three that the
 * R3000 uses for its TLB: `TLBL` and `TLBS` for a page that is not present, `Mod` for a store to a
 * read-only one.
 */
export const ExceptionCode = {
  Int: 0,
  Mod: 1,
  TLBL: 2,
  TLBS: 3,
  AdEL: 4,
  AdES: 5,
  Sys: 8,
  Bp: 9,
  RI: 10,
  CpU: 11,
  Ov: 12,
  /** A conditional trap, from MIPS32. */
  Tr: 13,
  /** A floating-point exception that the program has enabled. */
  FPE: 15,
} as const;

export type ExceptionName = keyof typeof ExceptionCode;

const NAMES = new Map<number, ExceptionName>(
  Object.entries(ExceptionCode).map(([name, code]) => [code, name as ExceptionName]),
);

/** What the hardware records about the last exception. */
export class ExceptionRegisters {
  code: number = ExceptionCode.Int;
  /** EPC: where to restart. For a fault in a delay slot, that is its branch. */
  epc = 0;
  inDelaySlot = false;
  /** BadVAddr */
  badAddress = 0;
  access: Access = 'fetch';
  /** Whether it took the R3000's fast refill vector and not the general one. */
  refill = false;
  /** The instruction's word, for an exception that is not about an address. */
  instruction = 0;

  get name(): ExceptionName {
    return NAMES.get(this.code) ?? 'Int';
  }

  /** The Cause register: the branch-delay flag in bit 31, the code in 6:2. */
  get cause(): number {
    return ((this.inDelaySlot ? 1 << 31 : 0) | (this.code << 2)) >>> 0;
  }

  /** The address of the instruction that raised it. */
  get pc(): number {
    return (this.inDelaySlot ? this.epc + 4 : this.epc) >>> 0;
  }

  raise(code: number, instruction: number): void {
    this.code = code;
    this.instruction = instruction;
    this.refill = false;
  }

  raiseAt(code: number, address: number, access: Access, refill = false): void {
    this.code = code;
    this.badAddress = address >>> 0;
    this.access = access;
    this.refill = refill;
  }

  /** An unaligned address, or one that a user program may not use at all. */
  raiseAddressError(address: number, access: Access): void {
    this.raiseAt(access === 'store' ? ExceptionCode.AdES : ExceptionCode.AdEL, address, access);
  }
}
