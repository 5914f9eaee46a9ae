/**
 * IEEE 754 arithmetic with all its rounding modes and exceptions, from the host's, which has one
 * mode and reports nothing. Each operation finds the nearest double, and on which side of it the
 * true result lies. That is enough to round in any mode, to either precision.
 */
import { FLUSH, Raised, Rounding, ROUNDING, STICKY_INEXACT, UNUSUAL_MODES } from './control.js';

export interface Precision {
  /** Bits in the significand, and the exponent of the smallest normal number. */
  readonly digits: number;
  readonly leastExponent: number;
  readonly smallestNormal: number;
  readonly largest: number;
}

export const SINGLE: Precision = {
  digits: 24,
  leastExponent: -126,
  smallestNormal: 1.1754943508222875e-38,
  largest: 3.4028234663852886e38,
};

export const DOUBLE: Precision = {
  digits: 53,
  leastExponent: -1022,
  smallestNormal: 2.2250738585072014e-308,
  largest: Number.MAX_VALUE,
};

const scratch = new DataView(new ArrayBuffer(8));

function powerOfTwo(exponent: number): number {
  scratch.setInt32(0, (exponent + 1023) << 20);
  scratch.setInt32(4, 0);
  return scratch.getFloat64(0);
}

/** `x` times 2 to the `exponent`, which may itself be too large or too small for a double. */
function scale(x: number, exponent: number): number {
  const half = exponent >> 1;
  return x * powerOfTwo(half) * powerOfTwo(exponent - half);
}

/** The position of the highest bit of a finite `x` that is not zero. */
function exponentOf(x: number): number {
  scratch.setFloat64(0, x);
  const biased = (scratch.getInt32(0) >>> 20) & 0x7ff;
  return biased === 0 ? exponentOf(scale(x, 64)) - 64 : biased - 1023;
}

/** The upper 26 bits of `x`. */
function upperHalf(x: number): number {
  const spread = x * 134217729;
  return spread - (spread - x);
}

