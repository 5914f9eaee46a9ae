import type { ProgramFlags } from '../options/program.js';

export interface AsmFlags extends ProgramFlags {
  readonly listing?: boolean;
  readonly output?: string;
}
