export type TableName = 'tlb' | 'pages' | 'frames' | 'registers' | 'memory' | 'processes' | 'log';

/** What the user has chosen to look at. */
export interface View {
  readonly table: TableName;
  /** The table's first row. Without it, the table follows the machine. */
  readonly first?: number;
  /** An address to translate in place of the current one, as typed. */
  readonly address?: string;
  /** Where to show memory from, as typed. Without it, the program's data. */
  readonly memory?: string;
}

export const FIRST_VIEW: View = { table: 'pages' };
