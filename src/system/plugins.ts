/** Users' own policies and tracking schemes, wrapped so that a fault in one is named as theirs. */
import type { Tracking, TrackingDefinition } from '../kernel/services/tracking/tracking.js';
import { MMU_MODES } from '../machine/config.js';
import {
  chooseParameters,
  type ParameterValues,
  type PolicyParameters,
} from '../policies/parameters.js';
import type { PagedFrames, Policy, PolicyDefinition, PolicyState } from '../policies/policy.js';
import { tracesOnly } from '../policies/registry.js';
import { messageOf, PagewalkError } from '../support/errors.js';
import { formatCount } from '../support/format.js';

const POLICY_METHODS = {
  required: ['victim'],
  optional: ['loaded', 'freed', 'referenced', 'tick', 'state'],
};
const TRACKING_METHODS = ['map', 'touch', 'unmap', 'isUsed', 'isDirty', 'clearUsed', 'clearDirty'];

/** A search for a victim that asks about every frame this often will never end. */
const MOST_TURNS = 1000;

type Loose = Record<string, unknown>;

function isObject(value: unknown): value is Loose {
  return typeof value === 'object' && value !== null;
}

function fail(who: string, what: string): never {
  throw new PagewalkError('data', `${who} ${what}`);
}

/** The first place in a stack trace that is outside this package. */
function whereThrown(error: unknown): string {
  const frames =
    error instanceof Error
      ? (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line))
      : [];
  const place = /([^/\\()\s?]+\.[cm]?[jt]s)(?:\?[^:]*)?(:\d+)/.exec(frames[0] ?? '');
  return place ? ` at ${place[1]}${place[2]}` : '';
}

function attempt<T>(who: string, method: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    if (error instanceof PagewalkError) throw error;
    return fail(who, `threw in ${method}()${whereThrown(error)}: ${messageOf(error)}`);
  }
}

/** Plain functions that call `instance`'s methods. */
function guardMethods(
  who: string,
  instance: unknown,
  required: readonly string[],
  optional: readonly string[],
): Loose {
  const methods = (instance ?? {}) as Loose;
  const guarded: Loose = {};
  for (const name of [...required, ...optional]) {
    const method = methods[name];
    if (typeof method === 'function')
      guarded[name] = (a: unknown, b: unknown): unknown =>
        attempt(who, name, () => method.call(instance, a, b));
    else if (required.includes(name))
      fail(who, `must return from create() an object with a method ${name}()`);
  }
  return guarded;
}

function definitionOf(
  kind: string,
  value: unknown,
  fallbackName: string,
): { name: string; create: (...values: unknown[]) => unknown; fields: Loose } {
  const fields = (value ?? {}) as Loose;
  const { create } = fields;
  const name = typeof fields.name === 'string' ? fields.name : fallbackName;
  if (typeof create !== 'function')
    fail(
      `${kind} ${fallbackName}`,
      'must have as its default export an object with a name and a create() method',
    );
  return {
    name,
    fields,
    create: (...values) => attempt(`${kind} ${name}`, 'create', () => create.apply(value, values)),
  };
}

/** A view of `frames` that calls `spend` at each question. */
function metered(frames: PagedFrames, spend: () => void): PagedFrames {
  const counted =
    <T>(ask: (frame: number) => T) =>
    (frame: number): T => {
      spend();
      return ask.call(frames, frame);
    };
  const { evictable, used, dirty, clearUsed, random, nextUse } = frames;
  return {
    count: frames.count,
    evictable: counted(evictable),
    used: counted(used),
    dirty: counted(dirty),
    clearUsed: counted(clearUsed),
    random: counted(random),
    nextUse: counted(nextUse),
    get capacity() {
      return frames.capacity;
    },
    page: counted(frames.page),
    incoming: () => frames.incoming(),
    owner: counted(frames.owner),
    time: counted(frames.time),
    clean: counted(frames.clean),
    searched: counted(frames.searched),
    release: frames.release,
  };
}

