/** The bundled examples as workspaces, with the settings that their comments suggest. */
import { readWorkspace, type TraceQuestion, type Workspace } from '../../debugger/workspace.js';
import { type Example, EXAMPLES } from '../../system/examples.js';
import { settingKey } from '../../system/settings/resolve.js';
import { SETTINGS_BY_KEY } from '../../system/settings/table.js';
import { STARTERS } from './starters.js';

const FIRST_EXAMPLE = 'first-fault.s';

export const NEW_PROGRAM =
  '        .data\n\n        .text\nmain:\n\n        li   $v0, 10\n        syscall\n';

export const SAMPLE_STRINGS: Readonly<Record<string, TraceQuestion>> = {
  "Belady's anomaly": {
    references: '1 2 3 4 1 2 5 1 2 3 4 5',
    policies: 'fifo,lru,clock,min',
    frames: '1..6',
  },
  'Dirty pages': {
    references: 'A:w B C A D:w B E A:w B C D E',
    policies: 'clock,enhanced-clock',
    frames: '1..5',
  },
  'A loop': { references: 'A B C D A B C D A B C D', policies: 'lru,mru,min', frames: '1..5' },
  'Zipf, 50,000 long': {
    references: 'zipf:pages=200:length=50000',
    policies: 'fifo,lru,lfu,clock,min',
    frames: '10..200:10',
  },
};

/** The texts that the page can always give again, and so need no keeping. */
export const STOCK_TEXTS: ReadonlySet<string> = new Set([
  NEW_PROGRAM,
  ...EXAMPLES.map(({ source }) => source),
  ...Object.values(STARTERS).map(({ text }) => text),
  ...Object.values(SAMPLE_STRINGS).map(({ references }) => references),
]);

/** The part of a workspace that a command line decides. */
export type Setup = Pick<
  Workspace,
  'settings' | 'defines' | 'delaySlots' | 'copies' | 'spawn' | 'priorities'
>;

export interface Suggestion {
  /** What sets it apart from the example's other suggestions, in words. */
  readonly name: string;
  readonly setup: Setup;
}

export function plainSetup(): Setup {
  return { settings: {}, defines: {}, delaySlots: false, copies: 1, spawn: [], priorities: [] };
}

/** Passes over a flag that means nothing here, such as `--explain`. */
function applyFlag(setup: Setup, flag: string, value: string): void {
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
}

const PHRASES: Readonly<Record<string, (value: string) => string>> = {
  frames: (value) => `${value} frames`,
  mmu: (value) => `${value} MMU`,
  policy: (value) => `${value} policy`,
  preset: (value) => `swap on ${value}`,
  pageSize: (value) => `${value} pages`,
  'paging.allocation': (value) => `${value} ${value === 'global' ? 'pool' : 'shares'}`,
  'paging.readAhead': (value) => `read ${value} pages ahead`,
};

/** `loadControl.enabled=true` as "load control on". */
function phraseFor([key, value]: [string, string]): string {
  const words = key
    .replace(/^(paging|tracking|scheduler)\.|\.enabled$/g, '')
    .replace(/\.|(?=[A-Z])/g, ' ')
    .toLowerCase()
    .replace(/tlb|asid/g, (name) => name.toUpperCase());
  if (value === 'true' || value === 'false') return `${words} ${value === 'true' ? 'on' : 'off'}`;
  return PHRASES[key]?.(value) ?? `${words} ${value}`;
}

function phrasesFor({ settings, defines, delaySlots, copies, spawn }: Setup): string[] {
  return [
    ...(copies > 1 ? [`${copies} processes`] : []),
    ...Object.entries(defines).map((pair) => pair.join(' = ')),
    ...Object.entries(settings).map(phraseFor),
    ...spawn.map((name) => `beside ${name}`),
    ...(delaySlots ? ['delay slots'] : []),
  ];
}

/** The name of a setup that only leaves alone what `others` change: the default of the first of that. */
function defaultPhrase(setup: Setup, others: readonly Setup[]): string {
  for (const { settings, copies } of others) {
    if (copies > setup.copies) return '1 process';
    const key = Object.keys(settings).find((each) => !(each in setup.settings)) ?? '';
    const setting = SETTINGS_BY_KEY.get(key);
    if (setting) return phraseFor([key, String(setting.write(setting.initial))]);
    if (key === 'preset') return phraseFor([key, 'hdd']);
  }
  return 'the usual settings';
}

/** One for each different `pagewalk run` line that needs no plug-in. */
export function suggestionsFor({ commands }: Example): Suggestion[] {
  const setups = new Map<string, Setup>();
  for (const command of commands.filter(
    (line) => /^pagewalk (run|debug) /.test(line) && !/\.ts\b|--handler/.test(line),
  )) {
    const setup = plainSetup();
    for (const [, flag, value = ''] of command.matchAll(/ --?([\w-]+)(?: ([^-#\s]\S*))?/g))
      applyFlag(setup, flag, value);
    setups.set(JSON.stringify(setup), setup);
  }
  const phrases = [...setups.values()].map(phrasesFor);
  return [...setups.values()].map((setup, i) => {
    const own = phrases[i].filter((phrase) => !phrases.every((each) => each.includes(phrase)));
    return { name: own.join(', ') || defaultPhrase(setup, [...setups.values()]), setup };
  });
}

export function exampleNamed(name: string): Example | undefined {
  return EXAMPLES.find((example) => example.name === name);
}

export function exampleWorkspace(name = FIRST_EXAMPLE): Workspace {
  const example = exampleNamed(name) ?? EXAMPLES[0];
  const setup = suggestionsFor(example).at(0)?.setup;
  return readWorkspace({ name: example.name, source: example.source, ...setup }, example.name);
}

/** Whether its settings are an example's, such as three frames, and no choice of the user's. */
export function hasExampleSettings({ files, settings }: Workspace): boolean {
  const example = exampleNamed(files[0].name);
  const suggested = example ? suggestionsFor(example) : [];
  return suggested.some(({ setup }) => JSON.stringify(setup.settings) === JSON.stringify(settings));
}
