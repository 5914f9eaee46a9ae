/** The numbers that follow a policy's name, as in `aging:bits=8` or `./mine.ts:tau=5`. */
import { PagewalkError } from '../support/errors.js';
import { formatCount } from '../support/format.js';

export interface PolicyParameter {
  /** The value when none is given. */
  readonly default?: number;
  /** By default, 0. */
  readonly least?: number;
  readonly most?: number;
  /** Whether it may be other than a whole number. */
  readonly fractional?: boolean;
}

export type PolicyParameters = Readonly<Record<string, PolicyParameter>>;
export type ParameterValues = Readonly<Record<string, number>>;

const PLUGIN = /^(.*\.[cm]?[jt]s)(?::([^/\\]*))?$/is;
const SETTING = /^(\w+)\s*=\s*(-?(?:\d[\d_]*\.?\d*|\.\d+)(?:e[-+]?\d+)?)$/i;

/** The file and the settings of `./mine.ts:tau=5`. Nothing for the name of a built-in policy. */
export function splitPlugin(text: string): { path: string; settings: string[] } | undefined {
  const match = PLUGIN.exec(text);
  return match ? { path: match[1], settings: match[2]?.split(':') ?? [] } : undefined;
}

/** Reads settings such as `n=3`. Gives the policy's name with them spelled out, and every value. */
export function chooseParameters(
  policy: string,
  parameters: PolicyParameters,
  settings: readonly string[],
): { name: string; values: ParameterValues } {
  const given = new Map<string, number>();
  for (const setting of settings) {
    const [name, value] = parseSetting(policy, parameters, setting.trim());
    if (given.has(name)) throw new PagewalkError('usage', `policy ${policy} has ${name} twice`);
    given.set(name, value);
  }
  const defaults = Object.entries(parameters).flatMap(([name, parameter]) =>
    parameter.default === undefined ? [] : [[name, parameter.default] as const],
  );
  return {
    name: policy + [...given].map(([name, value]) => `:${name}=${value}`).join(''),
    values: Object.fromEntries([...defaults, ...given]),
  };
}

function parseSetting(
  policy: string,
  parameters: PolicyParameters,
  setting: string,
): [string, number] {
  const names = Object.keys(parameters);
  const typed = setting.split('=')[0].trim().toLowerCase();
  const name = names.find((each) => each.toLowerCase() === typed);
  const value = Number(SETTING.exec(setting)?.[2].replaceAll('_', ''));
  if (name && allows(parameters[name], value)) return [name, value];
  const forms = (name ? [name] : names).map(
    (each) => `write ${policy}:${each}=N, where N is ${rangeOf(parameters[each])}`,
  );
  const advice = forms.join(', or ') || 'it has no parameters';
  throw new PagewalkError('usage', `policy ${policy} cannot take "${setting}"; ${advice}`);
}

function allows({ least = 0, most = Infinity, fractional }: PolicyParameter, n: number): boolean {
  return n >= least && n <= most && (fractional ? Number.isFinite(n) : Number.isInteger(n));
}

function rangeOf({ least = 0, most = Infinity, fractional }: PolicyParameter): string {
  const shown = (n: number): string => (Number.isInteger(n) ? formatCount(n) : String(n));
  const range =
    most === Infinity ? `${shown(least)} or more` : `from ${shown(least)} to ${shown(most)}`;
  return fractional ? range : `${range}, and whole`;
}
