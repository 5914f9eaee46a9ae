import { PagewalkError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { Aging } from './aging.js';
import { Arc } from './arc.js';
import { Clock } from './clock.js';
import { EnhancedClock } from './enhanced-clock.js';
import { Fifo } from './fifo.js';
import { Lfu } from './lfu.js';
import { Lifo } from './lifo.js';
import { Lru } from './lru.js';
import { Mfu } from './mfu.js';
import { Min } from './min.js';
import { Mru } from './mru.js';
import { Multics } from './multics.js';
import { Nru } from './nru.js';
import { NruClasses } from './nru-classes.js';
import { NthChance } from './nth-chance.js';
import { chooseParameters, type ParameterValues } from './parameters.js';
import { FaultFrequency } from './pff.js';
import type { PagedFrames, Policy, PolicyDefinition } from './policy.js';
import { RandomChoice } from './random.js';
import { TwoHand } from './two-hand.js';
import { TwoList } from './two-list.js';
import { WorkingSet } from './working-set.js';
import { WsClock } from './wsclock.js';

export const LONGEST_WINDOW = 10_000_000;

export interface BuiltInPolicy extends PolicyDefinition {
  readonly aliases?: readonly string[];
  readonly summary: string;
  /** What is wrong with values that are each in range, if anything. */
  objection?(values: ParameterValues): string | undefined;
  create(frames: PagedFrames, values: ParameterValues): Policy;
}

/** The policies that a machine can run. */
export const POLICIES: readonly BuiltInPolicy[] = [
  {
    name: 'fifo',
    summary: 'the page loaded first',
    create: (frames) => new Fifo(frames),
  },
  {
    name: 'random',
    summary: 'any page, drawn from the seed',
    create: (frames) => new RandomChoice(frames),
  },
  {
    name: 'lru',
    summary: 'the page referenced longest ago',
    create: (frames) => new Lru(frames),
  },
  {
    name: 'mru',
    summary: 'the page referenced last',
    create: (frames) => new Mru(frames),
  },
  {
    name: 'lfu',
    summary: 'the page with the fewest references since it was loaded',
    create: (frames) => new Lfu(frames),
  },
  {
    name: 'min',
    aliases: ['opt', 'optimal', 'belady'],
    summary: 'the page next referenced furthest ahead',
    needsFuture: true,
    create: (frames) => new Min(frames),
  },
  {
    name: 'clock',
    aliases: ['second-chance'],
    parameters: { load: { default: 1, most: 1 } },
    summary: 'the first unused page under a hand that clears use bits',
    create: (frames, { load }) => new Clock(frames, load === 1),
  },
  {
    name: 'two-hand',
    parameters: { spread: { most: 2 ** 24 } },
    summary: 'a page not used since a leading hand cleared it (spread: half a turn by default)',
    create: (frames, { spread }) => new TwoHand(frames, spread),
  },
  {
    name: 'enhanced-clock',
    summary: 'an unused clean page if there is one, or else an unused dirty one',
    create: (frames) => new EnhancedClock(frames),
  },
  {
    name: 'nth-chance',
    parameters: { n: { default: 2, least: 1, most: 1000 }, dirty: { least: 1, most: 1000 } },
    summary: 'the first page that the hand finds unused n times in a row (n: 2 by default)',
    objection: ({ n, dirty }) =>
      dirty < n ? `dirty must be from n, which is ${n}, to 1,000` : undefined,
    create: (frames, { n, dirty }) => new NthChance(frames, n, dirty),
  },
  {
    name: 'nru',
    parameters: { dirty: { default: 0, most: 1 } },
    summary: 'a page not used since a timer cleared every use bit',
    create: (frames, { dirty }) => (dirty ? new NruClasses(frames) : new Nru(frames)),
  },
  {
    name: 'aging',
    parameters: { bits: { default: 8, least: 1, most: 32 } },
    summary: 'the page with the lowest history of use bits (bits: 8 by default)',
    create: (frames, { bits }) => new Aging(frames, bits),
  },
  {
    name: 'lifo',
    summary: 'the page loaded last',
    create: (frames) => new Lifo(frames),
  },
  {
    name: 'mfu',
    summary: 'the page with the most references since it was loaded',
    create: (frames) => new Mfu(frames),
  },
  {
    name: 'wsclock',
    parameters: { tau: { default: 1000, least: 1, most: 1e12 } },
    summary: "a clean page unused for tau of its process's time (tau: 1,000 by default)",
    create: (frames, { tau }) => new WsClock(frames, tau),
  },
  {
    name: 'two-list',
    summary: 'the oldest page of an inactive list, which a second use lets it leave',
    create: (frames) => new TwoList(frames),
  },
  {
    name: 'arc',
    summary: 'a page used once or one used again, as recent misses suggest',
    create: (frames) => new Arc(frames),
  },
  {
    name: 'multics',
    summary: 'as lru, by a list that every translation pays to search',
    create: (frames) => new Multics(frames),
  },
];

export const TRACE_POLICIES: readonly BuiltInPolicy[] = [
  ...POLICIES,
  {
    name: 'working-set',
    parameters: { window: { default: 10, least: 1, most: LONGEST_WINDOW } },
    summary: 'every page that the last window references leave out (window: 10 by default)',
    sizeVaries: true,
    create: (frames, { window }) => new WorkingSet(frames, window),
  },
  {
    name: 'pff',
    parameters: { gap: { default: 10, most: 1e9 } },
    summary: 'every page unused between two faults more than gap apart (gap: 10 by default)',
    sizeVaries: true,
    create: (frames, { gap }) => new FaultFrequency(frames, gap),
  },
];

const builtIn = new WeakSet<PolicyDefinition>();

/** Reads `clock` or `nth-chance:n=3`, in any letter case. The result has the standard spelling. */
export function parseTracePolicy(text: string): PolicyDefinition {
  const [typed, ...settings] = text.split(':').map((part) => part.trim().toLowerCase());
  const policy = findPolicy(typed);
  const { name, values } = chooseParameters(policy.name, policy.parameters ?? {}, settings);
  const objection = policy.objection?.(values);
  if (objection) throw new PagewalkError('usage', `policy ${name}: ${objection}`);
  const definition = {
    name,
    needsFuture: policy.needsFuture,
    sizeVaries: policy.sizeVaries,
    create: (frames: PagedFrames) => policy.create(frames, values),
  };
  builtIn.add(definition);
  return definition;
}

/** A plug-in may have a built-in policy's name, and still is not that policy. */
export function isBuiltIn(definition: PolicyDefinition): boolean {
  return builtIn.has(definition);
}

/** As `parseTracePolicy`, for a machine. */
export function parsePolicy(text: string): PolicyDefinition {
  const definition = parseTracePolicy(text);
  if (definition.sizeVaries) throw tracesOnly(definition.name);
  return definition;
}

export function tracesOnly(name: string): PagewalkError {
  return new PagewalkError(
    'usage',
    `policy ${name} varies the size of memory, so it is for traces only; ` +
      'add --record-trace to a run, and give that file to pagewalk trace',
  );
}

function findPolicy(name: string): BuiltInPolicy {
  const policy = TRACE_POLICIES.find((each) => each.name === name || each.aliases?.includes(name));
  if (policy) return policy;
  const names = TRACE_POLICIES.map((each) => each.name);
  const hint = didYouMean(name, names) || `; the policies are ${names.join(', ')}`;
  throw new PagewalkError('usage', `unknown policy "${name}"${hint}`);
}
