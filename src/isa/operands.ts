/**
 * The kinds of operand, and where each lies in an instruction's word.
 *
 *   31    26 25  21 20  16 15  11 10    6 5     0
 *  | opcode |  rs  |  rt  |  rd  | shift | funct |
 *  | opcode |  rs  |  rt  |      immediate       |
 *  | opcode |           jump target              |
 *  | opcode |format|  ft  |  fs  |  fd   | funct |
 */
export interface Field {
  readonly shift: number;
  readonly mask: number;
}

const at = (shift: number, mask = 31): Field => ({ shift, mask });

export const FIELDS = {
  rs: at(21),
  rt: at(16),
  rd: at(11),
  shift: at(6),
  signed: at(0, 0xffff),
  unsigned: at(0, 0xffff),
  branch: at(0, 0xffff),
  jump: at(0, 0x3ffffff),
  /** `offset(rs)` and `rt(rs)`. The field is the part before the parentheses. */
  memory: at(0, 0xffff),
  indexed: at(16),
  /** The widths of a bit field. `ext` stores its width less 1, and `ins` its highest bit. */
  extracted: at(11),
  inserted: at(11),
  /** What `pref` and `prefx` expect to do with the data. */
  hint: at(16),
  indexedHint: at(11),
  /** A register of coprocessor 0, a control register of coprocessor 1, or one of `rdhwr`'s. */
  control: at(11),

  /** Floating-point registers. A double is in an even one and the next. */
  fr: at(21),
  ft: at(16),
  fs: at(11),
  fd: at(6),
  dr: at(21, 30),
  dt: at(16, 30),
  ds: at(11, 30),
  dd: at(6, 30),
  /** One of the eight condition flags. */
  testedFlag: at(18, 7),
  setFlag: at(8, 7),
} as const;

export type Operand = keyof typeof FIELDS;

/** The fields that `operands` fill, in written order. An address ends with its base register. */
export function fieldsOf(operands: readonly Operand[]): Field[] {
  return operands.flatMap((operand) =>
    operand === 'memory' || operand === 'indexed' ? [FIELDS[operand], FIELDS.rs] : FIELDS[operand],
  );
}

export function fieldValue(word: number, { shift, mask }: Field): number {
  return (word >>> shift) & mask;
}

/** The fields in which `syscall`, `sync`, `break` and the register traps may carry a code. */
export function codeFields(mnemonic: string): Field[] {
  if (mnemonic === 'syscall') return [at(6, 0xfffff)];
  if (mnemonic === 'sync') return [FIELDS.shift];
  if (mnemonic === 'break') return [at(16, 0x3ff), at(6, 0x3ff)];
  return /^t(eq|ne|geu?|ltu?)$/.test(mnemonic) ? [at(6, 0x3ff)] : [];
}
