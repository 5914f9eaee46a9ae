/** Reading a table, once a header or the user has said what its columns hold. */
import { formatCount } from '../../support/format.js';
import { READ, WRITE } from '../trace/reference.js';
import { RowSplitter, rowsIn } from './cells.js';
import { AddressMapper, parseAccess, parsePage, parseSize } from './fields.js';
import { BadLine, type FormatContext, type LineReader, quoted } from './format.js';

export const MAX_TRACE_PROCESSES = 65_536;
export const MAX_RUN_OF_PAGES = 2 ** 20;

/** The names of each kind of column, in lower case and with all but their letters removed. */
const NAMES = {
  page: /^(?:(?:virtual|v)?page(?:number|num|no|id)?s?|vpn|ref(?:erence)?s?)$/,
  address: /^(?:(?:virtual|virt|v|memory|mem|logical|hex)?addr(?:ess|esses)?(?:hex)?|va)$/,
  op: /^(?:op|operation|access(?:type|kind|mode)?|rw|readwrite)$/,
  write: /^(?:is)?(?:write|store|dirty|modified)$/,
  pid: /^(?:pid|process(?:id)?|asid)$/,
  size: /^(?:size|bytes)$/,
  count: /^count$/,
};

export type Role = keyof typeof NAMES;
export const ROLES = Object.keys(NAMES) as Role[];

export function roleOf(name: string): Role | undefined {
  if (/[\d:=]/.test(name)) return undefined;
  const letters = name.toLowerCase().replace(/[^a-z]/g, '');
  return ROLES.find((role) => NAMES[role].test(letters));
}

export interface Layout {
  /** What to call the table: `CSV`. */
  readonly kind: string;
  readonly delimiter: string;
  /** By column. */
  readonly roles: readonly (Role | undefined)[];
  /** The lines above the first row of references. */
  readonly headerLines: number;
  /** Whether the user gave the roles, so that a row may have other cells after them. */
  readonly isGiven?: boolean;
}

