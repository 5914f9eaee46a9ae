/** From what users typed to a complete, checked `Config`. */
import { splitPlugin } from '../../policies/parameters.js';
import { parsePolicy } from '../../policies/registry.js';
import { PagewalkError } from '../../support/errors.js';
import { formatSize } from '../../support/format.js';
import { didYouMean, fold, spelling } from '../../support/suggest.js';
import { refuseImpossibleMachine } from './feasibility.js';
import { size } from './kinds.js';
import { PRESETS } from './presets.js';
import { type Config, SETTINGS_BY_KEY } from './table.js';

/** The version of the settings file's format. */
export const SETTINGS_VERSION = 1;

const DEEPEST_NESTING = 4;
const LONGEST_QUOTE = 60;

/** Settings from one place. Later layers override earlier ones. */
export interface Layer {
  /** Where they were given, for errors: a file's name or a flag. */
  readonly origin: string;
  readonly settings: object;
  /** A size, which sets `frames` once every layer has had its say on the page size. */
  readonly memory?: string;
}

export const MEMORY = size('1MiB', '1KiB', '1GiB', 'Memory for user pages.');

const KEYS = new Map([...SETTINGS_BY_KEY.keys()].map((key) => [fold(key), key]));

function refuse(origin: string, message: string): never {
  throw new PagewalkError('usage', origin ? `${origin}: ${message}` : message);
}

function quote(value: unknown): string {
  const shown =
    typeof value === 'string'
      ? JSON.stringify(value)
      : Array.isArray(value)
        ? 'a list'
        : String(value);
  return shown.length > LONGEST_QUOTE ? `${shown.slice(0, LONGEST_QUOTE)}...` : shown;
}

function suggestKey(typed: string): string {
  const keys = [...KEYS.values()];
  const related = keys.filter(
    (key) => fold(key).startsWith(`${fold(typed)}.`) || fold(key).endsWith(`.${fold(typed)}`),
  );
  if (related.length > 0) return `; did you mean ${related.slice(0, 6).join(' or ')}?`;
  return didYouMean(typed, keys) || '; `pagewalk config` lists them all';
}

/** The proper spelling of a setting's key. Throws, with a suggestion, if there is no such setting. */
export function settingKey(typed: string, origin = ''): string {
  return (
    KEYS.get(fold(typed)) ?? refuse(origin, `unknown setting ${quote(typed)}${suggestKey(typed)}`)
  );
}

/** Reads and checks one value, for a key from `settingKey`. */
export function settingValue(key: string, typed: unknown, origin = ''): unknown {
  const setting = SETTINGS_BY_KEY.get(key);
  const parsed = setting?.schema.safeParse(typed);
  if (parsed?.success) return parsed.data;
  return refuse(
    origin,
    `${key} cannot be ${quote(typed)}; it must be ${setting?.expected(String(quote(typed)).replaceAll('"', ''))}`,
  );
}

/** Reads a value of `--memory` as bytes. */
export function memorySize(typed: string): number {
  const parsed = MEMORY.schema.safeParse(typed);
  if (parsed.success) return parsed.data;
  return refuse('', `--memory cannot be ${quote(typed)}; it must be ${MEMORY.expected(typed)}`);
}

function framesIn(memory: string, pageSize: number): unknown {
  const frames = memorySize(memory) / pageSize;
  if (Number.isInteger(frames)) return settingValue('frames', frames, `--memory ${memory}`);
  const nearest = [Math.floor(frames), Math.ceil(frames)]
    .filter((count) => count > 0)
    .map((count) => MEMORY.write(count * pageSize));
  return refuse(
    '',
    `--memory ${memory} is not a whole number of ${formatSize(pageSize)} pages; try ${nearest.join(' or ')}`,
  );
}

function* entriesOf(settings: object, prefix = '', depth = 1): Generator<[string, unknown]> {
  for (const [name, value] of Object.entries(settings) as [string, unknown][]) {
    const group =
      typeof value === 'object' &&
      value !== null &&
      !Array.isArray(value) &&
      !(value instanceof Date);
    if (group && depth < DEEPEST_NESTING && !KEYS.has(fold(prefix + name)))
      yield* entriesOf(value, `${prefix}${name}.`, depth + 1);
    else if (value !== undefined)
      yield [prefix + name, typeof value === 'object' && group ? ['group'] : value];
  }
}

function presetNamed(name: unknown, origin: string): object {
  const names = Object.keys(PRESETS);
  const found = typeof name === 'string' && spelling(name, names);
  if (found) return PRESETS[found].settings;
  const hint =
    (typeof name === 'string' && didYouMean(name, names)) ||
    `; the presets are ${names.join(', ')}`;
  return refuse(origin, `unknown preset ${quote(name)}${hint}`);
}

function apply(values: Map<string, unknown>, { origin, settings }: Layer): void {
  const entries = [...entriesOf(settings)];
  const preset = entries.find(([key]) => fold(key) === 'preset');
  if (preset) apply(values, { origin, settings: presetNamed(preset[1], origin) });
  for (const [typedKey, value] of entries) {
    if (fold(typedKey) === 'preset' || typedKey === '$schema') continue;
    if (fold(typedKey) === 'version') {
      if (value === SETTINGS_VERSION) continue;
      refuse(
        origin,
        `these settings have version ${quote(value)}, and this pagewalk reads version ${SETTINGS_VERSION}`,
      );
    }
    const key = settingKey(typedKey, origin);
    values.set(key, settingValue(key, value, origin));
  }
}

function nest(values: ReadonlyMap<string, unknown>): Config {
  const config: Record<string, unknown> = {};
  for (const [key, value] of values) {
    const path = key.split('.');
    let group = config;
    for (const name of path.slice(0, -1)) group = (group[name] ??= {}) as Record<string, unknown>;
    group[path[path.length - 1]] = value;
  }
  return config as Config;
}

/** Whether a policy's name is that of a file to load and not of a built-in policy. */
export function isPluginPath(name: string): boolean {
  return splitPlugin(name) !== undefined;
}

/** Applies layers over the defaults. Throws a usage error that names the layer and the cause. */
export function resolveLayers(layers: readonly Layer[]): Config {
  const values = new Map([...SETTINGS_BY_KEY].map(([key, { initial }]) => [key, initial]));
  for (const layer of layers) apply(values, layer);
  const memory = layers.findLast((layer) => layer.memory !== undefined)?.memory;
  if (memory !== undefined) values.set('frames', framesIn(memory, Number(values.get('pageSize'))));
  const config = nest(values);
  if (!isPluginPath(config.policy)) parsePolicy(config.policy);
  refuseImpossibleMachine(config);
  return config;
}

/** The defaults, with `settings` over them. Throws a usage error if they are wrong or impossible. */
export function resolveSettings(settings: object = {}): Config {
  return resolveLayers([{ origin: '', settings }]);
}
