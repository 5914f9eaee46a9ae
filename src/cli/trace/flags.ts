import type { TypedOptions } from '../../analysis/trace/typed-options.js';
import type { ReportFlags } from '../host/report-files.js';
import type { SettingsFlags } from '../options/settings.js';

export interface TraceFlags extends SettingsFlags, ReportFlags, TypedOptions {
  readonly refs?: string;
  readonly generate?: string;
  readonly inputFormat?: string;
  readonly columns?: string;
  readonly radix?: '10' | '16';
  readonly timeout?: number;
  readonly table?: 'text' | 'markdown' | 'latex' | 'none';
  readonly blank?: boolean;
}
