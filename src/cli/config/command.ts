import type { Command } from 'commander';
import { addSettingsOptions, type SettingsFlags } from '../options/settings.js';

const HELP = `
Examples:
  pagewalk config                          every setting, with its default and its meaning
  pagewalk config --preset ssd -o ssd.toml a file to edit, for --config`;

export function registerConfig(program: Command): void {
  addSettingsOptions(program.command('config'))
    .description('print the settings in force, as a commented TOML file')
    .option('-o, --output <FILE>', 'write to a file instead', '-')
    .addHelpText('after', HELP)
    .action(async (flags: SettingsFlags & { output: string }) => {
      const { loadSettings } = await import('../load/settings.js');
      const { formatSettingsFile } = await import('../../system/settings/file.js');
      const { writeOutput } = await import('../host/files.js');
      writeOutput(
        flags.output,
        formatSettingsFile(await loadSettings(flags)),
        flags.config ? [flags.config] : [],
      );
    });
}