/** A spreadsheet's error, or what a data-frame library writes for a missing value. */
const NO_VALUE = /^(?:#(?!\d)|Err:\d|(?:nan|n\/?a|<na>|null|none)$)/i;
const NUMBERED_OPS: Partial<Record<string, number>> = { 0: READ, 1: WRITE, 2: READ };

function parseWrite(cell: string): number {
  if (/^(?:1|true|t|yes|y)$/i.test(cell)) return WRITE;
  if (/^(?:0|false|f|no|n|)$/i.test(cell)) return READ;
  throw new BadLine(`${quoted(cell)} does not say whether this is a write; use 1 or 0`);
}

/** Data-frame libraries write whole numbers as `7.0`. */
function cellAt(cells: readonly string[], column: number): string {
  const cell = column < 0 ? '' : (cells[column] ?? '');
  return cell.endsWith('.0') ? cell.replace(/(?<=\d)\.0$/, '') : cell;
}

export class TableReader implements LineReader {
  readonly description: string;
  readonly addresses?: AddressMapper;
  /** A column that is missing is −1. */
  private readonly columns: Record<Role, number>;
  private readonly splitter: RowSplitter;
  private readonly processes = new Map<string, number>();
  private readonly noticed = new Set<string>();
  private linesToSkip: number;
  private rowStart = 0;

  constructor(
    private readonly layout: Layout,
    sample: readonly string[],
    private readonly context: FormatContext,
  ) {
    const { roles, delimiter, headerLines } = layout;
    const columns = Object.fromEntries(ROLES.map((role) => [role, roles.indexOf(role)]));
    this.columns = columns as Record<Role, number>;
    this.splitter = new RowSplitter(delimiter, roles.length);
    this.linesToSkip = headerLines;
    if (columns.page < 0) {
      const rows = rowsIn(sample.slice(headerLines), delimiter);
      const sampled = rows.map(({ cells }) => cellAt(cells, columns.address));
      this.addresses = AddressMapper.guessing(context, sampled);
    }
    this.description = `${layout.kind} with ${this.addresses?.description ?? 'pages'}`;
  }

  read(line: string, number: number): void {
    if (this.linesToSkip-- > 0) return;
    if (!this.splitter.isInsideCell) this.rowStart = number;
    if (this.splitter.skips(line)) return this.skip(line);
    try {
      const cells = this.splitter.split(line);
      if (cells) this.readRow(cells, line);
    } catch (thrown) {
      if (thrown instanceof BadLine) thrown.line = this.rowStart;
      throw thrown;
    }
  }

  end(): void {
    if (this.splitter.isInsideCell) throw new BadLine('a quote is never closed', this.rowStart);
  }

  private skip(line: string): void {
    const { delimiter, roles } = this.layout;
    if (!/^#\S/.test(line) || roles.length < 2) return;
    if (line.split(delimiter).length !== roles.length) return;
    const text = `rows that start with # were skipped as comments, first in line ${this.rowStart}`;
    this.noticeOnce('comment', text, 'put the cell in quotes to keep its row');
  }

  private readRow(cells: readonly string[], line: string): void {
    const { columns, addresses } = this;
    this.checkWidth(cells, line);
    const flags =
      columns.op >= 0
        ? this.flagsOf(cellAt(cells, columns.op))
        : parseWrite(cellAt(cells, columns.write));
    const process = columns.pid >= 0 ? this.processNumber(cellAt(cells, columns.pid)) : 0;
    if (addresses) {
      const size = parseSize(cellAt(cells, columns.size) || '1');
      addresses.access(cellAt(cells, columns.address), size, flags, process);
    } else if (columns.count >= 0) {
      this.readRun(cellAt(cells, columns.page), cellAt(cells, columns.count), flags, process);
    } else {
      this.context.sink.reference(parsePage(cellAt(cells, columns.page)), flags, process);
    }
  }

  private checkWidth(cells: readonly string[], line: string): void {
    const { roles, isGiven } = this.layout;
    if (cells.length === roles.length) return;
    if (isGiven && roles.slice(cells.length).some(Boolean)) {
      throw new BadLine(`${quoted(line)} has fewer cells than the ${roles.length} columns named`);
    }
    if (!cells.slice(roles.length).some(Boolean)) return;
    if (!isGiven) throw new BadLine(`${quoted(line)} has more cells than the header has names`);
    const text = `cells after column ${roles.length} were ignored, first in line ${this.rowStart}`;
    this.noticeOnce('extra', text, 'name them in --columns, with - for each one to skip');
  }

  /** References `count` pages in a row. */
  private readRun(start: string, count: string, flags: number, process: number): void {
    const first = parsePage(start);
    const length = /^\d+$/.test(count) ? Number(count) : NaN;
    if (!(length <= MAX_RUN_OF_PAGES)) {
      const most = formatCount(MAX_RUN_OF_PAGES);
      throw new BadLine(`${quoted(count)} is not a count of pages from 0 to ${most}`);
    }
    if (typeof first !== 'number' || !Number.isSafeInteger(first + length)) {
      throw new BadLine(`${quoted(start)} cannot start a run of pages; use a number below 2^53`);
    }
    for (let i = 0; i < length; i++) this.context.sink.reference(first + i, flags, process);
  }

  private flagsOf(cell: string): number {
    const numbered = this.layout.isGiven && cell.length === 1 ? NUMBERED_OPS[cell] : undefined;
    if (numbered === undefined) return parseAccess(cell);
    const text = 'in the op column, 1 was taken as a write, and 0 and 2 as reads';
    this.noticeOnce('op', text, 'if that is wrong, skip the column with - in --columns');
    return numbered;
  }

  /** Processes are numbered from 1 as they appear, so that they may have names too. */
  private processNumber(cell: string): number {
    const { processes } = this;
    const name = cell.toLowerCase().replace(/^0+(?=\d)/, '');
    const known = processes.get(name);
    if (known !== undefined) return known;
    if (NO_VALUE.test(cell)) {
      throw new BadLine(`${quoted(cell)} is not a process; fill in line ${this.rowStart}'s cell`);
    }
    if (processes.size > 0 && (name === '' || processes.has(''))) {
      throw new BadLine('some rows name a process and some do not; fill in the empty cells');
    }
    if (processes.size === MAX_TRACE_PROCESSES) {
      throw new BadLine(`a trace may have at most ${MAX_TRACE_PROCESSES} processes`);
    }
    const number = name === '' ? 0 : processes.size + 1;
    processes.set(name, number);
    this.context.sink.nameProcess?.(number, cell);
    return number;
  }

  private noticeOnce(key: string, text: string, advice: string): void {
    if (!this.noticed.has(key)) this.context.notice({ text, advice });
    this.noticed.add(key);
  }
}
