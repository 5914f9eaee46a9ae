/** The number that a line of input starts with, as SPIM reads it. */

export interface Reading {
  readonly value: number;
  /** Whether the line holds that number and nothing else. */
  readonly isExact: boolean;
}

/** It keeps the low 32 bits of the digits. */
export function readInteger(line: string): Reading {
  const [, sign, digits = '0'] = /^\s*([+-]?)(\d+)/.exec(line) ?? [];
  const exact = sign === '-' ? -BigInt(digits) : BigInt(digits);
  const fitsLong = BigInt.asIntN(64, exact) === exact;
  const value = fitsLong ? Number(BigInt.asIntN(32, exact)) : sign === '-' ? 0 : -1;
  return { value, isExact: /^\s*[+-]?\d+\s*$/.test(line) && BigInt(value) === exact };
}

const REAL = /^\s*([+-]?)(?:((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)[fd]?|(inf(?:inity)?)|nan)/i;

/** Java's `1.5f` is exact too. */
export function readReal(line: string): Reading {
  const [taken, sign, digits, infinity] = REAL.exec(line) ?? [];
  if (taken === undefined) return { value: 0, isExact: false };
  const size = infinity ? Infinity : Number(digits);
  return { value: sign === '-' ? -size : size, isExact: line.slice(taken.length).trim() === '' };
}
