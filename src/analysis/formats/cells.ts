/**
 * Rows of cells, as RFC 4180 has them: a cell in quotes may hold the delimiter, a line break, or a
 * doubled quote. Beyond the RFC, spaces round a cell are dropped and a row may end in a comment.
 */
import { formatCount } from '../../support/format.js';
import { BadLine, quoted } from './format.js';
import { content } from './lines.js';

/** As a delimiter: any run of spaces and punctuation. */
export const SPACES = ' ';
export const DELIMITERS = ['\t', ';', ',', '|'];

const LONGEST_CELL = 1_000_000;
const LOOSE_DELIMITER = /[\s,;:|"]+/;
const QUOTE_OR_COMMENT = /["#]|\/\//;
/** `worker #2` is a cell's text. */
const COMMENT = /\s(?:#(?!\d)|\/\/)/;

const NO_CELLS = /^\s*[#/]|^[\s,;]*(?:""[\s,;]+)*(?:"")?$/;

export class RowSplitter {
  private cells: string[] = [];
  /** The text so far of a quoted cell that goes on in the next line. */
  private open?: string;

  /** Only the last of `columns` cells can end in a comment, so `#` in the others is text. */
  constructor(
    private readonly delimiter: string,
    private readonly columns = Infinity,
  ) {}

  get isInsideCell(): boolean {
    return this.open !== undefined;
  }

  /** Whether a line is a comment or an empty row, and no part of a quoted cell. */
  skips(line: string): boolean {
    if (this.isInsideCell || content(line) !== '') return false;
    return NO_CELLS.test(line);
  }

  /** The cells of the row that this line ends, or nothing if the row goes on. */
  split(line: string): string[] | undefined {
    if (this.delimiter === SPACES) return content(line).split(LOOSE_DELIMITER).filter(Boolean);
    if (!this.isInsideCell) {
      if (!QUOTE_OR_COMMENT.test(line)) return line.split(this.delimiter).map((c) => c.trim());
      this.cells = [];
    }
    for (let at = 0; at <= line.length;) {
      let start = at;
      while (line[start] === ' ') start++;
      if (this.isInsideCell) at = this.quotedCell(line, at);
      else if (line[start] === '"') at = this.quotedCell(line, start + 1);
      else at = this.plainCell(line, at);
    }
    return this.isInsideCell ? undefined : this.cells;
  }

  /** Takes the cell at `start`, and returns where the next begins. So does `quotedCell`. */
  private plainCell(line: string, start: number): number {
    const end = this.endOfCell(line, start);
    const text = line.slice(start, end);
    const isLast = end === line.length || this.cells.length + 1 >= this.columns;
    const comment = isLast ? text.search(COMMENT) : -1;
    this.cells.push((comment < 0 ? text : text.slice(0, comment)).trim());
    return comment < 0 ? end + 1 : Infinity;
  }

  private quotedCell(line: string, start: number): number {
    let close = line.indexOf('"', start);
    while (close >= 0 && line[close + 1] === '"') close = line.indexOf('"', close + 2);
    const text = (this.open ?? '') + line.slice(start, close < 0 ? undefined : close);
    if (text.length > LONGEST_CELL) {
      throw new BadLine(`a quote is not closed within ${formatCount(LONGEST_CELL)} characters`);
    }
    this.open = close < 0 ? `${text}\n` : undefined;
    if (close < 0) return Infinity;
    this.cells.push(text.replaceAll('""', '"').trim());
    const end = this.endOfCell(line, close + 1);
    const rest = line.slice(close + 1, end);
    if (rest.trim() === '') return end + 1;
    if (rest.trimStart().search(/#|\/\//) === 0) return Infinity;
    throw new BadLine(`${quoted(rest)} follows a closing quote; inside quotes, write " as ""`);
  }

  private endOfCell(line: string, start: number): number {
    const end = line.indexOf(this.delimiter, start);
    return end < 0 ? line.length : end;
  }
}

export interface SampleRow {
  readonly cells: readonly string[];
  /** How many lines of the sample it and the rows before it take. */
  readonly end: number;
}

/** The rows of a sample, without comments or the rows that cannot be split. */
export function rowsIn(sample: readonly string[], delimiter: string): SampleRow[] {
  const rows: SampleRow[] = [];
  let splitter = new RowSplitter(delimiter);
  for (const [i, line] of sample.entries()) {
    if (splitter.skips(line)) continue;
    try {
      const cells = splitter.split(line);
      if (cells) rows.push({ cells, end: i + 1 });
    } catch (thrown) {
      if (!(thrown instanceof BadLine)) throw thrown;
      splitter = new RowSplitter(delimiter);
    }
  }
  return rows;
}

/** The number of cells that more than half of the rows have, or else 0. */
export function usualWidth(widths: readonly number[]): number {
  const middle = widths.toSorted((a, b) => a - b)[widths.length >> 1];
  return widths.filter((width) => width === middle).length * 2 > widths.length ? middle : 0;
}
