/** The one table of real instructions, for encoding, decoding and disassembly. */
import type { Operand } from './operands.js';

export interface Instruction {
  readonly mnemonic: string;
  /** The instruction's word with every operand zero. */
  readonly bits: number;
  /** In the order that they are written. */
  readonly operands: readonly Operand[];
}

function row(mnemonic: string, bits: number, ...operands: Operand[]): Instruction {
  return { mnemonic, bits, operands };
}

/** The opcode maps of the MIPS manual. Each puts a code where it tells its members apart. */
const primary = (opcode: number): number => opcode << 26;
const special = (funct: number): number => funct;
const regimm = (rt: number): number => primary(0x01) | (rt << 16);
const special2 = (funct: number): number => primary(0x1c) | funct;
const special3 = (funct: number, shift = 0): number => primary(0x1f) | (shift << 6) | funct;
const cop0 = (rs: number, funct = 0): number => primary(0x10) | (rs << 21) | funct;
const cop1 = (rs: number, funct = 0): number => primary(0x11) | (rs << 21) | funct;
const cop1x = (funct: number): number => primary(0x13) | funct;

/** MIPS I, and the few from MIPS32 that courses use. */
export const INTEGER_CORE: readonly Instruction[] = [
  row('sll', special(0x00), 'rd', 'rt', 'shift'),
  row('srl', special(0x02), 'rd', 'rt', 'shift'),
  row('sra', special(0x03), 'rd', 'rt', 'shift'),
  row('sllv', special(0x04), 'rd', 'rt', 'rs'),
  row('srlv', special(0x06), 'rd', 'rt', 'rs'),
  row('srav', special(0x07), 'rd', 'rt', 'rs'),
  row('jr', special(0x08), 'rs'),
  row('jalr', special(0x09), 'rd', 'rs'),
  row('movz', special(0x0a), 'rd', 'rs', 'rt'),
  row('movn', special(0x0b), 'rd', 'rs', 'rt'),
  row('syscall', special(0x0c)),
  row('break', special(0x0d)),
  row('sync', special(0x0f)),
  row('mfhi', special(0x10), 'rd'),
  row('mthi', special(0x11), 'rs'),
  row('mflo', special(0x12), 'rd'),
  row('mtlo', special(0x13), 'rs'),
  row('mult', special(0x18), 'rs', 'rt'),
  row('multu', special(0x19), 'rs', 'rt'),
  row('div', special(0x1a), 'rs', 'rt'),
  row('divu', special(0x1b), 'rs', 'rt'),
  row('add', special(0x20), 'rd', 'rs', 'rt'),
  row('addu', special(0x21), 'rd', 'rs', 'rt'),
  row('sub', special(0x22), 'rd', 'rs', 'rt'),
  row('subu', special(0x23), 'rd', 'rs', 'rt'),
  row('and', special(0x24), 'rd', 'rs', 'rt'),
  row('or', special(0x25), 'rd', 'rs', 'rt'),
  row('xor', special(0x26), 'rd', 'rs', 'rt'),
  row('nor', special(0x27), 'rd', 'rs', 'rt'),
  row('slt', special(0x2a), 'rd', 'rs', 'rt'),
  row('sltu', special(0x2b), 'rd', 'rs', 'rt'),
  row('tge', special(0x30), 'rs', 'rt'),
  row('tgeu', special(0x31), 'rs', 'rt'),
  row('tlt', special(0x32), 'rs', 'rt'),
  row('tltu', special(0x33), 'rs', 'rt'),
  row('teq', special(0x34), 'rs', 'rt'),
  row('tne', special(0x36), 'rs', 'rt'),
  row('bltz', regimm(0x00), 'rs', 'branch'),
  row('bgez', regimm(0x01), 'rs', 'branch'),
  row('tgei', regimm(0x08), 'rs', 'signed'),
  row('tgeiu', regimm(0x09), 'rs', 'signed'),
  row('tlti', regimm(0x0a), 'rs', 'signed'),
  row('tltiu', regimm(0x0b), 'rs', 'signed'),
  row('teqi', regimm(0x0c), 'rs', 'signed'),
  row('tnei', regimm(0x0e), 'rs', 'signed'),
  row('bltzal', regimm(0x10), 'rs', 'branch'),
  row('bgezal', regimm(0x11), 'rs', 'branch'),
  row('madd', special2(0x00), 'rs', 'rt'),
  row('maddu', special2(0x01), 'rs', 'rt'),
  row('mul', special2(0x02), 'rd', 'rs', 'rt'),
  row('msub', special2(0x04), 'rs', 'rt'),
  row('msubu', special2(0x05), 'rs', 'rt'),
  row('clz', special2(0x20), 'rd', 'rs'),
  row('clo', special2(0x21), 'rd', 'rs'),
  row('j', primary(0x02), 'jump'),
  row('jal', primary(0x03), 'jump'),
  row('beq', primary(0x04), 'rs', 'rt', 'branch'),
  row('bne', primary(0x05), 'rs', 'rt', 'branch'),
  row('blez', primary(0x06), 'rs', 'branch'),
  row('bgtz', primary(0x07), 'rs', 'branch'),
  row('addi', primary(0x08), 'rt', 'rs', 'signed'),
  row('addiu', primary(0x09), 'rt', 'rs', 'signed'),
  row('slti', primary(0x0a), 'rt', 'rs', 'signed'),
  row('sltiu', primary(0x0b), 'rt', 'rs', 'signed'),
  row('andi', primary(0x0c), 'rt', 'rs', 'unsigned'),
  row('ori', primary(0x0d), 'rt', 'rs', 'unsigned'),
  row('xori', primary(0x0e), 'rt', 'rs', 'unsigned'),
  row('lui', primary(0x0f), 'rt', 'unsigned'),
  row('lb', primary(0x20), 'rt', 'memory'),
  row('lh', primary(0x21), 'rt', 'memory'),
  row('lwl', primary(0x22), 'rt', 'memory'),
  row('lw', primary(0x23), 'rt', 'memory'),
  row('lbu', primary(0x24), 'rt', 'memory'),
  row('lhu', primary(0x25), 'rt', 'memory'),
  row('lwr', primary(0x26), 'rt', 'memory'),
  row('sb', primary(0x28), 'rt', 'memory'),
  row('sh', primary(0x29), 'rt', 'memory'),
  row('swl', primary(0x2a), 'rt', 'memory'),
  row('sw', primary(0x2b), 'rt', 'memory'),
  row('swr', primary(0x2e), 'rt', 'memory'),
  row('ll', primary(0x30), 'rt', 'memory'),
  row('sc', primary(0x38), 'rt', 'memory'),
];

