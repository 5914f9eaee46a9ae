/** The one table that the inspector has open. */
import * as tables from '../../debugger/inspect/tables.js';
import type { Translation } from '../../debugger/inspect/translation.js';
import { describeEvents } from '../../debugger/narrate.js';
import type { Run } from '../../debugger/run.js';
import { timeOf } from '../../report/run/labels.js';
import { hex } from '../../support/format.js';
import type { Scene } from './scene.js';
import { pagesOf, pagesSideBySide, regionsSideBySide } from './side-by-side.js';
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

/** `frame` is the one that the moment is about. */
export function inspect(
  { run, machine, sight, beside }: Scene,
  view: View,
  translation: Translation,
  frame?: number,
): Inspection {
  const { kernel, process } = sight;
  const { address, tlb } = translation;
  /** The page of rows that the user chose, or else the one that has row `index`. */
  const paged = (
    index: number,
    table: (range: tables.Range) => tables.Table,
    current?: string,
  ): Inspection => {
    const first = view.first ?? Math.max(0, index - (index % ROWS));
    return { ...table({ first, count: ROWS }), name: view.table, first, pageLength: ROWS, current };
  };
  switch (view.table) {
    case 'tlb': {
      const index = machine.hardware.mmu.tlb.entries().findIndex(({ slot }) => slot === tlb?.slot);
      return paged(index, (range) => tables.tlbTable(machine, range), `${tlb?.slot}`);
    }
    case 'pages':
      return paged(
        pagesOf(beside ? [sight, beside] : [sight]).findLastIndex(
          (page) => page <= translation.page,
        ),
        (range) =>
          beside
            ? pagesSideBySide([sight, beside], range)
            : tables.pageTable(kernel, process, range),
        tables.pageNumber(kernel, address),
      );
    case 'regions': {
      const region = process.space.regionAt(address);
      return paged(
        region ? process.space.regions.indexOf(region) : 0,
        (range) =>
          beside ? regionsSideBySide([sight, beside], range) : tables.regionTable(process, range),
        region && hex(region.start),
      );
    }
    case 'frames':
      return paged(frame ?? 0, (range) => tables.frameTable(machine, range), `${frame}`);
    case 'registers':
    case 'memory':
      // Every snapshot has these.
      return paged(0, () => whole([], []));
    case 'log':
      return paged(0, () => logTable(run));
  }
}
