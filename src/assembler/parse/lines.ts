/** Lines as text, before they are parsed: comments, and the replacement of words. */
import type { SourceFile } from '../../isa/image.js';
import { MAX_LINE_CHARACTERS } from '../limits.js';
import type { Span } from './syntax.js';

interface Replacement {
  readonly old: Span;
  readonly new: Span;
}

export interface Line {
  readonly file: SourceFile;
  readonly number: number;
  /** Its position among all the lines that were read. */
  readonly order: number;
  /** Without the comment, and after any replacements. */
  readonly text: string;
  /** Each round of replacements, the latest first. */
  readonly edits: readonly (readonly Replacement[])[];
  /** For a line of a macro, the line outside any macro that led to it. */
  readonly caller?: Line;
}

/** These three agree with `string`, `character` and `word` in mips.ohm. */
const STRING = String.raw`"(?:[^"\\]+|\\.?){0,${MAX_LINE_CHARACTERS}}"?`;
const CHARACTER = String.raw`'(?:\\.[a-zA-Z\d]*|.)'`;
export const WORD = String.raw`[\w.$\u00c0-\u1fff\u3040-\ud7ff]+`;

/** Tabs, and what word processors and web pages leave behind. */
const BLANK = String.raw`[\0-\x1f\u00a0\u2000-\u200d\u202f\u3000\ufeff]`;

const QUOTED = new RegExp(`${STRING}|${CHARACTER}`, 'gsu');
const QUOTED_OR_BLANK = new RegExp(`(${STRING}|${CHARACTER})|${BLANK}`, 'gsu');
const QUOTED_OR_WORD = new RegExp(`${STRING}|${CHARACTER}|%?${WORD}`, 'gsu');

const NUMBER_LIST = /^ *[-\d]|^[^";]*\.(word|half|byte|float|double)\b/i;
const PART_CHARACTERS = 2000;

/** `text` with the inside of each string and character blanked, so that it can be searched. */
export function masked(text: string): string {
  return text.replace(QUOTED, (quoted) => '"'.repeat(quoted.length));
}

/** `text` without its comment, and with a plain space for each blank outside quotes. */
function cleaned(text: string): string {
  const hash = masked(text).indexOf('#');
  const code = hash < 0 ? text : text.slice(0, hash);
  return code.replace(QUOTED_OR_BLANK, (found, quoted) => (quoted ? found : ' ')).trimEnd();
}

const OPEN_STRING = /^[^"#]*\.asciiz? {0,100}"[^"]*$/i;
const STRING_END = /^[^"]*"\s*(#.*)?$/;

/** The last line of the statement that starts on line `first`. SPIM lets a string span lines. */
function lastLineOf(lines: readonly string[], first: number): number {
  const bare = (index: number): string => lines[index].replace(/\\.|\t/g, ' ');
  if (!lines[first].includes('"') || !OPEN_STRING.test(bare(first))) return first;
  let last = first + 1;
  while (last < lines.length && !bare(last).includes('"')) last++;
  // A quote with more after it starts another string, and this one was never closed.
  return last < lines.length && STRING_END.test(bare(last)) ? last : first;
}

/** The lines that have more than a comment, cleaned. */
export function* codeLines(lines: readonly string[]): Generator<Pick<Line, 'number' | 'text'>> {
  for (let first = 0; first < lines.length;) {
    const next = lastLineOf(lines, first) + 1;
    const text = cleaned(lines.slice(first, next).join('\n'));
    if (text) yield { number: first + 1, text };
    first = next;
  }
}

/**
 * The parts in which to parse `text`. Ohm needs kilobytes for each character that it matches, so a
 * long list of numbers is cut after some of its commas, as if it continued on later lines.
 */
export function partsOf(text: string): Span[] {
  const parts: Span[] = [];
  let start = text.search(/[^ ]|$/);
  if (text.length > PART_CHARACTERS && NUMBER_LIST.test(text)) {
    for (const { index } of masked(text).matchAll(/,(?= ?[-\d"])/g)) {
      if (index - start < PART_CHARACTERS) continue;
      parts.push({ start, end: index });
      start = index;
    }
  }
  return [...parts, { start, end: text.length }];
}

/** How deep the parser would have to recurse for the parentheses and signs of `text`. */
export function nestingOf(text: string): number {
  const outer: number[] = [];
  let base = 0;
  let depth = 0;
  let deepest = 0;
  for (const [token] of masked(text).matchAll(/%hi|%lo|[-+~()]|[\w"]+/gi)) {
    if (token === '(') {
      outer.push(base);
      base = ++depth;
    } else if (token === ')') depth = base = outer.pop() ?? 0;
    else if ('-+~%'.includes(token[0])) depth++;
    else depth = base;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** `line` with each word outside quotes replaced by what `lookUp` gives for it, if anything. */
export function replaceWords(
  line: Line,
  lookUp: (word: string, position: number) => string | undefined,
): Line {
  const edit: Replacement[] = [];
  let growth = 0;
  const afterPercent = (word: string, start: number): string | undefined => {
    const divisor = word[0] === '%' ? lookUp(word.slice(1), start + 1) : undefined;
    return divisor && `%${divisor}`;
  };
  const text = line.text.replace(QUOTED_OR_WORD, (word: string, start: number) => {
    const replacement = lookUp(word, start) ?? afterPercent(word, start);
    if (replacement === undefined) return word;
    edit.push({
      old: { start, end: start + word.length },
      new: { start: start + growth, end: start + growth + replacement.length },
    });
    growth += replacement.length - word.length;
    return replacement;
  });
  return edit.length === 0 ? line : { ...line, text, edits: [edit, ...line.edits] };
}

/** Where `span` of the line's text stands in the file. */
export function originalSpan(line: Line, span: Span): Span {
  let { start, end } = span;
  for (const edit of line.edits) {
    const first = edit.findLast((replaced) => replaced.new.start <= start);
    const last = edit.findLast((replaced) => replaced.new.start < end);
    if (first) {
      start = start < first.new.end ? first.old.start : first.old.end + start - first.new.end;
    }
    if (last) end = last.old.end + Math.max(0, end - last.new.end);
  }
  return { start, end };
}
