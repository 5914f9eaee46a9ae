/** The options that choose settings. Light enough to load for `--help`; see also `load/settings.ts`. */
import { type Command, InvalidArgumentError } from 'commander';

/** The flags that are short for `--set`: the key that each sets, and its help. */
export const SHORT_FORMS = {
  frames: { flag: '--frames <N>', key: 'frames', help: 'frames for user pages (256)' },
  mmu: { flag: '--mmu <MODE>', key: 'mmu', help: 'hardware (the default), emulated or mips' },
  policy: {
    flag: '--policy <NAME>',
    key: 'policy',
    help: 'a replacement policy (clock), or ./FILE.ts for your own',
  },
  pageSize: { flag: '--page-size <SIZE>', key: 'pageSize', help: '1KiB to 64KiB (4KiB)' },
  seed: { flag: '--seed <N>', key: 'seed', help: 'seeds everything random (1)' },
  pinText: {
    flag: '--pin-text',
    key: 'pinText',
    help: 'keep code resident, outside --frames and the fault counts',
  },
  maxInstructions: {
    flag: '--max-instructions <N>',
    key: 'limits.instructions',
    help: 'stop there, and still report',
  },
  maxOutput: {
    flag: '--max-output <SIZE>',
    key: 'limits.output',
    help: 'stop when the programs print more (16MiB)',
  },
} as const;

export type ShortForm = keyof typeof SHORT_FORMS;

/** What commander makes of the options that `addSettingsOptions` adds. */
export type SettingsFlags = {
  readonly memory?: string;
  readonly preset?: string;
  readonly config?: string;
  readonly set?: readonly (readonly [key: string, value: string])[];
} & { readonly [Name in ShortForm]?: Name extends 'pinText' ? boolean : string };

function addAssignment(text: string, earlier: SettingsFlags['set'] = []): SettingsFlags['set'] {
  const [, key, value] = /^\s*([^=]+?)\s*=(.*)$/s.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError('Write KEY=VALUE, such as --set disk.latency=5ms.');
  return [...earlier, [key, value]];
}

/** Adds `--preset`, `--config`, `--set` and the short forms, or only those in `shortForms`. */
export function addSettingsOptions(
  command: Command,
  shortForms = Object.keys(SHORT_FORMS) as readonly ShortForm[],
): Command {
  for (const name of shortForms) {
    command.option(SHORT_FORMS[name].flag, SHORT_FORMS[name].help);
    if (name === 'frames') command.option('--memory <SIZE>', 'in place of --frames, as in 256KiB');
  }
  return command
    .option(
      '--preset <NAME>',
      'hdd (the default), ssd, remote-memory, network-disk, remote-disk or flat',
    )
    .option('--config <FILE>', "settings from a TOML or JSON file, or from a run's JSON report")
    .option(
      '--set <KEY=VALUE>',
      'one setting, with units; `pagewalk config` lists them',
      addAssignment,
    );
}
