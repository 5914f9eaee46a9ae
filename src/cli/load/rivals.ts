/** The ways of keeping use and dirty bits that `--compare` names. */
import { MMU_MODES, type MmuMode } from '../../machine/config.js';
import { PagewalkError } from '../../support/errors.js';
import { splitList } from '../../support/lists.js';
import { didYouMean, spelling } from '../../support/suggest.js';
import type { RunOptions } from '../../system/boot.js';
import type { MachineFlags } from '../options/machine.js';
import { programOptionsFrom } from '../options/program.js';
import { loadHandler } from './handler.js';
import type { LoadedMachine } from './machine.js';

export interface Rivals {
  /** For each column, the options in which it differs from the others. */
  readonly options: readonly Pick<RunOptions, 'settings' | 'handler' | 'tracking'>[];
  /** Every host file that was read. */
  readonly inputs: readonly string[];
}

const ALL = 'mmu';
const MOST_COLUMNS = 16;

/** The built-in modes that an item names. None if it is a file. */
function modesOf(item: string): readonly MmuMode[] {
  const names = [ALL, ...MMU_MODES];
  const name = spelling(item, names);
  if (name !== undefined) return MMU_MODES.filter((mode) => name === ALL || name === mode);
  if (/[./\\]/.test(item)) return [];
  throw new PagewalkError(
    'usage',
    `--compare takes ${names.join(', ')}, a handler's file or a tracking plug-in's, not ${JSON.stringify(item)}${didYouMean(item, names)}`,
  );
}

/** The modes come first: all three, unless the list names some. `--handler` and `--tracking` come last. */
export async function loadRivals(
  list: string,
  flags: MachineFlags,
  { options: { settings, handler, tracking } }: LoadedMachine,
): Promise<Rivals> {
  const items = [...new Set(splitList(list))];
  if (items.length > MOST_COLUMNS)
    throw new PagewalkError('usage', `--compare takes at most ${MOST_COLUMNS} things`);
  const modes = [...new Set(items.flatMap(modesOf))];
  const plain = { settings, handler: undefined, tracking: undefined };
  const options: Rivals['options'][number][] = (modes.length > 0 ? modes : MMU_MODES).map(
    (mmu) => ({ ...plain, settings: { ...settings, mmu } }),
  );
  const inputs: string[] = [];
  for (const path of items.filter((item) => modesOf(item).length === 0)) {
    if (/\.[cm]?[jt]s$/i.test(path)) {
      const { loadTracking } = await import('./plugins.js');
      options.push({ ...plain, tracking: await loadTracking(path, flags.timeout) });
      inputs.push(path);
    } else {
      const own = await loadHandler(path, {
        ...programOptionsFrom(flags),
        pageSize: settings.pageSize,
      });
      options.push({ ...plain, handler: own.handler });
      inputs.push(...own.inputs);
    }
  }
  if (handler || tracking) options.push({ settings, handler, tracking });
  return { options, inputs };
}