/** What compilers also emit: branch-likely, and the rest of MIPS32 release 2. */
export const INTEGER_EXTENSIONS: readonly Instruction[] = [
  row('beql', primary(0x14), 'rs', 'rt', 'branch'),
  row('bnel', primary(0x15), 'rs', 'rt', 'branch'),
  row('blezl', primary(0x16), 'rs', 'branch'),
  row('bgtzl', primary(0x17), 'rs', 'branch'),
  row('bltzl', regimm(0x02), 'rs', 'branch'),
  row('bgezl', regimm(0x03), 'rs', 'branch'),
  row('bltzall', regimm(0x12), 'rs', 'branch'),
  row('bgezall', regimm(0x13), 'rs', 'branch'),
  row('rotr', special(0x02) | (1 << 21), 'rd', 'rt', 'shift'),
  row('rotrv', special(0x06) | (1 << 6), 'rd', 'rt', 'rs'),
  row('jr.hb', special(0x08) | (1 << 10), 'rs'),
  row('jalr.hb', special(0x09) | (1 << 10), 'rd', 'rs'),
  row('ext', special3(0x00), 'rt', 'rs', 'shift', 'extracted'),
  row('ins', special3(0x04), 'rt', 'rs', 'shift', 'inserted'),
  row('wsbh', special3(0x20, 0x02), 'rd', 'rt'),
  row('seb', special3(0x20, 0x10), 'rd', 'rt'),
  row('seh', special3(0x20, 0x18), 'rd', 'rt'),
  row('rdhwr', special3(0x3b), 'rt', 'control'),
  row('pref', primary(0x33), 'hint', 'memory'),
  row('prefx', cop1x(0x0f), 'indexedHint', 'indexed'),
  row('synci', regimm(0x1f), 'memory'),
];

/** Coprocessor 0, which only an exception handler may use. `rfe` is the R3000's. */
export const PRIVILEGED: readonly Instruction[] = [
  row('mfc0', cop0(0x00), 'rt', 'control'),
  row('mtc0', cop0(0x04), 'rt', 'control'),
  row('tlbr', cop0(0x10, 0x01)),
  row('tlbwi', cop0(0x10, 0x02)),
  row('tlbwr', cop0(0x10, 0x06)),
  row('tlbp', cop0(0x10, 0x08)),
  row('rfe', cop0(0x10, 0x10)),
  row('eret', cop0(0x10, 0x18)),
];

