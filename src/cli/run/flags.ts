import type { MachineFlags } from '../options/machine.js';

export interface RunFlags extends MachineFlags {
  readonly explain?: boolean;
  readonly explainKind?: readonly string[];
  readonly explainPage?: string;
  readonly explainCount?: number;
  readonly strace?: boolean;
  readonly compare?: string;
  readonly case?: string;
  readonly events?: string;
  readonly recordTrace?: string;
  readonly json?: string;
  readonly html?: string;
  readonly quiet?: boolean;
}
