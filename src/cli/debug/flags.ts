import type { MachineFlags } from '../options/machine.js';

export interface DebugFlags extends MachineFlags {
  readonly execute?: string;
  readonly input?: string;
  readonly gdb?: number;
  readonly process?: number;
}
