import { DELIMITERS, rowsIn, type SampleRow, SPACES, usualWidth } from './cells.js';
import { accessFlags } from './fields.js';
import { BadLine, type FormatContext, quoted, type TraceFormat } from './format.js';
import { content } from './lines.js';
import { type Role, roleOf, TableReader } from './table.js';

/** How far down the header may be, below a title. */
const HEADER_ROWS = 10;
/** The lines that are searched for a header, and that must agree with a doubtful one. */
const SEARCHED_LINES = 50;
const LONGEST_LINE = 10_000;

interface Header extends SampleRow {
  readonly delimiter: string;
  readonly isComment?: boolean;
}

function isKey(name: string): boolean {
  const role = roleOf(name);
  return role === 'page' || role === 'address';
}

/** Whether words that may be a mere title have a table of their width below them. */
function headsTable({ cells, end, delimiter }: Header, lines: readonly string[]): boolean {
  const widths = rowsIn(lines.slice(end), delimiter).map((row) => row.cells.length);
  const areNames = cells.every((cell) => /^[^\d:=]{1,30}$/.test(cell));
  const fits = widths.length > 1 && cells.length > 1 && usualWidth(widths) === cells.length;
  return areNames && fits && new Set(cells.filter(isKey).map(roleOf)).size === count(cells, isKey);
}

function count<T>(items: readonly T[], counts: (item: T) => boolean): number {
  return items.filter(counts).length;
}

function headersIn(lines: readonly string[], delimiter: string): Header[] {
  return rowsIn(lines, delimiter)
    .slice(0, HEADER_ROWS)
    .filter(({ cells }) => cells.some(isKey))
    .map((row) => ({ ...row, delimiter }));
}

/** Many tools write the header as a comment: `# time,page,bytes`. */
function commentedHeaders(lines: readonly string[]): Header[] {
  const comments = lines.slice(0, Math.max(lines.findIndex(content), 0));
  return comments.flatMap((line, i) =>
    [...DELIMITERS, SPACES]
      .flatMap((delimiter) => headersIn([line.replace(/^\s*(?:#+|\/\/)/, '')], delimiter))
      .map((header) => ({ ...header, end: i + 1, isComment: true })),
  );
}

function findHeader(sample: readonly string[]): Header | undefined {
  const lines = sample.slice(0, SEARCHED_LINES).map((line) => line.slice(0, LONGEST_LINE));
  const [plain] = DELIMITERS.flatMap((delimiter) => headersIn(lines, delimiter)).sort(
    (a, b) => b.cells.length - a.cells.length || a.end - b.end,
  );
  if (plain) return withCommas(plain);
  const doubtful = [...headersIn(lines, SPACES), ...commentedHeaders(lines)];
  return doubtful.find((header) => headsTable(header, lines));
}

/** A lone name shows no delimiter, and a comma is the likeliest to be in a bad row. */
function withCommas(header: Header): Header {
  return header.cells.length === 1 ? { ...header, delimiter: ',' } : header;
}

/** A column full of R and W gives the access, whatever its name. */
function rolesOf(
  { cells: names }: Header,
  rows: readonly SampleRow[],
  context: FormatContext,
): (Role | undefined)[] {
  const roles = names.map(roleOf);
  if (roles.includes('count')) {
    const advice = 'if it counts pages in a row, name it in --columns';
    context.notice({ text: 'the count column was ignored', advice });
  }
  const holdsAccesses = (role: Role | undefined, column: number): boolean =>
    role !== 'page' &&
    count(rows, ({ cells }) => accessFlags(cells[column] ?? '') !== undefined) * 2 >= rows.length;
  const op = roles.includes('op') ? -1 : roles.findIndex(holdsAccesses);
  return roles.map((role, column) => (column === op ? 'op' : role === 'count' ? undefined : role));
}

/** A table whose header names a `page` or an `address` column. */
export const csv: TraceFormat = {
  name: 'csv',
  verbatim: true,
  recognises: (sample) => findHeader(sample) !== undefined,
  open(sample, context) {
    const header = findHeader(sample);
    if (!header) {
      throw new BadLine(
        'expected a header that names a page or an address column; or name them with --columns',
      );
    }
    const { delimiter, end } = header;
    if (header.isComment) {
      context.notice({
        text: `the comment ${quoted(sample[end - 1].trim())} was taken as the table's header`,
        advice: 'if it is not, add --columns or --input-format',
        likely: true,
      });
    }
    const roles = rolesOf(header, rowsIn(sample.slice(end), delimiter), context);
    const kind = delimiter === SPACES ? 'a table' : 'CSV';
    return new TableReader({ kind, delimiter, roles, headerLines: end }, sample, context);
  },
};
