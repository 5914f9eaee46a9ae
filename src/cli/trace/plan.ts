/** From the command line to what is to be replayed. */
import { expandList } from '../../analysis/sweep/ranges.js';
import type { ExperimentOptions, NamedPolicy } from '../../analysis/trace/experiment.js';
import { parseValue, readOptions } from '../../analysis/trace/typed-options.js';
import { splitPlugin } from '../../policies/parameters.js';
import { parseTracePolicy } from '../../policies/registry.js';
import { PagewalkError } from '../../support/errors.js';
import type { Config } from '../../system/settings/table.js';
import type { TraceFlags } from './flags.js';

const MOST_SIZES = 1_000_000;
const MOST_POLICIES = 100;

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

export async function planOf(flags: TraceFlags, config: Config): Promise<ExperimentOptions> {
  return {
    policies: await policiesOf(flags, config),
    frames: framesOf(flags, config),
    seed: config.seed,
    ...readOptions(flags),
  };
}
