/** Trace replay for programs, such as a test of one's own policy. */
import { splitPlugin } from '../../policies/parameters.js';
import type { PolicyDefinition } from '../../policies/policy.js';
import { LONGEST_WINDOW, parseTracePolicy } from '../../policies/registry.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import { decodeText } from '../../support/text.js';
import { guardPolicy } from '../../system/plugins.js';
import { resolveSettings } from '../../system/settings/resolve.js';
import type { Settings } from '../../system/settings/table.js';
import { noticeMessage, type ReadingOptions } from '../formats/format.js';
import { configuredPageSize } from '../formats/fields.js';
import { readTrace } from '../formats/reader.js';
import { Experiment, type NamedPolicy } from './experiment.js';
import { MAX_TRACE_FRAMES } from './limits.js';
import { DEFAULT_TLB, MAX_LEVELS } from './replay.js';
import { parseResident } from './resident.js';
import { latenciesOf, type TraceReport, type TraceTlb } from './results.js';
import type { Step } from './steps.js';

/** The text or bytes of a trace in any format, or a list of pages such as `[7, 'A', 'B:w']`. */
export type Trace = string | Uint8Array | readonly (number | string)[];

type PolicyChoice = string | PolicyDefinition;

export interface TraceOptions extends Omit<ReadingOptions, 'configuredPageSize'> {
  readonly policy?: PolicyChoice | readonly PolicyChoice[];
  readonly frames?: number | readonly number[];
  /** For the latencies and the seed, and for `policy` and `frames` if those are not given. */
  readonly settings?: Settings;
  readonly tick?: number;
  /** Its entries, or those and more. */
  readonly tlb?: number | (Partial<TraceTlb> & Pick<TraceTlb, 'entries'>);
  readonly ways?: number;
  readonly resident?: string | readonly (number | string)[];
  readonly window?: number;
  /** Hears each guess about the trace's format. */
  onWarning?(message: string): void;
}

function named(policy: PolicyChoice): NamedPolicy {
  if (typeof policy === 'string' && splitPlugin(policy)) {
    throw new PagewalkError('usage', `import ${policy}, and pass its default export as the policy`);
  }
  const definition = typeof policy === 'string' ? parseTracePolicy(policy) : guardPolicy(policy);
  return { label: typeof policy === 'string' ? policy : definition.name, definition };
}

function checkOptions({ tick, ways, window, pageSize, radix }: TraceOptions, tlb?: TraceTlb): void {
  const counts = [
    ['tick', tick, 1e9],
    ['ways', ways, MAX_TRACE_FRAMES],
    ['window', window, LONGEST_WINDOW],
    ['pageSize', pageSize, 2 ** 30],
    ['tlb.entries', tlb && Number(tlb.entries), MAX_TRACE_FRAMES],
    ['tlb.levels', tlb?.levels, MAX_LEVELS],
  ] as const;
  const check = (isRight: boolean, name: string, rule: string): void => {
    if (!isRight) throw new PagewalkError('usage', `${name} must be ${rule}`);
  };
  for (const [name, value = 1, most] of counts) {
    const rule = `a whole number from 1 to ${formatCount(most)}`;
    check(Number.isInteger(value) && value >= 1 && value <= most, name, rule);
  }
  check([undefined, 10, 16].includes(radix), 'radix', '10 or 16');
  check(!tlb || ['lru', 'fifo'].includes(tlb.policy), 'tlb.policy', 'lru or fifo');
  check(!tlb || tlb.lookupNs >= 0, 'tlb.lookupNs', 'a number, 0 or more');
}

function conduct(trace: Trace, options: TraceOptions): [Experiment, TraceReport] {
  const config = resolveSettings(options.settings);
  const { policy = config.policy, frames = config.frames, resident = [] } = options;
  const given = typeof options.tlb === 'number' ? { entries: options.tlb } : options.tlb;
  const tlb = given && { ...DEFAULT_TLB, ...given };
  checkOptions(options, tlb);
  const sink = new Experiment({
    ...options,
    policies: [policy].flat().map(named),
    frames: [frames].flat(),
    resident: parseResident([resident].flat().join(' ')),
    seed: config.seed,
    tlb,
  });
  const isList = Array.isArray(trace);
  const text = isList ? trace.join('\n') : trace instanceof Uint8Array ? decodeText(trace) : trace;
  const arePages = isList && (options.pageSize ?? options.radix ?? options.columns) === undefined;
  const { pageSize, notices } = readTrace(String(text), {
    format: arePages ? 'refs' : undefined,
    ...options,
    configuredPageSize: configuredPageSize(config.pageSize),
    name: 'trace',
    sink,
  });
  for (const notice of notices) options.onWarning?.(noticeMessage(notice));
  return [sink, sink.finish(latenciesOf(config, pageSize ?? config.pageSize))];
}

/** Replays a trace, and returns what `pagewalk trace --json` would print. */
export function replay(trace: Trace, options: TraceOptions = {}): TraceReport {
  return conduct(trace, options)[1];
}

/** The columns of the textbook table, for one policy at one size. */
export function replaySteps(
  trace: Trace,
  options: TraceOptions & { policy?: PolicyChoice; frames?: number } = {},
): readonly Step[] {
  const [experiment, { results }] = conduct(trace, options);
  if (results.length > 1) {
    throw new PagewalkError('usage', 'replaySteps takes one policy and one number of frames');
  }
  return experiment.tables()[0].steps;
}
