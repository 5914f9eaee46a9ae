import type { ReportFlags } from '../host/report-files.js';
import type { MachineFlags } from '../options/machine.js';

export interface GradeFlags extends MachineFlags, ReportFlags {
  readonly expect: string;
  readonly case?: string;
  readonly workers?: string;
  readonly maxMemory?: string;
}
