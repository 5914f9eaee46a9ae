import type { ReferenceSink } from '../trace/reference.js';

/** So many lines at the start of a trace decide how it is read. */
export const SAMPLE_LINES = 1000;

/** Something that the user should check: a guess, or an option that did nothing. */
export interface Notice {
  readonly text: string;
  /** How to change it, in the command line's options. */
  readonly advice?: string;
  /** The guess is very probably right. */
  readonly likely?: boolean;
}

export function noticeMessage({ text, advice }: Notice): string {
  return advice ? `${text}; ${advice}` : text;
}

/** What the user said about a trace. */
export interface ReadingOptions {
  /** A format's name. Without it, the first lines decide. */
  readonly format?: string;
  /** What each column holds, as in `op,address,pid`. */
  readonly columns?: string;
  /** It also says that plain numbers are addresses. */
  readonly pageSize?: number;
  /** The page size of the settings, if they change it. `pageSize` overrides it. */
  readonly configuredPageSize?: number;
  /** The base of addresses that have no `0x`. */
  readonly radix?: 10 | 16;
}

/** What a format needs, besides the text, to turn lines into references. */
export interface FormatContext extends ReadingOptions {
  readonly sink: ReferenceSink;
  notice(notice: Notice): void;
}

export interface LineReader {
  /** What the trace was taken for, so that the user can check: `a lackey log, 4 KiB pages`. */
  readonly description: string;
  /** For a trace of addresses: the page size in force, and whether the user's radix mattered. */
  readonly addresses?: { readonly pageSize: number; readonly usedRadix: boolean };
  /** Takes each line that is neither blank nor a comment, trimmed. Throws `BadLine`. */
  read(line: string, number: number): void;
  end?(): void;
}

/** `sample` is the first lines of a trace, as `LineReader.read` will get them. */
export interface TraceFormat {
  readonly name: string;
  /** It takes lines with their comments and spaces, since either may be part of a cell. */
  readonly verbatim?: boolean;
  recognises(sample: readonly string[], context: FormatContext): boolean;
  open(sample: readonly string[], context: FormatContext): LineReader;
}

/** A fault in the line being read, or else in `line`. Whoever counts the lines adds the place. */
export class BadLine extends Error {
  constructor(
    message: string,
    public line?: number,
  ) {
    super(message);
  }
}

const LONGEST_QUOTE = 40;

/** Text from a trace, made short and safe to show in a message. */
export function quoted(text: string): string {
  const shown = text.slice(0, LONGEST_QUOTE).replaceAll('\t', ' ').replace(/\p{C}/gu, '?');
  return `"${shown}${text.length > LONGEST_QUOTE ? '…' : ''}"`;
}
