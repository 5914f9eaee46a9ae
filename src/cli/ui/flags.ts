import type { SettingsFlags } from '../options/settings.js';
import type { ProgramFlags } from '../options/program.js';

export interface UiFlags extends SettingsFlags, ProgramFlags {
  readonly port?: number;
  readonly export?: string;
}
