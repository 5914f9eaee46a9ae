/** Coprocessor 1's own work: the instructions that touch neither memory nor a general register. */
import type { FloatCycles } from '../config.js';
import { type CodeSegment, type Cpu, F0, FLOAT_CONTROL } from '../cpu.js';
import {
  ALL_RAISED,
  CAUSE,
  CAUSE_SHIFT,
  ENABLES_SHIFT,
  flagPosition,
  Raised,
  Rounding,
  ROUNDING,
  STICKY_SHIFT,
} from './control.js';
import { DOUBLE, Ieee, SINGLE } from './ieee.js';
import { doublesOf, singlesOf } from './registers.js';

/** The low bits of the format field. */
const enum Format {
  Single,
  Double,
  Word = 4,
}

/** Literals, so that the `switch` is a jump table. */
// prettier-ignore
const enum Funct {
  Add, Sub, Mul, Div, Sqrt, Abs, Mov, Neg, Round = 0x0c, Trunc, Ceil, Floor,
  Recip = 0x15, Rsqrt, ToSingle = 0x20, ToDouble, ToWord = 0x24, Compare = 0x30,
}

const COP1X = 0x13;
const SIGN = 1 << 31;
/** Before IEEE 754-2008, MIPS set the top bit of the fraction in a signalling NaN. */
const SIGNALLING = [1 << 22, 1 << 19];
/** The high word of the one NaN that arithmetic gives. A double's low word is all ones. */
const DEFAULT_NAN = [0x7fbfffff, 0x7ff7ffff];

/** The bits of a comparison's code. */
export const Holds = { unordered: 1, equal: 2, less: 4, signals: 8 } as const;

/** The cycles that an instruction which `Fpu.calculate` takes adds. */
export function floatCost(word: number, { add, multiply, divide }: FloatCycles): number {
  if (word >>> 26 === COP1X) return multiply + add;
  const funct = word & 63;
  if (funct === Funct.Mul) return multiply;
  if (funct === Funct.Div || funct === Funct.Sqrt || funct === Funct.Recip) return divide;
  if (funct === Funct.Rsqrt) return 2 * divide;
  return funct >= Funct.Abs && funct <= Funct.Neg ? 0 : add;
}

/** How `cvt.w` rounds to nearest. SPIM and MARS truncate, and their programs rely on that. */
export function conversionRounding({ delaySlots, dialect }: CodeSegment): number {
  return delaySlots && !dialect ? Rounding.nearest : Rounding.towardZero;
}

export class Fpu {
  private readonly ieee = new Ieee();
  private readonly registers: Int32Array;
  private readonly singles: Float32Array;
  private readonly doubles: Float64Array;

  constructor(private readonly cpu: Cpu) {
    this.registers = cpu.registers;
    this.singles = singlesOf(cpu.registers);
    this.doubles = doublesOf(cpu.registers);
  }

  /** Whether the flag that a branch or a conditional move names is as it wants. */
  flagAgrees(word: number): boolean {
    const flag = this.registers[FLOAT_CONTROL] >>> flagPosition((word >>> 18) & 7);
    return ((flag ^ (word >>> 16)) & 1) === 0;
  }

  /** Copies `fs` to `fd`. */
  move(word: number): void {
    const from = F0 + ((word >>> 11) & 31);
    const to = F0 + ((word >>> 6) & 31);
    this.registers[to] = this.registers[from];
    if (word & (Format.Double << 21)) this.registers[to + 1] = this.registers[from + 1];
  }

