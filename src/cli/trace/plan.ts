/** From the command line to what is to be replayed. */
import { expandList } from '../../analysis/sweep/ranges.js';
import type { ExperimentOptions, NamedPolicy } from '../../analysis/trace/experiment.js';
import { MAX_TRACE_FRAMES } from '../../analysis/trace/limits.js';
import { DEFAULT_TLB, MAX_LEVELS } from '../../analysis/trace/replay.js';
import { parseResident } from '../../analysis/trace/resident.js';
import type { TraceTlb } from '../../analysis/trace/results.js';
import { splitPlugin } from '../../policies/parameters.js';
import { LONGEST_WINDOW, parseTracePolicy } from '../../policies/registry.js';
import { PagewalkError } from '../../support/errors.js';
import { count, type Setting, size, time } from '../../system/settings/kinds.js';
import type { Config } from '../../system/settings/table.js';
import type { TraceFlags } from './flags.js';

const MOST_SIZES = 1_000_000;
const MOST_POLICIES = 100;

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

function parseValue(flag: keyof typeof VALUES, text: string): number {
  const parsed = VALUES[flag].schema.safeParse(text);
  if (parsed.success) return parsed.data;
  const expected = VALUES[flag].expected(text);
  throw new PagewalkError('usage', `${flag} cannot be "${text}"; it must be ${expected}`);
}

export function optionalValue(flag: keyof typeof VALUES, text?: string): number | undefined {
  return text === undefined ? undefined : parseValue(flag, text);
}

function framesOf({ frames }: TraceFlags, config: Config): number[] {
  if (frames === undefined) return [config.frames];
  const read = (text: string): number => parseValue('--frames', text);
  return expandList(frames, { name: '--frames', most: MOST_SIZES, read }).map(read);
}

async function policiesOf({ policy, timeout }: TraceFlags, config: Config): Promise<NamedPolicy[]> {
  const labels = expandList(policy ?? config.policy, { name: '--policy', most: MOST_POLICIES });
  const policies: NamedPolicy[] = [];
  for (const label of labels) {
    if (!splitPlugin(label)) {
      policies.push({ label, definition: parseTracePolicy(label) });
    } else if (policy === undefined) {
      throw new PagewalkError(
        'usage',
        `settings alone never load code; name ${label} with --policy`,
      );
    } else {
      const { loadPolicy } = await import('../load/plugins.js');
      policies.push({ label, definition: await loadPolicy(label, timeout) });
    }
  }
  return policies;
}

function tlbOf(flags: TraceFlags): TraceTlb | undefined {
  const levels = optionalValue('--levels', flags.levels) ?? DEFAULT_TLB.levels;
  const lookupNs = optionalValue('--tlb-time', flags.tlbTime) ?? DEFAULT_TLB.lookupNs;
  if (flags.tlb === undefined) return undefined;
  const policy = flags.tlbPolicy ?? DEFAULT_TLB.policy;
  return { entries: parseValue('--tlb', flags.tlb), policy, levels, lookupNs };
}

export async function planOf(flags: TraceFlags, config: Config): Promise<ExperimentOptions> {
  return {
    policies: await policiesOf(flags, config),
    frames: framesOf(flags, config),
    seed: config.seed,
    tick: optionalValue('--tick', flags.tick),
    tlb: tlbOf(flags),
    ways: optionalValue('--ways', flags.ways),
    window: optionalValue('--window', flags.window),
    resident: parseResident(flags.resident ?? ''),
  };
}
