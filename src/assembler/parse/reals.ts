/** The spelling of floating-point numbers, and their bits. */
import { Mistake } from '../diagnostics.js';
import type { Span } from './syntax.js';

export interface Real {
  readonly real: number;
  readonly span: Span;
}

const DECIMAL = /^([-+]?) *((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)[fd]?$/i;

/** The value of a decimal such as `-1.5e-3`, or of `Infinity` or `NaN`. MARS allows Java's `1.5f`. */
export function realValue(text: string): number | undefined {
  const [, sign, digits] = DECIMAL.exec(text) ?? [];
  if (digits !== undefined) return Number(sign + digits);
  return /^[-+]?(Infinity|NaN)$/.test(text) ? Number(text) : undefined;
}

/** Whether `text` is a number that only `.float` and its kin can take. */
export function isFraction(text: string): boolean {
  return /[.e]/i.test(text) && DECIMAL.test(text);
}

/** The words of a single or a double of `width` bytes, the low one first. */
export function realWords({ real, span }: Real, width: number): number[] {
  if (Number.isNaN(real)) return width === 4 ? [0x7fbfffff] : [-1, 0x7ff7ffff];
  const stored = width === 4 ? Float32Array.of(real) : Float64Array.of(real);
  if (Number.isFinite(real) && !Number.isFinite(stored[0]))
    throw new Mistake(span, `${real} is too large for single precision, which ends near 3.4e38`);
  return [...new Int32Array(stored.buffer)];
}
