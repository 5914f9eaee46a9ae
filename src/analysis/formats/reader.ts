import { PagewalkError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import { didYouMean } from '../../support/suggest.js';
import type { ReferenceSink } from '../trace/reference.js';
import { addresses } from './addresses.js';
import { arc } from './arc.js';
import { givenColumns } from './columns.js';
import { csv } from './csv.js';
import { dinero } from './dinero.js';
import { BadLine, type FormatContext, type LineReader, type Notice } from './format.js';
import { type ReadingOptions, SAMPLE_LINES, type TraceFormat } from './format.js';
import { lackey } from './lackey.js';
import { content, normalised } from './lines.js';
import { recorded } from './recorded.js';
import { referenceString } from './reference-string.js';

/** In characters. A whole reference string may be on one line. */
export const MAX_LINE_LENGTH = 16_000_000;

/** In the order in which they are tried. */
const FORMATS = [recorded, lackey, csv, dinero, arc, addresses, referenceString];
const SAMPLE_CHARACTERS = 1_000_000;
/** So many of the comments at the top are kept, since one may be a table's header. */
const LEADING_COMMENTS = 10;

export interface ReaderOptions extends ReadingOptions {
  /** What messages call the trace. */
  readonly name: string;
  readonly sink: ReferenceSink;
}

/** What a trace turned out to be. */
export interface TraceSource {
  readonly description: string;
  /** The page size in force, for a trace of addresses. */
  readonly pageSize?: number;
  readonly notices: readonly Notice[];
}

/** Reads a trace of any format from text that arrives in pieces, and keeps none of it. */
export class TraceReader {
  private readonly context: FormatContext;
  private readonly notices: Notice[] = [];
  private format?: TraceFormat;
  private reader?: LineReader;
  private sample: { line: string; number: number }[] = [];
  /** Of the lines that are not comments. */
  private sampledLines = 0;
  private sampledCharacters = 0;
  private unfinished = '';
  private endedInReturn = false;
  private lineNumber = 1;

  constructor(private readonly options: ReaderOptions) {
    this.context = { ...options, notice: (notice) => this.notices.push(notice) };
    if (options.format !== undefined) this.format = findFormat(options.format);
    if (options.columns === undefined) return;
    const given = givenColumns(options.columns);
    if (!this.format || this.format === csv) this.format = given;
    else this.notices.push({ text: `--columns has no effect on the format ${this.format.name}` });
  }

  write(piece: string): void {
    if (piece === '') return;
    const text = this.endedInReturn && piece[0] === '\n' ? piece.slice(1) : piece;
    this.endedInReturn = piece.endsWith('\r');
    const lines = text.split(/\r\n?|\n/);
    lines[0] = this.unfinished + lines[0];
    this.unfinished = lines.pop() ?? '';
    for (const line of lines) this.take(line);
    this.checkLength(this.unfinished);
  }

  end(): TraceSource {
    this.take(this.unfinished);
    if (this.sampledLines === 0) {
      throw new PagewalkError('data', `${this.options.name}: the trace has no references`);
    }
    const reader = this.reader ?? this.open();
    try {
      reader.end?.();
    } catch (thrown) {
      throw this.placed(thrown, this.lineNumber - 1);
    }
    return {
      description: reader.description,
      pageSize: reader.addresses?.pageSize,
      notices: [...this.notices, ...idleOptions(this.options, reader)],
    };
  }

  private take(typed: string): void {
    this.checkLength(typed);
    const number = this.lineNumber++;
    const line = normalised(typed);
    if (this.reader) return this.read(this.reader, line, number);
    if (line.trim() === '') return;
    this.sample.push({ line, number });
    if (content(line) !== '') this.sampledLines++;
    if (this.sampledLines === 0) {
      if (this.sample.length > LEADING_COMMENTS) this.sample.shift();
      return;
    }
    this.sampledCharacters += line.length;
    if (this.sampledLines === SAMPLE_LINES || this.sampledCharacters > SAMPLE_CHARACTERS) {
      this.open();
    }
  }

  private open(): LineReader {
    const lines = this.sample.map(({ line }) => line);
    const contents = lines.map(content);
    const linesFor = (format: TraceFormat): string[] =>
      format.verbatim ? lines : contents.filter(Boolean);
    this.format ??=
      FORMATS.find((each) => each.recognises(linesFor(each), this.context)) ?? referenceString;
    try {
      this.reader = this.format.open(linesFor(this.format), this.context);
    } catch (thrown) {
      throw this.placed(thrown, this.sample[contents.findIndex(Boolean)].number);
    }
    for (const { line, number } of this.sample.splice(0)) this.read(this.reader, line, number);
    return this.reader;
  }

  private read(reader: LineReader, line: string, number: number): void {
    const text = this.format?.verbatim ? line : content(line);
    try {
      if (text !== '') reader.read(text, number);
    } catch (thrown) {
      throw this.placed(thrown, number);
    }
  }

  private checkLength(line: string): void {
    if (line.length <= MAX_LINE_LENGTH) return;
    const most = formatCount(MAX_LINE_LENGTH);
    const fault = new BadLine(`this line is longer than ${most} characters; split it`);
    throw this.placed(fault, this.lineNumber);
  }

  private placed(thrown: unknown, line: number): unknown {
    if (!(thrown instanceof BadLine)) return thrown;
    return new PagewalkError(
      'data',
      `${this.options.name}:${thrown.line ?? line}: ${thrown.message}`,
    );
  }
}

/** Reads a whole trace that is already in memory. */
export function readTrace(text: string, options: ReaderOptions): TraceSource {
  const reader = new TraceReader(options);
  reader.write(text);
  return reader.end();
}

function findFormat(name: string): TraceFormat {
  const format = FORMATS.find((each) => each.name === name.trim().toLowerCase());
  if (format) return format;
  const names = FORMATS.map((each) => each.name);
  const hint = didYouMean(name, names) || `; the formats are ${names.join(', ')}`;
  throw new PagewalkError('usage', `unknown trace format "${name}"${hint}`);
}

function idleOptions({ pageSize, radix }: ReadingOptions, { addresses }: LineReader): Notice[] {
  const notices: Notice[] = [];
  const ofPages = (option: string): Notice => ({
    text: `${option} has no effect, because the trace was read as pages`,
    advice: 'if it holds addresses, add --input-format addresses or --columns',
  });
  if (pageSize !== undefined && !addresses) notices.push(ofPages('--page-size'));
  if (radix !== undefined && !addresses?.usedRadix) {
    const text = '--radix has no effect, because these addresses are always hexadecimal';
    notices.push(addresses ? { text } : ofPages('--radix'));
  }
  return notices;
}
