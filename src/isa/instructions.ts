/**
 * The one table of real instructions, for encoding, decoding and disassembly.
 *
 *   31    26 25  21 20  16 15  11 10    6 5     0
 *  | opcode |  rs  |  rt  |  rd  | shift | funct |
 *  | opcode |  rs  |  rt  |      immediate       |
 *  | opcode |           jump target              |
 */

/** One for each real instruction. The interpreter has its own, numbered as the opcodes are. */
export const enum Op {
  Reserved,
  Sll,
  Srl,
  Sra,
  Sllv,
  Srlv,
  Srav,
  Jr,
  Jalr,
  Movz,
  Movn,
  Syscall,
  Break,
  Sync,
  Mfhi,
  Mthi,
  Mflo,
  Mtlo,
  Mult,
  Multu,
  Div,
  Divu,
  Add,
  Addu,
  Sub,
  Subu,
  And,
  Or,
  Xor,
  Nor,
  Slt,
  Sltu,
  Tge,
  Tgeu,
  Tlt,
  Tltu,
  Teq,
  Tne,
  Bltz,
  Bgez,
  Tgei,
  Tgeiu,
  Tlti,
  Tltiu,
  Teqi,
  Tnei,
  Bltzal,
  Bgezal,
  Madd,
  Maddu,
  Mul,
  Msub,
  Msubu,
  Clz,
  Clo,
  J,
  Jal,
  Beq,
  Bne,
  Blez,
  Bgtz,
  Addi,
  Addiu,
  Slti,
  Sltiu,
  Andi,
  Ori,
  Xori,
  Lui,
  Lb,
  Lh,
  Lwl,
  Lw,
  Lbu,
  Lhu,
  Lwr,
  Sb,
  Sh,
  Swl,
  Sw,
  Swr,
  Ll,
  Sc,
}

/** `memory` is `offset(rs)`; `signed`, `unsigned` and `branch` fill the immediate field. */
export type Operand =
  'rs' | 'rt' | 'rd' | 'shift' | 'signed' | 'unsigned' | 'memory' | 'branch' | 'jump';

/** Which field tells an instruction from the others that share its opcode. */
const GROUPS = {
  primary: { opcode: 0, shift: 26, firstKey: 0 },
  special: { opcode: 0x00, shift: 0, firstKey: 64 },
  special2: { opcode: 0x1c, shift: 0, firstKey: 128 },
  regimm: { opcode: 0x01, shift: 16, firstKey: 192 },
} as const;

export interface Instruction {
  readonly op: Op;
  readonly mnemonic: string;
  /** The instruction's word with every operand zero. */
  readonly bits: number;
  /** In the order that they are written. */
  readonly operands: readonly Operand[];
}

const OP_BY_KEY = new Uint8Array(256);

function row(
  op: Op,
  mnemonic: string,
  group: keyof typeof GROUPS,
  code: number,
  ...operands: Operand[]
): Instruction {
  const { opcode, shift, firstKey } = GROUPS[group];
  OP_BY_KEY[firstKey + code] = op;
  return { op, mnemonic, bits: (opcode << 26) | (code << shift), operands };
}

