/** The tables of two processes as one, such as a parent's and its child's. */
import type { Sight } from '../../debugger/final-states.js';
import * as tables from '../../debugger/inspect/tables.js';
import { entryLetters, nameAt } from '../../debugger/inspect/translation.js';
import { hex } from '../../support/format.js';
import { ownerOf } from './owners.js';

type Pair = readonly [Sight, Sight];

const EVERY_ROW = { first: 0, count: Infinity };

function titles(pair: Pair): string[] {
  return pair.map(({ process }) => `Process ${process.pid}`);
}

/** The numbers of the pages that any of these processes has touched, in order. */
export function pagesOf(sights: readonly Sight[]): number[] {
  const pages = new Set(sights.flatMap(({ process }) => [...process.space.mappings.keys()]));
  return [...pages].sort((a, b) => a - b);
}

export function pagesSideBySide(pair: Pair, range: tables.Range): tables.Table {
  const [left, right] = titles(pair);
  const heading = ['Page', 'Name', left, '', right, '', 'They have'];
  return tables.table(heading, pagesOf(pair), range, (page) => {
    const [a, b] = pair.map(({ process }) => process.space.mappings.get(page));
    const address = (a ?? b)?.address ?? 0;
    // The last moment of one that has ended cannot be compared with the other's present.
    const areComparable = a && b && pair[0].kernel === pair[1].kernel;
    return [
      hex(page, 5),
      nameAt(pair[a ? 0 : 1].process, address),
      ...[a, b].flatMap((one) =>
        one ? [tables.briefly(one.page), entryLetters(one.entry)] : ['untouched', ''],
      ),
      !areComparable ? '' : a.page === b.page ? `${ownerOf(a.page)}` : 'their own',
    ];
  });
}

export function regionsSideBySide(pair: Pair, range: tables.Range): tables.Table {
  const sides = pair.map(
    ({ process }) =>
      new Map(tables.regionTable(process, EVERY_ROW).rows.map((row) => [row[0], row])),
  );
  const starts = [...new Set(sides.flatMap((side) => [...side.keys()]))].sort();
  return tables.table(['Start', ...titles(pair)], starts, range, (start) => [
    start,
    ...sides.map((side) => {
      const [, end, kind, allows] = side.get(start) ?? [];
      return end ? `${kind} to ${end} ${allows}` : 'none';
    }),
  ]);
}
