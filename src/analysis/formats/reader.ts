import { PagewalkError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import { didYouMean } from '../../support/suggest.js';
import { addresses } from './addresses.js';
import { csv } from './csv.js';
import { BadLine, type FormatContext, type LineReader, type TraceFormat } from './format.js';
import { lackey } from './lackey.js';
import { recorded } from './recorded.js';
import { referenceString } from './reference-string.js';

/** In characters. A whole reference string may be on one line. */
export const MAX_LINE_LENGTH = 16_000_000;

/** In the order in which they are tried. */
const FORMATS: readonly TraceFormat[] = [recorded, lackey, csv, addresses, referenceString];
const SAMPLE_LINES = 1000;
const SAMPLE_CHARACTERS = 1_000_000;

export interface ReaderOptions extends FormatContext {
  /** What messages call the trace. */
  readonly name: string;
  /** A format's name. Without it, the first lines decide. */
  readonly format?: string;
}

/** What a trace turned out to be. */
export type TraceSource = Pick<LineReader, 'description' | 'pageSize'>;

/** Reads a trace of any format from text that arrives in pieces, and keeps none of it. */
export class TraceReader {
  private format?: TraceFormat;
  private reader?: LineReader;
  private sample: { text: string; number: number }[] = [];
  private sampledCharacters = 0;
  private unfinished = '';
  private endedInReturn = false;
  private lineNumber = 1;

  constructor(private readonly options: ReaderOptions) {
    if (options.format !== undefined) this.format = findFormat(options.format);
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
    if (!this.reader && this.sample.length === 0) {
      throw new PagewalkError('data', `${this.options.name}: the trace has no references`);
    }
    const { description, pageSize } = this.reader ?? this.open();
    return { description, pageSize };
  }

  private take(line: string): void {
    this.checkLength(line);
    const number = this.lineNumber++;
    const text = content(line);
    if (text === '') return;
    if (this.reader) return this.read(this.reader, text, number);
    this.sample.push({ text, number });
    this.sampledCharacters += text.length;
    if (this.sample.length === SAMPLE_LINES || this.sampledCharacters > SAMPLE_CHARACTERS) {
      this.open();
    }
  }

  private open(): LineReader {
    const linesFor = (format: TraceFormat): string[] =>
      this.sample.map(({ text }) => indented(text, format));
    this.format ??=
      FORMATS.find((each) => each.recognises(linesFor(each), this.options)) ?? referenceString;
    try {
      this.reader = this.format.open(linesFor(this.format), this.options);
    } catch (thrown) {
      throw this.placed(thrown, this.sample[0].number);
    }
    for (const { text, number } of this.sample.splice(0)) this.read(this.reader, text, number);
    return this.reader;
  }

  private read(reader: LineReader, text: string, number: number): void {
    try {
      reader.read(indented(text, this.format));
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
    return new PagewalkError('data', `${this.options.name}:${line}: ${thrown.message}`);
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

const UNUSUAL = /[^\t -~]/;
const INVISIBLE = /[\p{Cf}\cZ]/gu;
const COMMENT = /(?:^|\s)(?:#(?![,;\t]|N\/A|[A-Z/0]{3,5}[!?])|\/\/)/;
const EMPTY_ROW = /^[\s,;"]*$/;

/**
 * A line without its comment and trailing spaces; nothing for a spreadsheet's empty row. A `#`
 * before a delimiter is a column's name, and `#DIV/0!` is a spreadsheet's error.
 */
function content(line: string): string {
  let text = UNUSUAL.test(line) ? line.normalize('NFKC').replace(INVISIBLE, '') : line;
  const comment = text.search(COMMENT);
  if (comment >= 0) text = text.slice(0, comment);
  return EMPTY_ROW.test(text) ? '' : text.trimEnd();
}

/** Only CSV keeps the start of a line, where a tab may end an empty cell. */
function indented(text: string, format?: TraceFormat): string {
  return format === csv ? text : text.trimStart();
}
