/** The options of a replay as a person types them, on the command line or in the workbench. */
import { LONGEST_WINDOW } from '../../policies/registry.js';
import { PagewalkError } from '../../support/errors.js';
import { count, type Setting, size, time } from '../../system/settings/kinds.js';
import type { ExperimentOptions } from './experiment.js';
import { MAX_TRACE_FRAMES } from './limits.js';
import { DEFAULT_TLB, MAX_LEVELS } from './replay.js';
import { parseResident } from './resident.js';
import type { TraceTlb } from './results.js';

export interface TypedOptions {
  readonly tick?: string;
  readonly tlb?: string;
  readonly tlbPolicy?: 'lru' | 'fifo';
  readonly tlbTime?: string;
  readonly levels?: string;
  readonly ways?: string;
  readonly resident?: string;
  readonly window?: string;
}

/** A trace can have sizes that the machine cannot, such as an exercise's 100-byte pages. */
const VALUES = {
  '--frames': count(1, 1, MAX_TRACE_FRAMES, ''),
  '--page-size': size('1B', '1B', '1GiB', ''),
  '--tick': count(1, 1, 1e9, ''),
  '--tlb': count(1, 1, MAX_TRACE_FRAMES, ''),
  '--levels': count(1, 1, MAX_LEVELS, ''),
  '--tlb-time': time('0ns', '0ns', '1s', ''),
  '--ways': count(1, 1, MAX_TRACE_FRAMES, ''),
  '--window': count(1, 1, LONGEST_WINDOW, ''),
} satisfies Record<string, Setting<number>>;

export function parseValue(flag: keyof typeof VALUES, text: string): number {
  const parsed = VALUES[flag].schema.safeParse(text);
  if (parsed.success) return parsed.data;
  const expected = VALUES[flag].expected(text);
  throw new PagewalkError('usage', `${flag} cannot be "${text}"; it must be ${expected}`);
}

export function optionalValue(flag: keyof typeof VALUES, text?: string): number | undefined {
  return text === undefined ? undefined : parseValue(flag, text);
}

function tlbOf(flags: TypedOptions): TraceTlb | undefined {
  const levels = optionalValue('--levels', flags.levels) ?? DEFAULT_TLB.levels;
  const lookupNs = optionalValue('--tlb-time', flags.tlbTime) ?? DEFAULT_TLB.lookupNs;
  if (flags.tlb === undefined) return undefined;
  const policy = flags.tlbPolicy ?? DEFAULT_TLB.policy;
  return { entries: parseValue('--tlb', flags.tlb), policy, levels, lookupNs };
}

export function readOptions(flags: TypedOptions): Partial<ExperimentOptions> {
  return {
    tick: optionalValue('--tick', flags.tick),
    tlb: tlbOf(flags),
    ways: optionalValue('--ways', flags.ways),
    window: optionalValue('--window', flags.window),
    resident: parseResident(flags.resident ?? ''),
  };
}
