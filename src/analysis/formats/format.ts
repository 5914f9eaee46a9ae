import type { ReferenceSink } from '../trace/reference.js';

/** What a format needs to know, besides the text, to turn lines into references. */
export interface FormatContext {
  readonly sink: ReferenceSink;
  /** The page size that the user chose, if any. */
  readonly pageSize?: number;
  /** The base of addresses that have no `0x`, if the user chose one. */
  readonly radix?: 10 | 16;
}

export interface LineReader {
  /** What the trace was taken for, so that the user can check: `a lackey log, 4 KiB pages`. */
  readonly description: string;
  /** The page size in force, for a trace of addresses. */
  readonly pageSize?: number;
  /** Takes each line that is neither blank nor a comment, trimmed. Throws `BadLine`. */
  read(line: string): void;
}

/** `sample` is the first lines of a trace, as `LineReader.read` will get them. */
export interface TraceFormat {
  readonly name: string;
  recognises(sample: readonly string[], context: FormatContext): boolean;
  open(sample: readonly string[], context: FormatContext): LineReader;
}

/** A fault in the line being read. Whoever counts the lines adds the place. */
export class BadLine extends Error {}

const LONGEST_QUOTE = 40;

/** Text from a trace, made short and safe to show in a message. */
export function quoted(text: string): string {
  const shown = text.slice(0, LONGEST_QUOTE).replaceAll('\t', ' ').replace(/\p{C}/gu, '?');
  return `"${shown}${text.length > LONGEST_QUOTE ? '…' : ''}"`;
}
