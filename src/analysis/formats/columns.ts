/** Tables whose columns the user names, with `--columns`. */
import { PagewalkError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { DELIMITERS, rowsIn, type SampleRow, SPACES, usualWidth } from './cells.js';
import { isAddress, isPage } from './fields.js';
import { quoted, type TraceFormat } from './format.js';
import { type Role, roleOf, ROLES, TableReader } from './table.js';

/** A header, and titles above it. */
const MOST_HEADER_ROWS = 10;
const SKIPPED = ['-', '_'];

function refuse(message: string): never {
  throw new PagewalkError('usage', `--columns: ${message}`);
}

function parseColumns(list: string): (Role | undefined)[] {
  const roles = list
    .trim()
    .split(/\s*,\s*|\s+/)
    .map((name) => {
      if (SKIPPED.includes(name)) return undefined;
      const hint = didYouMean(name, ROLES) || `; use ${ROLES.join(', ')}, or - to skip one`;
      return roleOf(name) ?? refuse(`${quoted(name)} is not a kind of column${hint}`);
    });
  const twice = roles.find((role, i) => role && roles.indexOf(role) < i);
  if (twice) refuse(`${twice} is named twice`);
  const has = (role: Role): boolean => roles.includes(role);
  if (has('page') === has('address')) refuse('name one page column or one address column');
  if (has('op') && has('write')) refuse('name op or write, not both');
  if (has('page') && has('size')) refuse('size goes with address; with page, use count or -');
  if (has('address') && has('count')) refuse('count goes with page; with address, use size or -');
  return roles;
}

/** The delimiter that gives most rows enough cells. A lone column has one only if it splits. */
function findDelimiter(sample: readonly string[], columns: number): string {
  const suits = (delimiter: string): boolean => {
    const widths = rowsIn(sample, delimiter).map(({ cells }) => cells.length);
    return usualWidth(widths.map((width) => Number(width >= Math.max(columns, 2)))) === 1;
  };
  return DELIMITERS.find(suits) ?? SPACES;
}

/** The rows at the top that have a word where the page or address belongs. */
function headerRows(rows: readonly SampleRow[], roles: readonly (Role | undefined)[]): SampleRow[] {
  const hasPages = roles.includes('page');
  const keys = rows.map(({ cells }) => cells[roles.indexOf(hasPages ? 'page' : 'address')] ?? '');
  const areNumbers = keys.length > 1 && keys.slice(1).every((key) => /^\d/.test(key));
  const isData = (key: string): boolean =>
    /^[\d#]/.test(key) || (hasPages ? isPage(key) && !areNumbers : isAddress(key));
  const first = keys.findIndex(isData);
  return first > MOST_HEADER_ROWS ? [] : rows.slice(0, Math.max(first, 0));
}

/** Refuses a bad list at once, before any of the trace is read. */
export function givenColumns(list: string): TraceFormat {
  const roles = parseColumns(list);
  return {
    name: 'columns',
    verbatim: true,
    recognises: () => true,
    open(sample, context) {
      const delimiter = findDelimiter(sample, roles.findLastIndex(Boolean) + 1);
      const headerLines = headerRows(rowsIn(sample, delimiter), roles).at(-1)?.end ?? 0;
      if (headerLines > 0) {
        const text = `the references were taken to start below ${quoted(sample[headerLines - 1])}`;
        context.notice({ text, likely: true });
      }
      const layout = { kind: 'a table', delimiter, roles, headerLines, isGiven: true };
      return new TableReader(layout, sample, context);
    },
  };
}