/** Exactly what `a * b` loses, by Dekker's method. Both must be near 1. */
function productError(a: number, b: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** Neither zero, nor infinite, nor NaN. */
function isOrdinary(x: number): boolean {
  return x !== 0 && Number.isFinite(x);
}

/** `x` rounded to a whole number. The true value is a little more if `error` is positive. */
function toWhole(x: number, error: number, mode: number): number {
  const below = x === Math.floor(x) && error < 0 ? x - 1 : Math.floor(x);
  if (below === x && (error === 0 || mode === Rounding.nearest)) return x;
  if (mode === Rounding.towardZero) return x > 0 ? below : below + 1;
  if (mode !== Rounding.nearest) return mode === Rounding.down ? below : below + 1;
  if (x === below + 1) return x;
  const pastHalf = x - (below + 0.5) || error;
  return pastHalf > 0 || (pastHalf === 0 && below % 2 !== 0) ? below + 1 : below;
}

/** The operations of one instruction, which `begin` starts. */
export class Ieee {
  /** The exceptions so far. It may leave out `inexact` when FCSR has that already. */
  raised = 0;
  private control = 0;
  private precision = DOUBLE;

  /** Results will be rounded to `precision`, as the FCSR `control` asks. */
  begin(control: number, precision: Precision): void {
    this.raised = 0;
    this.control = control;
    this.precision = precision;
  }

  add(a: number, b: number): number {
    const sum = a + b;
    if (this.needsNoCare(sum)) return this.nearest(sum);
    if (!Number.isFinite(a) || !Number.isFinite(b)) return this.special(sum, a, b);
    if (sum === 0) return (this.control & ROUNDING) === Rounding.down ? -(-a - b) : sum;
    const exponent = Number.isFinite(sum) ? 0 : 1;
    const x = scale(Math.abs(a) < Math.abs(b) ? b : a, -exponent);
    const y = scale(Math.abs(a) < Math.abs(b) ? a : b, -exponent);
    return this.round(x + y, y - (x + y - x), exponent);
  }

  multiply(a: number, b: number): number {
    if (this.needsNoCare(a * b)) return this.nearest(a * b);
    if (!isOrdinary(a) || !isOrdinary(b)) return this.special(a * b, a, b);
    const x = scale(a, -exponentOf(a));
    const y = scale(b, -exponentOf(b));
    return this.round(x * y, productError(x, y), exponentOf(a) + exponentOf(b));
  }

  divide(a: number, b: number): number {
    if (this.needsNoCare(a / b)) return this.nearest(a / b);
    if (isOrdinary(a) && b === 0) this.raised |= Raised.divideByZero;
    if (!isOrdinary(a) || !isOrdinary(b)) return this.special(a / b, a, b);
    const x = scale(a, -exponentOf(a));
    const y = scale(b, -exponentOf(b));
    const remainder = x - (x / y) * y - productError(x / y, y);
    return this.round(x / y, remainder / y, exponentOf(a) - exponentOf(b));
  }

  squareRoot(a: number): number {
    if (this.needsNoCare(Math.sqrt(a))) return this.nearest(Math.sqrt(a));
    if (!isOrdinary(a) || a < 0) return this.special(Math.sqrt(a), a, a);
    const exponent = exponentOf(a) >> 1;
    const x = scale(a, -2 * exponent);
    const root = Math.sqrt(x);
    return this.round(root, x - root * root - productError(root, root), exponent);
  }

  /** From the other precision, or from an integer. */
  convert(a: number): number {
    if (this.needsNoCare(a)) return this.nearest(a);
    return isOrdinary(a) ? this.round(a, 0, 0) : a;
  }

  /** What does not fit, on either side, becomes the largest integer. */
  toInteger(a: number, mode: number): number {
    const whole = toWhole(a, 0, mode);
    const fits = whole === (whole | 0);
    if (whole !== a || !fits) this.raised |= fits ? Raised.inexact : Raised.invalid;
    return fits ? whole : 0x7fffffff;
  }

  /** Tuned: most results are normal, in the usual mode, with `inexact` long since set. */
  private needsNoCare(result: number): boolean {
    const size = Math.abs(result);
    return (
      (this.control & (UNUSUAL_MODES | STICKY_INEXACT)) === STICKY_INEXACT &&
      size > this.precision.smallestNormal &&
      size < this.precision.largest
    );
  }

  /** A double has so many more digits than a single that rounding twice does no harm. */
  private nearest(result: number): number {
    return this.precision === SINGLE ? Math.fround(result) : result;
  }

  /** A result that is exact, or NaN. */
  private special(result: number, a: number, b: number): number {
    if (Number.isNaN(result) && !Number.isNaN(a) && !Number.isNaN(b)) this.raised |= Raised.invalid;
    return result;
  }

  /** Rounds `x` times 2 to the `exponent`. Only the sign of `error`, what `x` lacks, matters. */
  private round(x: number, error: number, exponent: number): number {
    const { digits, leastExponent, largest } = this.precision;
    const mode = this.control & ROUNDING;
    const sign = Math.sign(x);
    const unit = scale(x, -exponentOf(x));
    const isJustBelowPower = unit === sign && Math.sign(error) === -sign;
    const highest = exponentOf(x) + exponent - (isJustBelowPower ? 1 : 0);
    if (highest < leastExponent && (this.control & FLUSH) !== 0) return sign * 0;

    // Count in units of the last place. A subnormal result has fewer places.
    const all = scale(unit, isJustBelowPower ? digits : digits - 1);
    const lost = Math.min(Math.max(0, leastExponent - highest), digits + 2);
    const places = scale(all, -lost);
    const whole = toWhole(places, error, mode);
    const result =
      sign * Math.abs(scale(whole, Math.min(Math.max(highest, leastExponent), 1024) - digits + 1));
    if (Math.abs(result) > largest) {
      this.raised |= Raised.overflow | Raised.inexact;
      const away = mode === Rounding.nearest || mode === (sign > 0 ? Rounding.up : Rounding.down);
      return sign * (away ? Infinity : largest);
    }
    if (whole === places && error === 0) return result;
    // MIPS calls a result tiny if it would be so even after rounding with all its places.
    const isTiny =
      lost > 1 || (lost === 1 && Math.abs(toWhole(all, error, mode)) < powerOfTwo(digits));
    this.raised |= Raised.inexact | (isTiny ? Raised.underflow : 0);
    return result;
  }
}
