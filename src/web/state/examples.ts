/** The bundled examples as workspaces, with the settings that their comments suggest. */
import { readWorkspace, type Workspace } from '../../debugger/workspace.js';
import { type Example, EXAMPLES } from '../../system/examples.js';
import { settingKey } from '../../system/settings/resolve.js';

const FIRST_EXAMPLE = 'first-fault.s';

/** The part of a workspace that a command line decides. */
export type Setup = Pick<
  Workspace,
  'settings' | 'defines' | 'delaySlots' | 'copies' | 'spawn' | 'priorities'
>;

export interface Suggestion {
  /** The flags that made it. */
  readonly label: string;
  readonly setup: Setup;
}

export function plainSetup(): Setup {
  return { settings: {}, defines: {}, delaySlots: false, copies: 1, spawn: [], priorities: [] };
}

/** Applies one flag. False for one that means nothing here, such as `--explain`. */
function applyFlag(setup: Setup, flag: string, value: string): boolean {
  const [name, assigned] = value.split(/=(.*)/);
  if (['frames', 'mmu', 'policy', 'page-size', 'seed'].includes(flag))
    setup.settings[settingKey(flag)] = value;
  else if (flag === 'preset') setup.settings.preset = value;
  else if (flag === 'pin-text') setup.settings.pinText = 'true';
  else if (flag === 'set') setup.settings[settingKey(name)] = assigned;
  else if (flag === 'D') setup.defines[name] = assigned;
  else if (flag === 'delay-slots') setup.delaySlots = true;
  else if (flag === 'copies') setup.copies = Number(value);
  else if (flag === 'spawn') setup.spawn.push(value);
  else if (flag === 'priority') setup.priorities = value.split(',').map(Number);
  else return false;
  return true;
}

/** One for each different `pagewalk run` line that needs no plug-in. */
export function suggestionsFor({ commands }: Example): Suggestion[] {
  const suggestions = new Map<string, Setup>();
  for (const command of commands.filter(
    (line) => /^pagewalk (run|debug) /.test(line) && !/\.ts\b/.test(line),
  )) {
    const setup = plainSetup();
    const flags = [...command.matchAll(/ --?([\w-]+)(?: ([^-#\s]\S*))?/g)];
    const applied = flags.filter(([, flag, value = '']) => applyFlag(setup, flag, value));
    suggestions.set(applied.map(([text]) => text.trim()).join(' ') || 'the defaults', setup);
  }
  return [...suggestions].map(([label, setup]) => ({ label, setup }));
}

export function exampleNamed(name: string): Example | undefined {
  return EXAMPLES.find((example) => example.name === name);
}

export function exampleWorkspace(name = FIRST_EXAMPLE): Workspace {
  const example = exampleNamed(name) ?? EXAMPLES[0];
  const setup = suggestionsFor(example).at(0)?.setup;
  return readWorkspace({ name: example.name, source: example.source, ...setup }, example.name);
}
