import { PagewalkError } from '../support/errors.js';
import { formatCount } from '../support/format.js';
import { didYouMean } from '../support/suggest.js';
import { Aging } from './aging.js';
import { Clock } from './clock.js';
import { EnhancedClock } from './enhanced-clock.js';
import { Fifo } from './fifo.js';
import { Lfu } from './lfu.js';
import { Lru } from './lru.js';
import { Min } from './min.js';
import { Mru } from './mru.js';
import { Nru } from './nru.js';
import { NthChance } from './nth-chance.js';
import type { Frames, Policy, PolicyDefinition } from './policy.js';
import { RandomChoice } from './random.js';
import { TwoHand } from './two-hand.js';

/** A whole number that follows a policy's name, as in `aging:bits=8`. */
export interface PolicyParameter {
  readonly name: string;
  readonly least: number;
  readonly most: number;
}

export interface BuiltInPolicy {
  readonly name: string;
  readonly alias?: string;
  readonly parameters: readonly PolicyParameter[];
  readonly summary: string;
  readonly needsFuture?: boolean;
  /** `values` holds the parameters that were given. */
  create(frames: Frames, values: Partial<Record<string, number>>): Policy;
}

export const POLICIES: readonly BuiltInPolicy[] = [
  {
    name: 'fifo',
    parameters: [],
    summary: 'the page loaded first',
    create: (frames) => new Fifo(frames),
  },
  {
    name: 'random',
    parameters: [],
    summary: 'any page, drawn from the seed',
    create: (frames) => new RandomChoice(frames),
  },
  {
    name: 'lru',
    parameters: [],
    summary: 'the page referenced longest ago',
    create: (frames) => new Lru(frames),
  },
  {
    name: 'mru',
    parameters: [],
    summary: 'the page referenced last',
    create: (frames) => new Mru(frames),
  },
  {
    name: 'lfu',
    parameters: [],
    summary: 'the page with the fewest references since it was loaded',
    create: (frames) => new Lfu(frames),
  },
  {
    name: 'min',
    alias: 'opt',
    parameters: [],
    summary: 'the page next referenced furthest ahead',
    needsFuture: true,
    create: (frames) => new Min(frames),
  },
  {
    name: 'clock',
    alias: 'second-chance',
    parameters: [],
    summary: 'the first unused page under a hand that clears use bits',
    create: (frames) => new Clock(frames),
  },
  {
    name: 'two-hand',
    parameters: [{ name: 'spread', least: 0, most: 2 ** 24 }],
    summary: 'a page not used since a leading hand cleared it (spread: half a turn by default)',
    create: (frames, { spread }) => new TwoHand(frames, spread),
  },
  {
    name: 'enhanced-clock',
    parameters: [],
    summary: 'an unused clean page if there is one, or else an unused dirty one',
    create: (frames) => new EnhancedClock(frames),
  },
  {
    name: 'nth-chance',
    parameters: [{ name: 'n', least: 1, most: 1000 }],
    summary: 'the first page that the hand finds unused n times in a row (n: 2 by default)',
    create: (frames, { n = 2 }) => new NthChance(frames, n),
  },
  {
    name: 'nru',
    parameters: [],
    summary: 'a page not used since a timer cleared every use bit',
    create: (frames) => new Nru(frames),
  },
  {
    name: 'aging',
    parameters: [{ name: 'bits', least: 1, most: 32 }],
    summary: 'the page with the lowest history of use bits (bits: 8 by default)',
    create: (frames, { bits = 8 }) => new Aging(frames, bits),
  },
];

/** Reads `clock` or `nth-chance:n=3`, in any letter case. The result has the standard spelling. */
export function parsePolicy(text: string): PolicyDefinition {
  const [name, ...settings] = text.split(':').map((part) => part.trim().toLowerCase());
  const policy = findPolicy(name);
  const values = Object.fromEntries(settings.map((setting) => parseParameter(policy, setting)));
  const spelled = Object.entries(values).map(([key, value]) => `:${key}=${value}`);
  return {
    name: policy.name + spelled.join(''),
    needsFuture: policy.needsFuture,
    create: (frames) => policy.create(frames, values),
  };
}

function findPolicy(name: string): BuiltInPolicy {
  const policy = POLICIES.find((each) => each.name === name || each.alias === name);
  if (policy) return policy;
  const names = POLICIES.map((each) => each.name);
  const hint = didYouMean(name, names) || `; the policies are ${names.join(', ')}`;
  throw new PagewalkError('usage', `unknown policy "${name}"${hint}`);
}

function parseParameter(policy: BuiltInPolicy, setting: string): [string, number] {
  const [, key, digits] = /^(\w+)\s*=\s*(\d+)$/.exec(setting) ?? [];
  const parameter = policy.parameters.find((each) => each.name === key);
  const value = Number(digits);
  if (parameter && value >= parameter.least && value <= parameter.most) return [key, value];
  const forms = policy.parameters.map(
    ({ name, least, most }) =>
      `write ${policy.name}:${name}=N, where N is from ${least} to ${formatCount(most)}`,
  );
  const advice = forms.join(', or ') || 'it has no parameters';
  throw new PagewalkError('usage', `policy ${policy.name} cannot take "${setting}"; ${advice}`);
}
