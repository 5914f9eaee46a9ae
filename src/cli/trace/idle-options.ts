import type { Notice } from '../../analysis/formats/format.js';
import type { Experiment } from '../../analysis/trace/experiment.js';
import { fold } from '../../support/suggest.js';
import type { TraceFlags } from './flags.js';

/** All that a replay takes from the settings. */
const USED_SETTINGS = [
  ...['frames', 'policy', 'seed', 'pageSize', 'preset'],
  ...['memory.latency', 'disk.latency', 'disk.transferPerKiB'],
].map(fold);
const OWN_OPTIONS: Partial<Record<string, string>> = { 'paging.tick': '--tick' };

/** A warning for each option that did nothing in a finished experiment. The readers add theirs. */
export function idleOptions(
  flags: TraceFlags,
  experiment: Experiment,
  showsText: boolean,
): Notice[] {
  const notices: Notice[] = [];
  const idle = (option: string, value: unknown, reason: string, advice?: string): void => {
    if (value !== undefined) notices.push({ text: `${option} has no effect ${reason}`, advice });
  };
  if (flags.generate !== undefined) {
    const reason = 'on a generated trace, which is made of pages';
    idle('--page-size', flags.pageSize, reason);
    idle('--radix', flags.radix, reason);
    idle('--columns', flags.columns, reason);
    idle('--input-format', flags.inputFormat, reason);
  } else if (!experiment.drewRandomNumbers()) {
    idle('--seed', flags.seed, 'here, because no policy made a random choice');
  }
  if (!experiment.hasTimer()) idle('--tick', flags.tick, 'here, because no policy has a timer');
  if (!showsText && flags.html === undefined && flags.table !== 'none') {
    const reason = 'here, because no table is printed';
    idle('--table', flags.table, reason);
    idle('--blank', flags.blank, reason);
  }
  for (const [key, value] of flags.set ?? []) {
    if (USED_SETTINGS.includes(fold(key))) continue;
    const option = OWN_OPTIONS[fold(key)];
    idle(`--set ${key}`, value, 'on a trace, which has no machine', option && `use ${option}`);
  }
  return notices;
}
