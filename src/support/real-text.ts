/** Floating-point numbers as C and Java write them. */

/** Digits, the first of which is worth 10 to the `exponent`. */
interface Decimal {
  readonly digits: string;
  readonly exponent: number;
}

const signOf = (x: number): string => (x < 0 || Object.is(x, -0) ? '-' : '');

/** The size of `x` times 10 to the `places`, to the nearest whole number. A tie goes to the even one. */
function scaled(x: number, places: number): bigint {
  let size = Math.abs(x);
  let divisor = 10n ** BigInt(Math.max(0, -places));
  for (; !Number.isInteger(size); size *= 2) divisor *= 2n;
  const dividend = BigInt(size) * 10n ** BigInt(Math.max(0, places));
  const quotient = dividend / divisor;
  const roundsUp = 2n * (dividend % divisor) + (quotient % 2n) > divisor;
  return roundsUp ? quotient + 1n : quotient;
}

function toDigits(x: number, count: number): Decimal {
  const first = Number(x.toExponential(30).split('e')[1]);
  const digits = String(scaled(x, count - 1 - first));
  return {
    digits: digits.replace(/(?<=.)0+$/, ''),
    exponent: x === 0 ? 0 : first + digits.length - count,
  };
}

/** With no exponent, and a point only if it is needed. */
function plain({ digits, exponent }: Decimal): string {
  if (exponent < 0) return `0.${'0'.repeat(-exponent - 1)}${digits}`;
  const whole = digits.slice(0, exponent + 1).padEnd(exponent + 1, '0');
  return digits.length > whole.length ? `${whole}.${digits.slice(whole.length)}` : whole;
}

function cSpecial(x: number): string {
  return Number.isNaN(x) ? 'nan' : `${signOf(x)}inf`;
}

/** C's `%.8f`, for `places` of 8. */
export function cFixed(x: number, places: number): string {
  if (!Number.isFinite(x)) return cSpecial(x);
  const digits = String(scaled(x, places)).padStart(places + 1, '0');
  return `${signOf(x)}${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** C's `%.18g`, for `count` of 18. */
export function cGeneral(x: number, count: number): string {
  if (!Number.isFinite(x)) return cSpecial(x);
  const { digits, exponent } = toDigits(x, count);
  if (exponent >= -4 && exponent < count) return signOf(x) + plain({ digits, exponent });
  const power = String(Math.abs(exponent)).padStart(2, '0');
  return `${signOf(x)}${plain({ digits, exponent: 0 })}e${exponent < 0 ? '-' : '+'}${power}`;
}

type Precision = 'single' | 'double';

function javaLayout(x: number, { digits, exponent }: Decimal): string {
  const isPlain = exponent >= -3 && exponent < 7;
  const text = plain({ digits, exponent: isPlain ? exponent : 0 });
  return `${signOf(x)}${text}${text.includes('.') ? '' : '.0'}${isPlain ? '' : `E${exponent}`}`;
}

/** Java's `toString`: the fewest digits, but at least two, that tell `x` from its neighbours. */
export function javaText(x: number, precision: Precision): string {
  if (!Number.isFinite(x)) return String(x);
  const read = ({ digits, exponent }: Decimal): number => {
    const value = Number(`0.${digits}e${exponent + 1}`);
    return precision === 'single' ? Math.fround(value) : value;
  };
  let count = 2;
  while (read(toDigits(x, count)) !== Math.abs(x) && count < 17) count++;
  return javaLayout(x, toDigits(x, count));
}

/** `whole` times 10 to the `power`. */
function decimalOf(whole: bigint, power: number): Decimal {
  const digits = String(whole);
  return { digits: digits.replace(/0+$/, ''), exponent: digits.length - 1 + power };
}

/**
 * The same as Java wrote it before version 19, which is what courses' MARS output has. It keeps
 * more digits of a large whole number, and may stop one digit late.
 */
export function oldJavaText(x: number, precision: Precision): string {
  if (!Number.isFinite(x) || x === 0) return javaText(x, precision);
  const [width, lowest] = precision === 'single' ? [24, -149] : [53, -1074];
  const size = Math.abs(x);
  let top = Math.floor(Math.log2(size));
  if (2 ** top > size) top--;
  if (Number.isInteger(size) && top < 63) {
    const dropped = Math.max(0, Math.floor((top - width - 1) * Math.log10(2)));
    const unit = 10n ** BigInt(dropped);
    return javaLayout(x, decimalOf((BigInt(size) + unit / 2n) / unit, dropped));
  }
  // In quarters of the last bit: the number, and how far from it a decimal may lie.
  const last = Math.max(top - width + 1, lowest);
  const up = 2n ** BigInt(Math.max(0, last - 2));
  const [value, margin] = [4n * BigInt(size / 2 ** last) * up, (size === 2 ** top ? 1n : 2n) * up];
  const first = toDigits(x, 20).exponent;
  const least = first < -3 || first >= 8 ? 2 : 1;
  for (let power = first - least + 1; ; power--) {
    const scale = 10n ** BigInt(Math.max(0, -power));
    const unit = 2n ** BigInt(Math.max(0, 2 - last)) * 10n ** BigInt(Math.max(0, power));
    const [whole, rest] = [(value * scale) / unit, (value * scale) % unit];
    const [mayDrop, mayRaise] = [rest < margin * scale, rest + margin * scale > unit];
    const raises = mayRaise && (!mayDrop || 2n * rest + (whole % 2n) > unit);
    if (mayDrop || mayRaise) return javaLayout(x, decimalOf(raises ? whole + 1n : whole, power));
  }
}
