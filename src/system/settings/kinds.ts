/** The kinds of value that a setting can have: how each is read, checked and written back. */
import * as z from 'zod/mini';
import { formatCount } from '../../support/format.js';
import { didYouMean } from '../../support/suggest.js';

export class Setting<T> {
  /** @internal */
  constructor(
    readonly initial: T,
    readonly doc: string,
    /** @internal Accepts the value itself, or text as typed on a command line. */
    readonly schema: z.ZodMiniType<T>,
    /** What it accepts, to finish the sentence "X must be ...". `typed` is what was refused. */
    readonly expected: (typed: string) => string,
    /** The value as a settings file would have it. */
    readonly write: (value: T) => string | number | boolean,
  ) {}
}

/** Units and what they multiply by, smallest first. The first is that of a bare number. */
type Units = readonly (readonly [name: string, factor: number, ...aliases: string[]])[];

const COUNT: Units = [
  ['', 1],
  ['k', 1e3],
  ['M', 1e6],
  ['G', 1e9],
];
const SIZE: Units = [
  ['B', 1, 'byte', 'bytes'],
  ['KiB', 2 ** 10, 'K', 'KB'],
  ['MiB', 2 ** 20, 'M', 'MB'],
  ['GiB', 2 ** 30, 'G', 'GB'],
];
const TIME: Units = [
  ['ns', 1],
  ['us', 1e3, 'µs', 'μs'],
  ['ms', 1e6],
  ['s', 1e9, 'sec'],
];
const RATE: Units = [
  ['Hz', 1],
  ['kHz', 1e3],
  ['MHz', 1e6],
  ['GHz', 1e9],
];
const SHARE: Units = [
  ['', 1],
  ['%', 0.01],
];

const QUANTITY =
  /^(0x[\da-f]+|(?:\d{1,3}(?:,\d{3})+|\d[\d_]*)(?:\.\d*)?(?:e[+-]?\d+)?|\.\d+)\s*(\D*)$/i;

/** NaN for anything but a number with one of the units. */
function readQuantity(typed: string | number, units: Units): number {
  if (typeof typed === 'number') return typed;
  const [, digits, suffix] = QUANTITY.exec(typed.trim()) ?? [];
  if (digits === undefined) return NaN;
  const matches = (name: string): boolean => name.toLowerCase() === suffix.toLowerCase();
  const unit =
    suffix === ''
      ? units[0]
      : units.find(([name, , ...aliases]) => [name, ...aliases].some(matches));
  // Rounding to 15 digits undoes the binary error of a product such as 1.1 * 1000.
  return unit ? Number((Number(digits.replace(/[_,]/g, '')) * unit[1]).toPrecision(15)) : NaN;
}

function writeQuantity(value: number, units: Units): string {
  const [name, factor] =
    units.findLast(([, size]) => value >= size && value % size === 0) ?? units[0];
  return `${value / factor}${name}`;
}

const numberOrText = z.union([z.number(), z.string()]);

function quantity(
  units: Units,
  min: number,
  max: number,
  accepts: (value: number) => boolean,
): z.ZodMiniType<number> {
  const read = z.pipe(
    numberOrText,
    z.transform((typed) => readQuantity(typed, units)),
  );
  return z.pipe(read, z.number().check(z.gte(min), z.lte(max), z.refine(accepts)));
}

function withUnits(units: Units, noun: string, accepts: (value: number) => boolean) {
  return (initial: string, min: string, max: string, doc: string): Setting<number> => {
    const [value, low, high] = [initial, min, max].map((text) => readQuantity(text, units));
    const names = units.map(([name]) => name).join(', ');
    const expected = (): string => `${noun} from ${min} to ${max} (units: ${names})`;
    return new Setting(value, doc, quantity(units, low, high, accepts), expected, (v) =>
      writeQuantity(v, units),
    );
  };
}

/** Bytes. */
export const size = withUnits(SIZE, 'a size', Number.isInteger);
export const powerOfTwoSize = withUnits(SIZE, 'a power of two', (value) =>
  Number.isInteger(Math.log2(value)),
);
/** Nanoseconds. */
export const time = withUnits(TIME, 'a time', () => true);
/** Hertz. */
export const rate = withUnits(RATE, 'a frequency', () => true);

export function count(initial: number, min: number, max: number, doc: string): Setting<number> {
  const expected = (): string => `a whole number from ${formatCount(min)} to ${formatCount(max)}`;
  return new Setting(
    initial,
    doc,
    quantity(COUNT, min, max, Number.isInteger),
    expected,
    (value) => value,
  );
}

export function probability(max: number, doc: string): Setting<number> {
  const expected = (): string => `a probability from 0 to ${max}, or a percentage`;
  return new Setting(
    0,
    doc,
    quantity(SHARE, 0, max, () => true),
    expected,
    (value) => value,
  );
}

const lowerCase = z.pipe(
  z.string(),
  z.transform((typed) => typed.trim().toLowerCase()),
);

export function choice<const T extends string>(
  options: readonly [T, ...T[]],
  doc: string,
): Setting<T> {
  const expected = (typed: string): string =>
    `one of ${options.join(', ')}${didYouMean(typed, options)}`;
  return new Setting<T>(
    options[0],
    doc,
    z.pipe(lowerCase, z.enum(options)),
    expected,
    (value) => value,
  );
}

const TRUTH: Readonly<Record<string, boolean>> = {
  true: true,
  yes: true,
  on: true,
  1: true,
  false: false,
  no: false,
  off: false,
  0: false,
};

export function flag(initial: boolean, doc: string): Setting<boolean> {
  const read = z.transform((typed: string | number) => TRUTH[String(typed).trim().toLowerCase()]);
  const schema = z.union([z.boolean(), z.pipe(z.pipe(numberOrText, read), z.boolean())]);
  return new Setting<boolean>(
    initial,
    doc,
    schema,
    () => 'true or false',
    (value) => value,
  );
}

export function text(initial: string, doc: string): Setting<string> {
  return new Setting(
    initial,
    doc,
    z.string().check(z.trim(), z.minLength(1)),
    () => 'a name',
    (value) => value,
  );
}

/** A setting that may also be `word`, which it is to begin with. */
export function orWord<T, const W extends string>(word: W, setting: Setting<T>): Setting<T | W> {
  const schema = z.union([z.pipe(lowerCase, z.literal(word)), setting.schema]);
  const write = (value: T | W): string | number | boolean =>
    value === word ? word : setting.write(value as T);
  return new Setting<T | W>(
    word,
    setting.doc,
    schema,
    (typed) => `${word} or ${setting.expected(typed)}`,
    write,
  );
}
