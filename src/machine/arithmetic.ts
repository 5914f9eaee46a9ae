/** The 64-bit results in HI and LO, from 32-bit pieces. */
import { HI, LO } from './cpu.js';

/** The high word of the unsigned product. */
export function productHighUnsigned(a: number, b: number): number {
  const aLow = a & 0xffff;
  const aHigh = a >>> 16;
  const bLow = b & 0xffff;
  const bHigh = b >>> 16;
  const first = (Math.imul(aHigh, bLow) + (Math.imul(aLow, bLow) >>> 16)) | 0;
  const second = (Math.imul(aLow, bHigh) + (first & 0xffff)) | 0;
  return (Math.imul(aHigh, bHigh) + (first >>> 16) + (second >>> 16)) | 0;
}

/** The high word of the signed product. */
export function productHigh(a: number, b: number): number {
  return (productHighUnsigned(a, b) - ((a >> 31) & b) - ((b >> 31) & a)) | 0;
}

export function addToAccumulator(registers: Int32Array, high: number, low: number): void {
  const sum = (registers[LO] >>> 0) + (low >>> 0);
  registers[HI] += high + (sum > 0xffffffff ? 1 : 0);
  registers[LO] = sum;
}

export function subtractFromAccumulator(registers: Int32Array, high: number, low: number): void {
  const difference = (registers[LO] >>> 0) - (low >>> 0);
  registers[HI] -= high + (difference < 0 ? 1 : 0);
  registers[LO] = difference;
}

/** Dividing by zero leaves HI and LO as they were, as SPIM and MARS do; MIPS leaves it undefined. */
export function divide(registers: Int32Array, dividend: number, divisor: number): void {
  if (divisor === 0) return;
  registers[LO] = dividend / divisor;
  registers[HI] = dividend % divisor;
}
