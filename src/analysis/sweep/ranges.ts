/** Lists and ranges of values, as `trace` and `sweep` take them. */
import { splitPlugin } from '../../policies/parameters.js';
import { parsePolicy } from '../../policies/registry.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import { splitAtSpaces } from '../../support/lists.js';

/** Turns `64`, or `4KiB` where a setting has units, into a number. */
export type NumberReader = (text: string) => number;

export interface RangeOptions {
  /** What messages call the list. */
  readonly name: string;
  readonly most: number;
  readonly read?: NumberReader;
}

/** `3..8`, with steps `10..100:10` or factors `4..256:x2`, perhaps after `:parameter=`. */
const RANGE = /^([^=]*=)?([-+]?\d[^:=]*?)\.\.([^:=]*)(?::([x*]?)(.*))?$/i;
const LONGEST_RANGE = 200;
const BEFORE_PARAMETER = /(?=:\s*[a-z_]\w*\s*=)/i;

/** Expands `1,2,10..30:10` to its values. Those that were listed keep their spelling. */
export function expandList(text: string, options: RangeOptions): string[] {
  if (/\d[,\s]0\d\d\b/.test(text)) {
    throw refusal(
      options,
      `commas and spaces separate the values in "${text}"; write 1000 for 1,000`,
    );
  }
  const values = new Set<string>();
  for (const item of text.split(',').flatMap(itemsIn)) {
    if (item === '') throw refusal(options, `"${text}" has an empty item`);
    for (const value of expandItem(item, options)) {
      if (values.add(value).size > options.most) throw tooMany(options);
    }
  }
  return [...values];
}

function isPolicy(text: string): boolean {
  try {
    return Boolean(splitPlugin(text) ?? parsePolicy(text.split(':')[0]));
  } catch {
    return false;
  }
}

/** Spaces divide items too, but a plug-in's path may have them: it goes on to its file's ending. */
function itemsIn(text: string): string[] {
  if (!/\.[cm]?[jt]s\b/i.test(text)) return splitAtSpaces(text);
  return splitAtSpaces(
    text,
    (item, word) => !isPolicy(item) || /[:=]$/.test(item) || /^[:=]/.test(word),
  );
}

/** A policy may have a range for each of its parameters, and then gives every combination. */
function expandItem(item: string, options: RangeOptions): string[] {
  const [name, ...parameters] = item.split(BEFORE_PARAMETER);
  let values = expandRange(name, options);
  for (const parameter of parameters) {
    const choices = expandRange(parameter, options);
    if (values.length * choices.length > options.most) throw tooMany(options);
    values = values.flatMap((value) => choices.map((choice) => value + choice));
  }
  return values;
}

function expandRange(item: string, options: RangeOptions): string[] {
  // Only a constant, which has no `read`, can be a subtraction.
  if (options.read && /^\d+-\d+$/.test(item)) {
    throw refusal(options, `write the range ${item} as ${item.replace('-', '..')}`);
  }
  const isPath = /[/\\]/.test(item) || splitPlugin(item);
  const range = isPath || item.length > LONGEST_RANGE ? null : RANGE.exec(item);
  if (!range) return [item];
  const [, prefix = '', firstText, lastText, times, stepText] = range;
  const read = options.read ?? plainNumber;
  const [first, last] = [firstText, lastText].map((text) => read(text.trim()));
  if (stepText === undefined && Number.isNaN(plainNumber(firstText)) && first < last) {
    throw refusal(options, `${item} needs a step, as in ${item}:${firstText} or ${item}:x2`);
  }
  const step = times ? plainNumber(stepText) : stepText === undefined ? 1 : read(stepText);
  if (![first, last, step].every(Number.isFinite)) {
    throw refusal(options, `${item} is not a range; write 3..8, 10..100:10 or 4..256:x2`);
  }
  if (last < first) throw refusal(options, `${item} runs backwards; put the smaller number first`);
  if (times ? step <= 1 || first <= 0 : step <= 0) {
    throw refusal(options, `${item} never reaches its end; check its start and its step`);
  }
  const values: string[] = [];
  for (let i = 0; ; i++) {
    // Rounding undoes the error of fractions such as 0.1, which a double cannot hold.
    const value = Number((times ? first * step ** i : first + step * i).toPrecision(15));
    if (value > last) return values;
    if (i === options.most) throw tooMany(options);
    values.push(`${prefix}${value}`);
  }
}

/** `NaN` for anything but a number. */
export function plainNumber(text: string): number {
  return text.trim() === '' ? NaN : Number(text.replaceAll('_', ''));
}

function tooMany(options: RangeOptions): PagewalkError {
  const advice = 'use steps, as in 100..5000:100 or 1..4096:x2';
  return refusal(options, `there are more than ${formatCount(options.most)} values; ${advice}`);
}

function refusal({ name }: RangeOptions, message: string): PagewalkError {
  return new PagewalkError('usage', `${name}: ${message}`);
}
