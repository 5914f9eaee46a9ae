import type { MachineFlags } from '../options/machine.js';
import type { ReportFlags } from '../host/report-files.js';

export interface SweepFlags extends MachineFlags, ReportFlags {
  readonly workers?: string;
  readonly shard?: string;
  readonly metric?: string;
}
