import type { MachineFlags } from '../options/machine.js';
import type { ProgramFlags } from '../options/program.js';
import type { SettingsFlags } from '../options/settings.js';

export interface UiFlags
  extends SettingsFlags, ProgramFlags, Pick<MachineFlags, 'arg' | 'env' | 'optimize' | 'handler'> {
  readonly port?: number;
  readonly export?: string;
}
