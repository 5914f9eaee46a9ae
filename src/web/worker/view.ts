export type TableName = 'tlb' | 'pages' | 'regions' | 'frames' | 'registers' | 'memory' | 'log';

/** What the user has chosen to look at. */
export interface View {
  readonly table: TableName;
  /** A process. Without it, or before it starts, the one that each moment is about. */
  readonly pid?: number;
  /** Another, whose tables go beside its own. */
  readonly beside?: number;
  /** The table's first row. Without it, the table follows the machine. */
  readonly first?: number;
  /** An address to translate in place of the current one, as typed. */
  readonly address?: string;
  /** Where to show memory from, as typed. Without it, the program's data. */
  readonly memory?: string;
}

export const FIRST_VIEW: View = { table: 'pages' };
