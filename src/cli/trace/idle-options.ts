import type { Notice } from '../../analysis/formats/format.js';
import type { Traits } from '../../analysis/trace/experiment.js';
import type { TraceReport } from '../../analysis/trace/results.js';
import { fold } from '../../support/suggest.js';
import type { TraceFlags } from './flags.js';

/** All that a replay takes from the settings. */
const USED_SETTINGS = [
  ...['frames', 'policy', 'seed', 'pageSize', 'preset'],
  ...['memory.latency', 'disk.latency', 'disk.transferPerKiB', 'cost.searchEntry', 'cpu.clock'],
].map(fold);
const OWN_OPTIONS: Partial<Record<string, string>> = {
  'paging.tick': '--tick',
  'tlb.entries': '--tlb',
};

/** A warning for each option that did nothing in a finished experiment. The readers add theirs. */
export function idleOptions(
  flags: TraceFlags,
  { results }: TraceReport,
  traits: Traits,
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
  } else if (!traits.drewRandomNumbers) {
    idle('--seed', flags.seed, 'here, because no policy made a random choice');
  }
  if (!traits.hasTimer) idle('--tick', flags.tick, 'here, because no policy has a timer');
  if (flags.tlb === undefined) {
    idle('--levels', flags.levels, 'without --tlb');
    idle('--tlb-time', flags.tlbTime, 'without --tlb');
    idle('--tlb-policy', flags.tlbPolicy, 'without --tlb');
  }
  if (results.every(({ meanResident }) => meanResident !== undefined)) {
    const reason = 'on a policy that sets the size of memory itself';
    idle('--frames', flags.frames, reason);
    idle('--ways', flags.ways, reason);
  } else if (traits.hasLetteredSets) {
    const text = 'to choose their sets, pages were numbered A = 0, B = 1 and so on';
    notices.push({ text, advice: 'for other sets, write the pages as numbers', likely: true });
  }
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
