/** Loads users' TypeScript or JavaScript files, with no build step. */
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { TrackingDefinition } from '../../kernel/services/tracking/tracking.js';
import type { PolicyDefinition } from '../../policies/policy.js';
import { messageOf, PagewalkError } from '../../support/errors.js';
import { guardPolicy, guardTracking } from '../../system/plugins.js';
import { readInput } from '../host/files.js';

const LARGEST_PLUGIN = 4 * 2 ** 20;

interface Exports {
  readonly default?: Exports;
}

async function importDefault(path: string): Promise<unknown> {
  readInput(path, LARGEST_PLUGIN);
  const { tsImport } = await import('tsx/esm/api');
  try {
    const url = pathToFileURL(resolve(path)).href;
    const exports = (await tsImport(url, {
      parentURL: import.meta.url,
      tsconfig: false,
    })) as Exports;
    // Outside an ES package the file is compiled as CommonJS, which nests its exports once more.
    return exports.default?.default ?? exports.default;
  } catch (error) {
    const reason = messageOf(error)
      .split('\nRequire stack:')[0]
      .replace(/^Transform failed.*\n/, '');
    throw new PagewalkError('data', `cannot load ${path}: ${reason}`);
  }
}

export async function loadPolicy(path: string): Promise<PolicyDefinition> {
  return guardPolicy(await importDefault(path), path);
}

export async function loadTracking(path: string): Promise<TrackingDefinition> {
  return guardTracking(await importDefault(path), path);
}