  /** Runs a valid instruction. False if it traps: then only FCSR's cause has changed. */
  // prettier-ignore
  calculate(word: number): boolean {
    if (word >>> 26 === COP1X) return this.multiplyAndAdd(word);
    const { ieee, registers } = this;
    const control = registers[FLOAT_CONTROL];
    const format: Format = (word >>> 21) & 7;
    const funct: Funct = word & 63;
    const fd = (word >>> 6) & 31;
    if (funct >= Funct.Abs && funct <= Funct.Neg) {
      this.move(word);
      if (funct === Funct.Abs) registers[F0 + fd + format] &= ~SIGN;
      if (funct === Funct.Neg) registers[F0 + fd + format] ^= SIGN;
      return true;
    }
    const to = funct === Funct.ToSingle || funct === Funct.ToDouble ? funct & 1 : format;
    ieee.begin(control, to === Format.Single ? SINGLE : DOUBLE);
    const s = this.read(format, word >>> 11);
    switch (funct) {
      case Funct.Add: return this.write(to, fd, ieee.add(s, this.read(format, word >>> 16)));
      case Funct.Sub: return this.write(to, fd, ieee.add(s, -this.read(format, word >>> 16)));
      case Funct.Mul: return this.write(to, fd, ieee.multiply(s, this.read(format, word >>> 16)));
      case Funct.Div: return this.write(to, fd, ieee.divide(s, this.read(format, word >>> 16)));
      case Funct.Sqrt: return this.write(to, fd, ieee.squareRoot(s));
      case Funct.Recip: return this.write(to, fd, ieee.divide(1, s));
      case Funct.Rsqrt: return this.write(to, fd, ieee.divide(1, ieee.squareRoot(s)));
      case Funct.ToSingle: case Funct.ToDouble: return this.write(to, fd, ieee.convert(s));
      case Funct.Round: case Funct.Trunc: case Funct.Ceil: case Funct.Floor:
        return this.write(Format.Word, fd, ieee.toInteger(s, funct & ROUNDING));
      case Funct.ToWord:
        return this.write(Format.Word, fd, ieee.toInteger(s, control & ROUNDING || conversionRounding(this.cpu.code)));
      default: return this.compare(funct - Funct.Compare, s, this.read(format, word >>> 16), fd >> 2);
    }
  }

  /** `madd` and its kin round the product, and then the sum. */
  private multiplyAndAdd(word: number): boolean {
    const { ieee, registers } = this;
    const format: Format = word & 7;
    const fd = (word >>> 6) & 31;
    ieee.begin(registers[FLOAT_CONTROL], format === Format.Single ? SINGLE : DOUBLE);
    const product = ieee.multiply(this.read(format, word >>> 11), this.read(format, word >>> 16));
    const term = this.read(format, word >>> 21);
    if (!this.write(format, fd, ieee.add(product, word & 8 ? -term : term))) return false;
    if (word & 16) registers[F0 + fd + format] ^= SIGN;
    return true;
  }

  private compare(code: number, a: number, b: number, flag: number): boolean {
    const isOrdered = a <= b || a > b;
    if (!isOrdered && code & Holds.signals) this.ieee.raised |= Raised.invalid;
    if (!this.report()) return false;
    const relation = !isOrdered ? Holds.unordered : a === b ? Holds.equal : a < b ? Holds.less : 0;
    const bit = 1 << flagPosition(flag);
    if (code & relation) this.registers[FLOAT_CONTROL] |= bit;
    else this.registers[FLOAT_CONTROL] &= ~bit;
    return true;
  }

  /** The value of the register that the low five bits of `field` name. */
  private read(format: Format, field: number): number {
    const number = field & 31;
    if (format === Format.Word) return this.registers[F0 + number];
    const value = format === Format.Single ? this.singles[number] : this.doubles[number >> 1];
    if (Number.isNaN(value) && this.registers[F0 + number + format] & SIGNALLING[format])
      this.ieee.raised |= Raised.invalid;
    return value;
  }

  private write(format: Format, number: number, value: number): boolean {
    if (!this.report()) return false;
    if (format === Format.Word) this.registers[F0 + number] = value;
    else if (Number.isNaN(value)) {
      this.registers[F0 + number] = -1;
      this.registers[F0 + number + format] = DEFAULT_NAN[format];
    } else if (format === Format.Single) this.singles[number] = value;
    else this.doubles[number >> 1] = value;
    return true;
  }

  /** Records the instruction's exceptions in FCSR. False if one of them is enabled, and so traps. */
  private report(): boolean {
    const { raised } = this.ieee;
    const control = this.registers[FLOAT_CONTROL];
    const traps = (raised & (control >>> ENABLES_SHIFT) & ALL_RAISED) !== 0;
    this.registers[FLOAT_CONTROL] = traps
      ? (control & ~CAUSE) | (raised << CAUSE_SHIFT)
      : control | (raised << STICKY_SHIFT);
    return !traps;
  }
}
