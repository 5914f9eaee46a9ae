import { type Config, SETTINGS_BY_KEY, valueAt } from '../../system/settings/table.js';
import { command, facts, type Html, markup, section } from './markup.js';

/** The command and every setting, leaving out those that `varied` names. */
export function reproduceSection(
  commandLine: string,
  config?: Config,
  varied: readonly string[] = [],
): Html {
  const pairs = [...SETTINGS_BY_KEY]
    .filter(([key]) => config && !varied.includes(key))
    .map(([key, setting]) => [key, String(setting.write(config && valueAt(config, key)))]);
  const settings = pairs.length > 0 && markup`<h3>Settings</h3>${facts('settings', pairs)}`;
  return section('To reproduce this', command(commandLine), settings);
}