export const INSTRUCTIONS: readonly Instruction[] = [
  row(Op.Sll, 'sll', 'special', 0x00, 'rd', 'rt', 'shift'),
  row(Op.Srl, 'srl', 'special', 0x02, 'rd', 'rt', 'shift'),
  row(Op.Sra, 'sra', 'special', 0x03, 'rd', 'rt', 'shift'),
  row(Op.Sllv, 'sllv', 'special', 0x04, 'rd', 'rt', 'rs'),
  row(Op.Srlv, 'srlv', 'special', 0x06, 'rd', 'rt', 'rs'),
  row(Op.Srav, 'srav', 'special', 0x07, 'rd', 'rt', 'rs'),
  row(Op.Jr, 'jr', 'special', 0x08, 'rs'),
  row(Op.Jalr, 'jalr', 'special', 0x09, 'rd', 'rs'),
  row(Op.Movz, 'movz', 'special', 0x0a, 'rd', 'rs', 'rt'),
  row(Op.Movn, 'movn', 'special', 0x0b, 'rd', 'rs', 'rt'),
  row(Op.Syscall, 'syscall', 'special', 0x0c),
  row(Op.Break, 'break', 'special', 0x0d),
  row(Op.Sync, 'sync', 'special', 0x0f),
  row(Op.Mfhi, 'mfhi', 'special', 0x10, 'rd'),
  row(Op.Mthi, 'mthi', 'special', 0x11, 'rs'),
  row(Op.Mflo, 'mflo', 'special', 0x12, 'rd'),
  row(Op.Mtlo, 'mtlo', 'special', 0x13, 'rs'),
  row(Op.Mult, 'mult', 'special', 0x18, 'rs', 'rt'),
  row(Op.Multu, 'multu', 'special', 0x19, 'rs', 'rt'),
  row(Op.Div, 'div', 'special', 0x1a, 'rs', 'rt'),
  row(Op.Divu, 'divu', 'special', 0x1b, 'rs', 'rt'),
  row(Op.Add, 'add', 'special', 0x20, 'rd', 'rs', 'rt'),
  row(Op.Addu, 'addu', 'special', 0x21, 'rd', 'rs', 'rt'),
  row(Op.Sub, 'sub', 'special', 0x22, 'rd', 'rs', 'rt'),
  row(Op.Subu, 'subu', 'special', 0x23, 'rd', 'rs', 'rt'),
  row(Op.And, 'and', 'special', 0x24, 'rd', 'rs', 'rt'),
  row(Op.Or, 'or', 'special', 0x25, 'rd', 'rs', 'rt'),
  row(Op.Xor, 'xor', 'special', 0x26, 'rd', 'rs', 'rt'),
  row(Op.Nor, 'nor', 'special', 0x27, 'rd', 'rs', 'rt'),
  row(Op.Slt, 'slt', 'special', 0x2a, 'rd', 'rs', 'rt'),
  row(Op.Sltu, 'sltu', 'special', 0x2b, 'rd', 'rs', 'rt'),
  row(Op.Tge, 'tge', 'special', 0x30, 'rs', 'rt'),
  row(Op.Tgeu, 'tgeu', 'special', 0x31, 'rs', 'rt'),
  row(Op.Tlt, 'tlt', 'special', 0x32, 'rs', 'rt'),
  row(Op.Tltu, 'tltu', 'special', 0x33, 'rs', 'rt'),
  row(Op.Teq, 'teq', 'special', 0x34, 'rs', 'rt'),
  row(Op.Tne, 'tne', 'special', 0x36, 'rs', 'rt'),
  row(Op.Bltz, 'bltz', 'regimm', 0x00, 'rs', 'branch'),
  row(Op.Bgez, 'bgez', 'regimm', 0x01, 'rs', 'branch'),
  row(Op.Tgei, 'tgei', 'regimm', 0x08, 'rs', 'signed'),
  row(Op.Tgeiu, 'tgeiu', 'regimm', 0x09, 'rs', 'signed'),
  row(Op.Tlti, 'tlti', 'regimm', 0x0a, 'rs', 'signed'),
  row(Op.Tltiu, 'tltiu', 'regimm', 0x0b, 'rs', 'signed'),
  row(Op.Teqi, 'teqi', 'regimm', 0x0c, 'rs', 'signed'),
  row(Op.Tnei, 'tnei', 'regimm', 0x0e, 'rs', 'signed'),
  row(Op.Bltzal, 'bltzal', 'regimm', 0x10, 'rs', 'branch'),
  row(Op.Bgezal, 'bgezal', 'regimm', 0x11, 'rs', 'branch'),
  row(Op.Madd, 'madd', 'special2', 0x00, 'rs', 'rt'),
  row(Op.Maddu, 'maddu', 'special2', 0x01, 'rs', 'rt'),
  row(Op.Mul, 'mul', 'special2', 0x02, 'rd', 'rs', 'rt'),
  row(Op.Msub, 'msub', 'special2', 0x04, 'rs', 'rt'),
  row(Op.Msubu, 'msubu', 'special2', 0x05, 'rs', 'rt'),
  row(Op.Clz, 'clz', 'special2', 0x20, 'rd', 'rs'),
  row(Op.Clo, 'clo', 'special2', 0x21, 'rd', 'rs'),
  row(Op.J, 'j', 'primary', 0x02, 'jump'),
  row(Op.Jal, 'jal', 'primary', 0x03, 'jump'),
  row(Op.Beq, 'beq', 'primary', 0x04, 'rs', 'rt', 'branch'),
  row(Op.Bne, 'bne', 'primary', 0x05, 'rs', 'rt', 'branch'),
  row(Op.Blez, 'blez', 'primary', 0x06, 'rs', 'branch'),
  row(Op.Bgtz, 'bgtz', 'primary', 0x07, 'rs', 'branch'),
  row(Op.Addi, 'addi', 'primary', 0x08, 'rt', 'rs', 'signed'),
  row(Op.Addiu, 'addiu', 'primary', 0x09, 'rt', 'rs', 'signed'),
  row(Op.Slti, 'slti', 'primary', 0x0a, 'rt', 'rs', 'signed'),
  row(Op.Sltiu, 'sltiu', 'primary', 0x0b, 'rt', 'rs', 'signed'),
  row(Op.Andi, 'andi', 'primary', 0x0c, 'rt', 'rs', 'unsigned'),
  row(Op.Ori, 'ori', 'primary', 0x0d, 'rt', 'rs', 'unsigned'),
  row(Op.Xori, 'xori', 'primary', 0x0e, 'rt', 'rs', 'unsigned'),
  row(Op.Lui, 'lui', 'primary', 0x0f, 'rt', 'unsigned'),
  row(Op.Lb, 'lb', 'primary', 0x20, 'rt', 'memory'),
  row(Op.Lh, 'lh', 'primary', 0x21, 'rt', 'memory'),
  row(Op.Lwl, 'lwl', 'primary', 0x22, 'rt', 'memory'),
  row(Op.Lw, 'lw', 'primary', 0x23, 'rt', 'memory'),
  row(Op.Lbu, 'lbu', 'primary', 0x24, 'rt', 'memory'),
  row(Op.Lhu, 'lhu', 'primary', 0x25, 'rt', 'memory'),
  row(Op.Lwr, 'lwr', 'primary', 0x26, 'rt', 'memory'),
  row(Op.Sb, 'sb', 'primary', 0x28, 'rt', 'memory'),
  row(Op.Sh, 'sh', 'primary', 0x29, 'rt', 'memory'),
  row(Op.Swl, 'swl', 'primary', 0x2a, 'rt', 'memory'),
  row(Op.Sw, 'sw', 'primary', 0x2b, 'rt', 'memory'),
  row(Op.Swr, 'swr', 'primary', 0x2e, 'rt', 'memory'),
  row(Op.Ll, 'll', 'primary', 0x30, 'rt', 'memory'),
  row(Op.Sc, 'sc', 'primary', 0x38, 'rt', 'memory'),
];

/** The operation that `word` encodes. Like the R3000, it ignores fields that should be zero. */
export function decode(word: number): Op {
  const opcode = word >>> 26;
  if (opcode === 0x00) return OP_BY_KEY[64 + (word & 63)];
  if (opcode === 0x1c) return OP_BY_KEY[128 + (word & 63)];
  if (opcode === 0x01) return OP_BY_KEY[192 + ((word >>> 16) & 31)];
  return OP_BY_KEY[opcode];
}

/** Whether `word` belongs to a coprocessor: system control or floating point. */
export function usesCoprocessor(word: number): boolean {
  const opcode = word >>> 26;
  return (opcode & 0x3c) === 0x10 || (opcode > 0x30 && (opcode & 3) !== 0 && opcode !== 0x33);
}
