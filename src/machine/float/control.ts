/**
 * FCSR, the floating-point control and status register.
 *
 *   31      25  24     23     17   12 11     7 6     2 1      0
 *  | flags 7-1 | FS | flag 0 | cause | enables | sticky | rounding |
 */

/** The IEEE exceptions, in the order that each of the three groups has them. */
export const Raised = {
  inexact: 1,
  underflow: 2,
  overflow: 4,
  divideByZero: 8,
  invalid: 16,
} as const;
export const ALL_RAISED = 31;
export const STICKY_SHIFT = 2;
export const ENABLES_SHIFT = 7;
export const CAUSE_SHIFT = 12;
/** The cause has a sixth bit, "unimplemented", which always traps. */
export const CAUSE = 63 << CAUSE_SHIFT;

export const Rounding = { nearest: 0, towardZero: 1, up: 2, down: 3 } as const;
export const ROUNDING = 3;
/** FS: a result too small to be normal becomes zero. */
export const FLUSH = 1 << 24;
/** These would choose IEEE 754-2008's NaNs, and its `abs` and `neg`. */
export const MODES_OF_2008 = 3 << 18;
/** The rest read as zero, among them `MODES_OF_2008`. */
export const WRITABLE = 0xff83ffff | 0;

/** With none of these set, the host's arithmetic gives the right result. */
export const UNUSUAL_MODES = ROUNDING | FLUSH | (ALL_RAISED << ENABLES_SHIFT);
export const STICKY_INEXACT = Raised.inexact << STICKY_SHIFT;

/** The number that `cfc1` and `ctc1` know it by. */
export const FCSR = 31;

/** Where one of the eight condition flags lies. */
export function flagPosition(flag: number): number {
  return flag === 0 ? 23 : 24 + flag;
}

/** The bits of FCSR that a narrower register shows, and how far to the right it shows them. */
const VIEWS: Readonly<Partial<Record<number, readonly [bits: number, shift: number][]>>> = {
  25: [
    [1 << 23, 23],
    [0x7f << 25, 24],
  ],
  26: [[CAUSE | (ALL_RAISED << STICKY_SHIFT), 0]],
  28: [
    [ROUNDING | (ALL_RAISED << ENABLES_SHIFT), 0],
    [FLUSH, 22],
  ],
  [FCSR]: [[WRITABLE, 0]],
};

/** Register 0 says what the unit has: singles, doubles and words. */
const IMPLEMENTATION = 0x00130000;

/** Control register `number`, or undefined if there is none. */
export function readControl(fcsr: number, number: number): number | undefined {
  if (number === 0) return IMPLEMENTATION;
  return VIEWS[number]?.reduce((value, [bits, shift]) => value | ((fcsr & bits) >>> shift), 0);
}

/** FCSR after a write to control register `number`, or undefined if that cannot be written. */
export function writeControl(fcsr: number, number: number, value: number): number | undefined {
  return VIEWS[number]?.reduce(
    (old, [bits, shift]) => (old & ~bits) | ((value << shift) & bits),
    fcsr,
  );
}

/** The exceptions that are both in the cause and enabled. */
export function trapping(fcsr: number): number {
  return (fcsr >>> CAUSE_SHIFT) & (32 | ((fcsr >>> ENABLES_SHIFT) & ALL_RAISED));
}
