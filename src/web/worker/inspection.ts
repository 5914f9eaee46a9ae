/** The one table that the inspector has open. */
import * as tables from '../../debugger/inspect/tables.js';
import type { Translation } from '../../debugger/inspect/translation.js';
import { describeEvents } from '../../debugger/narrate.js';
import type { Run } from '../../debugger/run.js';
import { timeOf } from '../../report/run/labels.js';
import type { TableName, View } from './view.js';

const ROWS = 64;

export interface Inspection extends tables.Table {
  readonly name: TableName;
  /** The number of the first row, and how many rows a page has. */
  readonly first: number;
  readonly pageLength: number;
  /** The first cell of the row that the moment is about. */
  readonly current?: string;
}

function whole(heading: string[], rows: string[][]): tables.Table {
  return { heading, rows, total: rows.length };
}

function logTable(run: Run): tables.Table {
  const events = run.journal.last(ROWS);
  const row = (sentence: string, i: number): string[] => [
    `${run.journal.count - events.length + i + 1}`,
    timeOf(run.system, events[i].cycle),
    sentence,
  ];
  return whole(['', 'Time', 'Newest first'], describeEvents(run, events).map(row).reverse());
}

export function inspect(
  run: Run,
  view: View,
  translation: Translation,
  frame?: number,
): Inspection {
  const { kernel, subject } = run;
  const { address, tlb } = translation;
  /** The page of rows that the user chose, or else the one that has row `index`. */
  const paged = (
    index: number,
    table: (range: tables.Range) => tables.Table,
    current?: string,
  ): Inspection => {
    const first = view.first ?? index - (index % ROWS);
    return { ...table({ first, count: ROWS }), name: view.table, first, pageLength: ROWS, current };
  };
  switch (view.table) {
    case 'tlb': {
      const index = kernel.hardware.mmu.tlb.entries().findIndex(({ slot }) => slot === tlb?.slot);
      return paged(Math.max(index, 0), (range) => tables.tlbTable(kernel, range), `${tlb?.slot}`);
    }
    case 'pages': {
      const below = [...subject.space.mappings.keys()].filter((page) => page <= translation.page);
      const table = (range: tables.Range): tables.Table => tables.pageTable(kernel, subject, range);
      return paged(Math.max(below.length - 1, 0), table, tables.pageNumber(kernel, address));
    }
    case 'frames':
      return paged(frame ?? 0, (range) => tables.frameTable(kernel, range), `${frame}`);
    case 'processes':
      return paged(
        subject.pid - 1,
        (range) => tables.processTable(kernel, range),
        `${subject.pid}`,
      );
    case 'registers':
    case 'memory':
      // Every snapshot has these.
      return paged(0, () => whole([], []));
    case 'log':
      return paged(0, () => logTable(run));
  }
}
