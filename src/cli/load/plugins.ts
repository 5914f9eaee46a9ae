/** Loads users' TypeScript or JavaScript files, with no build step. */
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { TrackingDefinition } from '../../kernel/services/tracking/tracking.js';
import { splitPlugin } from '../../policies/parameters.js';
import type { PolicyDefinition } from '../../policies/policy.js';
import { messageOf, PagewalkError } from '../../support/errors.js';
import { guardPolicy, guardTracking } from '../../system/plugins.js';
import { readInput } from '../host/files.js';
import { watch } from '../host/watchdog.js';

const LARGEST_PLUGIN = 4 * 2 ** 20;
/** However short the timeout, a busy host must have time to compile the file. */
const LEAST_LOADING_MS = 2000;

interface Exports {
  readonly default?: Exports;
}

async function importDefault(path: string, timeout?: number): Promise<unknown> {
  readInput(path, LARGEST_PLUGIN);
  const { tsImport } = await import('tsx/esm/api');
  const loaded = watch(timeout && Math.max(timeout, LEAST_LOADING_MS));
  // With nothing left to wait for, Node would end as if the command had succeeded.
  let giveUp = (): void => {};
  const stalled = new Promise((_, fail) => {
    giveUp = () => fail(new Error('it awaits something that never happens'));
  });
  process.once('beforeExit', giveUp);
  try {
    const url = pathToFileURL(resolve(path)).href;
    const loading = tsImport(url, { parentURL: import.meta.url, tsconfig: false });
    const exports = (await Promise.race([loading, stalled])) as Exports;
    // Outside an ES package the file is compiled as CommonJS, which nests its exports once more.
    return exports.default?.default ?? exports.default;
  } catch (error) {
    const reason = messageOf(error)
      .split('\nRequire stack:')[0]
      .replace(/^Transform failed.*\n/, '');
    throw new PagewalkError('data', `cannot load ${path}: ${reason}`);
  } finally {
    process.off('beforeExit', giveUp);
    loaded();
  }
}

/** `label` is a path, perhaps with parameters: `./mine.ts:tau=5`. `timeout` is that of the command. */
export async function loadPolicy(label: string, timeout?: number): Promise<PolicyDefinition> {
  const { path, settings } = splitPlugin(label) ?? { path: label, settings: [] };
  return guardPolicy(await importDefault(path, timeout), path, settings);
}

export async function loadTracking(path: string, timeout?: number): Promise<TrackingDefinition> {
  return guardTracking(await importDefault(path, timeout), path);
}

/** Checks the plug-ins among `labels`, and their parameters, loading each file once. Returns the files. */
export async function checkPolicies(
  labels: readonly string[],
  timeout?: number,
): Promise<string[]> {
  const loaded = new Map<string, unknown>();
  for (const { path, settings } of labels.flatMap((label) => splitPlugin(label) ?? [])) {
    if (!loaded.has(path)) loaded.set(path, await importDefault(path, timeout));
    guardPolicy(loaded.get(path), path, settings);
  }
  return [...loaded.keys()];
}
