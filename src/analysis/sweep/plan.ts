/** Which runs a sweep makes. */
import { parsePolicy } from '../../policies/registry.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import {
  isPluginPath,
  MEMORY,
  memorySize,
  resolveSettings,
  settingKey,
  settingValue,
} from '../../system/settings/resolve.js';
import { SETTINGS_BY_KEY } from '../../system/settings/table.js';
import { expandList, plainNumber } from './ranges.js';

export const MAX_SWEEP_RUNS = 100_000;

export interface Choice {
  /** In a setting's own units: bytes, nanoseconds or hertz. */
  readonly value: string | number | boolean;
  /** As people read it: `4KiB`. */
  readonly label: string;
}

/** Something that a sweep sets. It varies if it has more than one choice. */
export interface Dimension {
  readonly kind: 'preset' | 'setting' | 'constant' | 'copies' | 'memory';
  /** A setting's key, a constant's name, `preset`, `copies` or `memory`. */
  readonly name: string;
  readonly choices: readonly Choice[];
}

export interface Point {
  /** Its place in the whole sweep, from 1. */
  readonly run: number;
  /** One for each dimension. */
  readonly choices: readonly Choice[];
}

export function settingDimension(typedKey: string, list: string, origin: string): Dimension {
  const key = settingKey(typedKey, origin);
  const read = (text: string): number => {
    const plain = plainNumber(text);
    return Number.isNaN(plain) && /^\d/.test(text)
      ? Number(settingValue(key, text, origin))
      : plain;
  };
  const choices = expandList(list, { name: origin, most: MAX_SWEEP_RUNS, read }).map((text) => {
    const value = settingValue(key, text, origin) as Choice['value'];
    if (key === 'policy' && !isPluginPath(text)) parsePolicy(text);
    return { value, label: String(SETTINGS_BY_KEY.get(key)?.write(value)) };
  });
  const distinct = new Map(choices.map((choice) => [choice.value, choice]));
  return { kind: 'setting', name: key, choices: [...distinct.values()] };
}

export function memoryDimension(list: string): Dimension {
  const sizes = expandList(list, { name: '--memory', most: MAX_SWEEP_RUNS, read: memorySize });
  const choices = [...new Set(sizes.map(memorySize))].map((value) => ({
    value,
    label: String(MEMORY.write(value)),
  }));
  return { kind: 'memory', name: 'memory', choices };
}

function plainChoices(list: string, origin: string): Choice[] {
  return expandList(list, { name: origin, most: MAX_SWEEP_RUNS }).map((label) => {
    const number = plainNumber(label);
    return { value: Number.isFinite(number) ? number : label, label };
  });
}

export function presetDimension(list: string): Dimension {
  const choices = plainChoices(list, '--preset');
  for (const { label } of choices) resolveSettings({ preset: label });
  return { kind: 'preset', name: 'preset', choices };
}

export function constantDimension(name: string, list: string): Dimension {
  return { kind: 'constant', name, choices: plainChoices(list, `-D ${name}`) };
}

export function copiesDimension(list: string): Dimension {
  const choices = plainChoices(list, '--copies');
  const bad = choices.find(({ value }) => !Number.isInteger(value) || Number(value) < 1);
  if (bad) throw usage(`--copies: "${bad.label}" is not a whole number, 1 or more`);
  return { kind: 'copies', name: 'copies', choices };
}

export function varies({ choices }: Dimension): boolean {
  return choices.length > 1;
}

/** What a point chose for each dimension of one kind, by name. */
export function chosen<Part extends keyof Choice>(
  dimensions: readonly Dimension[],
  { choices }: Point,
  kind: Dimension['kind'],
  part: Part,
): Record<string, Choice[Part]> {
  return Object.fromEntries(
    dimensions.flatMap((each, i) => (each.kind === kind ? [[each.name, choices[i][part]]] : [])),
  );
}

/**
 * Every combination, with the last dimension changing fastest. A shard `I/N` takes every Nth run
 * from the Ith, so that each shard gets a like share of the slow runs.
 */
export function pointsOf(dimensions: readonly Dimension[], shard = '1/1'): Point[] {
  const total = dimensions.reduce((product, { choices }) => product * choices.length, 1);
  if (total > MAX_SWEEP_RUNS) {
    const [asked, most] = [total, MAX_SWEEP_RUNS].map(formatCount);
    throw usage(`this sweep has ${asked} runs, and the limit is ${most}; use fewer values`);
  }
  const [, first, stride] = (/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(shard) ?? []).map(Number);
  if (!(first >= 1 && first <= stride)) {
    throw usage(`--shard cannot be "${shard}"; write I/N with I from 1 to N, as in 2/8`);
  }
  const points: Point[] = [];
  for (let run = first; run <= total; run += stride) {
    let span = total;
    const pick = ({ choices }: Dimension): Choice =>
      choices[Math.floor((run - 1) / (span /= choices.length)) % choices.length];
    points.push({ run, choices: dimensions.map(pick) });
  }
  return points;
}

function usage(message: string): PagewalkError {
  return new PagewalkError('usage', message);
}
