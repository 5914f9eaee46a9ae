import { READ, WRITE } from '../trace/reference.js';
import {
  accessFlags,
  AddressMapper,
  guessRadix,
  parseAccess,
  parsePage,
  parseSize,
} from './fields.js';
import { BadLine, type FormatContext, type LineReader, quoted } from './format.js';
import type { TraceFormat } from './format.js';

/** Column names, in lower case and with all but their letters removed. */
const COLUMNS = {
  page: /^(?:(?:virtual|v)?page(?:number|num|no|id)?s?|vpn|ref(?:erence)?s?)$/,
  address: /^(?:(?:virtual|virt|v|memory|mem|logical|hex)?addr(?:ess|esses)?(?:hex)?|va)$/,
  access: /^(?:op|operation|access(?:type|kind|mode)?|rw|readwrite)$/,
  write: /^(?:is)?(?:write|store|dirty|modified)$/,
  process: /^(?:pid|process(?:id)?|asid)$/,
  size: /^(?:size|bytes)$/,
};
/** How far down the header may be, below a title. */
const HEADER_LINES = 10;
const LONGEST_HEADER = 10_000;
export const MAX_TRACE_PROCESSES = 65_536;

type Columns = Record<keyof typeof COLUMNS, number>;

interface Header {
  readonly line: number;
  readonly delimiter: string;
  readonly names: readonly string[];
}

/** Splits one row. A quoted cell may hold the delimiter, but not a line break. */
function cellsOf(line: string, delimiter: string): string[] {
  const cells = [''];
  for (const [i, part] of line.split('"').entries()) {
    const pieces = i % 2 === 1 ? [part] : part.split(delimiter);
    cells[cells.length - 1] += pieces[0];
    for (let j = 1; j < pieces.length; j++) cells.push(pieces[j]);
  }
  // Data-frame libraries write whole numbers as `7.0`.
  return cells.map((cell) => cell.trim().replace(/(?<=\d)\.0$/, ''));
}

function findHeader(sample: readonly string[]): Header | undefined {
  for (const [line, text] of sample.slice(0, HEADER_LINES).entries()) {
    if (text.length > LONGEST_HEADER) break;
    const delimiter = ['\t', ';', ',', '|'].find((each) => text.includes(each)) ?? ',';
    const cells = cellsOf(text, delimiter);
    const names = cells.map((cell) => (/[\d:=]/.test(cell) ? '' : cell.toLowerCase()));
    const letters = names.map((name) => name.replace(/[^a-z]/g, ''));
    if (letters.some((name) => COLUMNS.page.test(name) || COLUMNS.address.test(name))) {
      return { line, delimiter, names: letters };
    }
  }
  return undefined;
}

/** A column that is missing is −1. One full of R and W gives the access, whatever its name. */
function findColumns(names: readonly string[], rows: readonly string[][]): Columns {
  const columns = Object.fromEntries(
    Object.entries(COLUMNS).map(([role, pattern]) => [
      role,
      names.findIndex((name) => pattern.test(name)),
    ]),
  ) as Columns;
  const holdsAccesses = (column: number): boolean =>
    column !== columns.page &&
    rows.filter((row) => accessFlags(row[column] ?? '') !== undefined).length * 2 >= rows.length;
  if (columns.access < 0) columns.access = names.findIndex((_, column) => holdsAccesses(column));
  return columns;
}

function parseWrite(cell: string): number {
  if (/^(?:1|true|t|yes|y)$/i.test(cell)) return WRITE;
  if (/^(?:0|false|f|no|n|)$/i.test(cell)) return READ;
  throw new BadLine(`${quoted(cell)} does not say whether this is a write; use 1 or 0`);
}

class CsvReader implements LineReader {
  readonly description: string;
  readonly pageSize?: number;
  private readonly columns: Columns;
  private readonly mapper: AddressMapper;
  private readonly processes = new Map<string, number>();
  private linesToSkip: number;

  constructor(
    private readonly header: Header,
    sample: readonly string[],
    private readonly context: FormatContext,
  ) {
    this.linesToSkip = header.line + 1;
    const rows = sample.slice(this.linesToSkip).map((line) => cellsOf(line, header.delimiter));
    this.columns = findColumns(header.names, rows);
    const sampled = rows.map((row) => row[this.columns.address] ?? '');
    this.mapper = new AddressMapper(context, context.radix ?? guessRadix(sampled));
    const hasPages = this.columns.page >= 0;
    this.description = `CSV with ${hasPages ? 'pages' : this.mapper.describe(sampled[0])}`;
    this.pageSize = hasPages ? undefined : this.mapper.pageSize;
  }

  read(line: string): void {
    if (this.linesToSkip-- > 0) return;
    const { columns } = this;
    const cells = cellsOf(line, this.header.delimiter);
    if (cells.slice(this.header.names.length).some(Boolean)) {
      throw new BadLine(`${quoted(line)} has more cells than the header has names`);
    }
    const cell = (column: number): string => cells[column] ?? '';
    const flags =
      columns.access >= 0 ? parseAccess(cell(columns.access)) : parseWrite(cell(columns.write));
    const process = this.processNumber(cell(columns.process));
    if (columns.page >= 0) {
      this.context.sink.reference(parsePage(cell(columns.page)), flags, process);
    } else {
      const size = parseSize(cell(columns.size) || '1');
      this.mapper.access(cell(columns.address), size, flags, process);
    }
  }

  /** Processes are numbered from 1 as they appear, so that they may have names too. */
  private processNumber(cell: string): number {
    if (cell === '') return 0;
    const name = cell.toLowerCase();
    const number = this.processes.get(name) ?? this.processes.size + 1;
    if (number > MAX_TRACE_PROCESSES) {
      throw new BadLine(`a trace may have at most ${MAX_TRACE_PROCESSES} processes`);
    }
    this.processes.set(name, number);
    return number;
  }
}

/** A table whose header names a `page` or an `address` column. */
export const csv: TraceFormat = {
  name: 'csv',
  recognises: (sample) => findHeader(sample) !== undefined,
  open(sample, context) {
    const header = findHeader(sample);
    if (!header) throw new BadLine('expected a header that names a page or an address column');
    return new CsvReader(header, sample, context);
  },
};
