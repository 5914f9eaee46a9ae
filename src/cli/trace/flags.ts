import type { ReportFlags } from '../host/report-files.js';
import type { SettingsFlags } from '../options/settings.js';

export interface TraceFlags extends SettingsFlags, ReportFlags {
  readonly refs?: string;
  readonly generate?: string;
  readonly inputFormat?: string;
  readonly columns?: string;
  readonly radix?: '10' | '16';
  readonly tick?: string;
  readonly tlb?: string;
  readonly tlbPolicy?: 'lru' | 'fifo';
  readonly tlbTime?: string;
  readonly levels?: string;
  readonly ways?: string;
  readonly resident?: string;
  readonly window?: string;
  readonly timeout?: number;
  readonly table?: 'text' | 'markdown' | 'latex' | 'none';
  readonly blank?: boolean;
}