/** The conditions of `c.cond.fmt`, by their code. */
export const COMPARISONS: readonly string[] =
  'f un eq ueq olt ult ole ule sf ngle seq ngl lt nge le ngt'.split(' ');

const FORMATS = { s: 0x10, d: 0x11, w: 0x14 } as const;
const IF_TRUE = 1 << 16;
const LIKELY = 1 << 17;

/** The instructions that come in both precisions. */
function inFormat(format: 's' | 'd'): Instruction[] {
  const [d, s, t, r] =
    format === 's' ? (['fd', 'fs', 'ft', 'fr'] as const) : (['dd', 'ds', 'dt', 'dr'] as const);
  const one = (name: string, funct: number, ...operands: Operand[]): Instruction =>
    row(`${name}.${format}`, cop1(FORMATS[format], funct), ...operands);
  const from = (first: number, names: string, ...operands: Operand[]): Instruction[] =>
    names.split(' ').map((name, index) => one(name, first + index, ...operands));
  return [
    ...from(0x00, 'add sub mul div', d, s, t),
    ...from(0x04, 'sqrt abs mov neg', d, s),
    ...from(0x0c, 'round.w trunc.w ceil.w floor.w', 'fd', s),
    one('movf', 0x11, d, s, 'testedFlag'),
    one('movt', 0x11 | IF_TRUE, d, s, 'testedFlag'),
    ...from(0x12, 'movz movn', d, s, 'rt'),
    ...from(0x15, 'recip rsqrt', d, s),
    format === 's' ? one('cvt.d', 0x21, 'dd', s) : one('cvt.s', 0x20, 'fd', s),
    one('cvt.w', 0x24, 'fd', s),
    ...COMPARISONS.map((name, code) => one(`c.${name}`, 0x30 + code, 'setFlag', s, t)),
    ...['madd', 'msub', 'nmadd', 'nmsub'].map((name, index) =>
      row(`${name}.${format}`, cop1x(0x20 + 8 * index + (FORMATS[format] & 1)), d, r, s, t),
    ),
  ];
}

/** Coprocessor 1, with 32 registers of 32 bits. */
export const FLOATING_POINT: readonly Instruction[] = [
  ...inFormat('s'),
  ...inFormat('d'),
  row('cvt.s.w', cop1(FORMATS.w, 0x20), 'fd', 'fs'),
  row('cvt.d.w', cop1(FORMATS.w, 0x21), 'dd', 'fs'),
  row('mfc1', cop1(0x00), 'rt', 'fs'),
  row('cfc1', cop1(0x02), 'rt', 'control'),
  row('mfhc1', cop1(0x03), 'rt', 'ds'),
  row('mtc1', cop1(0x04), 'rt', 'fs'),
  row('ctc1', cop1(0x06), 'rt', 'control'),
  row('mthc1', cop1(0x07), 'rt', 'ds'),
  row('bc1f', cop1(0x08), 'testedFlag', 'branch'),
  row('bc1t', cop1(0x08) | IF_TRUE, 'testedFlag', 'branch'),
  row('bc1fl', cop1(0x08) | LIKELY, 'testedFlag', 'branch'),
  row('bc1tl', cop1(0x08) | LIKELY | IF_TRUE, 'testedFlag', 'branch'),
  row('movf', special(0x01), 'rd', 'rs', 'testedFlag'),
  row('movt', special(0x01) | IF_TRUE, 'rd', 'rs', 'testedFlag'),
  row('lwc1', primary(0x31), 'ft', 'memory'),
  row('ldc1', primary(0x35), 'dt', 'memory'),
  row('swc1', primary(0x39), 'ft', 'memory'),
  row('sdc1', primary(0x3d), 'dt', 'memory'),
  row('lwxc1', cop1x(0x00), 'fd', 'indexed'),
  row('ldxc1', cop1x(0x01), 'dd', 'indexed'),
  row('swxc1', cop1x(0x08), 'fs', 'indexed'),
  row('sdxc1', cop1x(0x09), 'ds', 'indexed'),
];

export const INSTRUCTIONS: readonly Instruction[] = [
  ...INTEGER_CORE,
  ...INTEGER_EXTENSIONS,
  ...PRIVILEGED,
  ...FLOATING_POINT,
];
