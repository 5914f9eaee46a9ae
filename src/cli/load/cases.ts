/** An expectation file on the host, and what each of its cases makes of a command line. */
import { dirname, isAbsolute, join } from 'node:path';
import {
  type Assignment,
  type Case,
  LARGEST_EXPECTATIONS,
  parseAssignment,
} from '../../analysis/grading/assignment.js';
import { PagewalkError } from '../../support/errors.js';
import { didYouMean, spelling } from '../../support/suggest.js';
import { isPluginPath, type Layer, resolveLayers } from '../../system/settings/resolve.js';
import type { Config } from '../../system/settings/table.js';
import { readInput } from '../host/files.js';
import type { MachineFlags } from '../options/machine.js';
import { settingsLayers } from './settings.js';

/** Reads the file, with its programs' paths made good from here. `only` names the one case to keep. */
export function readAssignment(path: string, only?: string): Assignment {
  const { kind, cases } = parseAssignment(path, readInput(path, LARGEST_EXPECTATIONS));
  const locate = (file: string): string =>
    isAbsolute(file) ? file : join(dirname(path), file.replaceAll('\\', '/'));
  const kept = only === undefined ? cases : [caseNamed(only, cases, path)];
  return { kind, cases: kept.map((each) => ({ ...each, program: each.program.map(locate) })) };
}

function caseNamed(typed: string, cases: readonly Case[], path: string): Case {
  const names = cases.map(({ name }) => name);
  const name = names.includes(typed) ? typed : spelling(typed, names);
  const found = cases.find((each) => each.name === name) ?? cases[Number(typed) - 1];
  if (found) return found;
  const hint = didYouMean(typed, names) || `; give a name, or a number from 1 to ${cases.length}`;
  throw new PagewalkError('usage', `${path} has no case "${typed}"${hint}`);
}

export interface CaseMachine<Flags extends MachineFlags = MachineFlags> {
  readonly flags: Flags;
  readonly settings: Config;
  /** Whether the case changed a setting that the command line gave. */
  readonly overrides: boolean;
}

/** The command line, with `defaults` under it and the case over it. */
export async function machineFor<Flags extends MachineFlags>(
  { layers, args, define, copies, check }: Case,
  flags: Flags,
  defaults: readonly Layer[] = [],
): Promise<CaseMachine<Flags>> {
  const typed = await settingsLayers(flags);
  const settings = resolveLayers([...defaults, ...typed, ...layers]);
  const constants = { ...flags.define, ...define };
  const keepsPlugin = flags.policy !== undefined && isPluginPath(settings.policy);
  return {
    settings,
    overrides: !gives([...defaults, ...typed, ...layers, ...typed], settings),
    flags: {
      ...flags,
      arg: args ?? flags.arg,
      policy: keepsPlugin ? flags.policy : undefined,
      define: Object.keys(constants).length > 0 ? constants : undefined,
      copies: copies === undefined ? flags.copies : String(copies),
      check: check ?? flags.check,
    },
  };
}

function gives(layers: readonly Layer[], settings: Config): boolean {
  try {
    return JSON.stringify(resolveLayers(layers)) === JSON.stringify(settings);
  } catch {
    return false;
  }
}

export function overridingNote(path: string): string {
  return `warning: ${path} and the command line both give a setting, and the file's is used\n`;
}
