/** A list of pages or addresses may fill several lines, and so may a table that is no such list. */
import { usualWidth } from './cells.js';
import { accessFlags } from './fields.js';
import { BadLine, type FormatContext } from './format.js';

/** The words before a pasted list, as in `Reference string: 7, 0, 1` or `ω = 1 2 3`. */
const LABEL = /^(?:\p{L}[\p{L}\d '()-]{2,60}:(?![rw]\b)|\p{L}[\p{L}\d ]{0,60}=)/iu;

export function withoutLabel(line: string): string {
  return line.replace(LABEL, '').trim();
}

const NAME_THEM = 'name the columns, as in --columns op,address,pid, with - for each one to skip';

/**
 * Warns if rows that will be read as one list have the shape of a table, and refuses them if they
 * plainly are one. `--input-format` says that they are not.
 */
export function checkIsList(
  rows: readonly (readonly string[])[],
  item: 'a page' | 'an address',
  context: FormatContext,
): void {
  if (context.format !== undefined || rows.length < 2) return;
  const widths = rows.map((row) => row.length);
  // A wrapped list ends in a short line, as does a table that was cut off.
  const width = usualWidth(widths) || usualWidth(widths.slice(0, rows.length > 2 ? -1 : 0));
  const isRagged = rows.length > 3 && widths.filter((each) => each > 1).length > 1;
  if (width < 2 && !isRagged) return;
  const allAre = (test: (cell: string) => boolean) => (_: string, column: number) =>
    rows.every((row) => test(row[column] ?? ''));
  const hasKinds = rows[0].some(allAre((cell) => accessFlags(cell) !== undefined));
  if (hasKinds && rows[0].some(allAre((cell) => /^\d/.test(cell)))) {
    throw new BadLine(`this is a table of ${rows[0].length} columns; ${NAME_THEM}`);
  }
  const shape = width < 2 ? 'several columns' : `${width} columns`;
  const format = item === 'a page' ? 'refs' : 'addresses';
  context.notice({
    text: `this may be a table of ${shape}, but every cell was taken as ${item}`,
    advice: `${NAME_THEM}; or confirm it with --input-format ${format}`,
  });
}
