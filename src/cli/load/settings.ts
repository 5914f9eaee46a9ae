import { PagewalkError } from '../../support/errors.js';
import { fold } from '../../support/suggest.js';
import { type Layer, resolveLayers } from '../../system/settings/resolve.js';
import type { Config } from '../../system/settings/table.js';
import { readInput } from '../host/files.js';
import { type SettingsFlags, SHORT_FORMS, type ShortForm } from '../options/settings.js';

export function refuseMemoryWithFrames({ memory, frames, set }: SettingsFlags): void {
  const framesGiven = frames !== undefined || set?.some(([key]) => fold(key) === 'frames');
  if (memory !== undefined && framesGiven)
    throw new PagewalkError('usage', '--memory and --frames both size the memory; give only one');
}

/** The layers that the flags give, in order: preset, file, `--set`, short forms. */
export async function settingsLayers(flags: SettingsFlags): Promise<Layer[]> {
  refuseMemoryWithFrames(flags);
  const layers: Layer[] = [];
  if (flags.preset !== undefined)
    layers.push({ origin: '--preset', settings: { preset: flags.preset } });
  if (flags.config !== undefined) {
    const { LARGEST_SETTINGS_FILE, parseSettingsFile } =
      await import('../../system/settings/file.js');
    layers.push(parseSettingsFile(flags.config, readInput(flags.config, LARGEST_SETTINGS_FILE)));
  }
  for (const [key, value] of flags.set ?? [])
    layers.push({ origin: '--set', settings: { [key]: value } });
  for (const [name, { flag, key }] of Object.entries(SHORT_FORMS)) {
    layers.push({ origin: flag.split(' ')[0], settings: { [key]: flags[name as ShortForm] } });
  }
  return [...layers, { origin: '--memory', settings: {}, memory: flags.memory }];
}

export async function loadSettings(flags: SettingsFlags): Promise<Config> {
  return resolveLayers(await settingsLayers(flags));
}