/** A state that is safe to draw. */
function checkedState(who: string, state: unknown): PolicyState {
  const isList = (part: unknown): boolean => Array.isArray(part) && part.every(Number.isInteger);
  const checks: Record<string, (part: unknown) => boolean> = {
    perFrame: (part) => typeof part === 'function',
    hands: Number.isInteger,
    lists: isList,
    remembered: isList,
    values: (part) => typeof part === 'number' || typeof part === 'string',
  };
  const isRight = ([kind, parts = {}]: [string, unknown]): boolean =>
    Object.hasOwn(checks, kind) && isObject(parts) && Object.values(parts).every(checks[kind]);
  if (!isObject(state) || !Object.entries(state).every(isRight)) {
    const example =
      '{ perFrame: { Age: (frame) => 3 }, lists: { Queue: [2, 0] }, values: { p: 1 } }';
    fail(who, `must return from state() an object such as ${example}`);
  }
  const perFrame = Object.entries((state as PolicyState).perFrame ?? {}).map(([label, of]) => [
    label,
    (frame: number) => attempt(who, 'state', () => String(of(frame))),
  ]);
  return { ...state, perFrame: Object.fromEntries(perFrame) as PolicyState['perFrame'] };
}

function parametersOf(who: string, declared: unknown = {}): PolicyParameters {
  const isParameter = (each: unknown): boolean =>
    isObject(each) &&
    [each.default, each.least ?? 0, each.most ?? 0].every((field) => typeof field === 'number');
  if (isObject(declared) && Object.values(declared).every(isParameter))
    return declared as PolicyParameters;
  return fail(who, 'must declare its parameters as { tau: { default: 5, least: 1, most: 100 } }');
}

/**
 * Checks that `value` is a policy, and gives it `settings` such as `tau=5`. `fallbackName` names it
 * in errors if it has no name.
 */
export function guardPolicy(
  value: unknown,
  fallbackName = 'plug-in',
  settings: readonly string[] = [],
): PolicyDefinition {
  const { name: plainName, create, fields } = definitionOf('policy', value, fallbackName);
  const who = `policy ${plainName}`;
  const parameters = parametersOf(who, fields.parameters);
  const { name, values } = chooseParameters(plainName, parameters, settings);
  const sizeVaries = fields.sizeVaries === true;
  return {
    name,
    needsFuture: fields.needsFuture === true,
    sizeVaries,
    create(frames: PagedFrames) {
      if (sizeVaries && !frames.release) throw tracesOnly(name);
      const allowance = MOST_TURNS * (frames.count + 1000);
      let left = Infinity;
      const instance = create(
        metered(frames, () => {
          if (--left < 0)
            fail(
              who,
              `looked at frames ${formatCount(allowance)} times without choosing a victim; check that its loop can end`,
            );
        }),
        values,
      ) as Policy;
      const guarded = guardMethods(
        who,
        instance,
        POLICY_METHODS.required,
        POLICY_METHODS.optional,
      ) as unknown as Policy;
      return {
        ...guarded,
        victim() {
          left = allowance;
          const frame = guarded.victim();
          left = Infinity;
          return frame;
        },
        state: guarded.state && (() => checkedState(who, guarded.state?.())),
        get hand() {
          return instance.hand;
        },
      };
    },
  };
}

/** A policy of one's own with values for its parameters, as `./mine.ts:tau=5` gives them. */
export function withParameters(
  policy: PolicyDefinition,
  values: ParameterValues,
): PolicyDefinition {
  const settings = Object.entries(values).map(([name, value]) => `${name}=${value}`);
  return guardPolicy(policy, undefined, settings);
}

/** Checks that `value` is a tracking scheme. */
export function guardTracking(value: unknown, fallbackName = 'plug-in'): TrackingDefinition {
  const { name, create, fields } = definitionOf('tracking scheme', value, fallbackName);
  const who = `tracking scheme ${name}`;
  const mmu = fields.mmu as TrackingDefinition['mmu'];
  if (!MMU_MODES.includes(mmu))
    fail(who, `must say which MMU it runs on: set its mmu to one of ${MMU_MODES.join(', ')}`);
  const required = mmu === 'mips' ? [...TRACKING_METHODS, 'refill'] : TRACKING_METHODS;
  return {
    name,
    mmu,
    create: (context) => guardMethods(who, create(context), required, []) as unknown as Tracking,
  };
}
