import { READ } from '../trace/reference.js';
import { DEFAULT_PAGE_SIZE, parseAccess, parsePage } from './fields.js';
import { BadLine, type FormatContext, quoted, type TraceFormat } from './format.js';
import { checkIsList, withoutLabel } from './lists.js';

/** Slides put arrows, dashes, brackets and quotes between and around pages, and end with a stop. */
const DECORATION = /[-=]{1,2}>|(?<!\S)-(?!\S)|(?<=\s)and(?=\s)|(?<!\.)\.$/gi;
const WORD = /[^\s,;|、→⇒–—•·()[\]{}⟨⟩<>"'“”‘’]+/g;

/** `1-2-3` is three pages. `1-5` may be a range, and is refused. */
const CHAIN = /^\w+-\w+-\w(?!.*-(?:-|$))/;
/** So many digits, and nothing else, are a string written with no spaces. */
const RUN_TOGETHER = /^\d{8,}$/;
const SAMPLE_WORDS = 2000;
/** The traces of the LIRS paper have such lines between their parts. */
const CHECKPOINT = '*';

/** The words of a line, with `3(w)`, `W(3)` and `3w` all spelt `3:w`. */
function* wordsOf(line: string): Generator<string> {
  if (line === CHECKPOINT) return;
  if (/^(?:\d+|[a-z]\w*)$/i.test(line)) return yield line;
  const plain = line
    .replace(/ ?: ?/g, ':')
    .replace(/(?<=\w) ?\(([rw])\)/gi, ':$1')
    .replace(/\b([rw])\((\w{1,20})\)/gi, '$2:$1')
    .replace(/\b(\d{1,20})([rw])\b/gi, '$1:$2')
    .replace(DECORATION, ' ');
  for (const [word] of plain.matchAll(WORD)) yield* CHAIN.test(word) ? word.split('-') : [word];
}

function firstWords(line: string): string[] {
  const words: string[] = [];
  for (const word of wordsOf(line)) if (words.push(word) === SAMPLE_WORDS) break;
  return words;
}

function isKind(word: string): boolean {
  return /^(?:[rw]|read|write)$/i.test(word);
}

/**
 * Where a string says R or W of every page: `3 W`, `W 3` or `W3`. Both letters can be pages too, so
 * all of the first words must agree, and among letters it takes three pairs.
 */
function kindsIn(words: readonly string[]): 'after' | 'before' | 'joined' | undefined {
  const alternate = (kindAt: number): boolean =>
    words.length % 2 === 0 &&
    words.every((word, i) => isKind(word) === (i % 2 === kindAt) && !word.includes(':')) &&
    (words.length >= 6 || words.some((word) => /^\d/.test(word)));
  if (alternate(1)) return 'after';
  if (alternate(0)) return 'before';
  const areJoined = words.every((word) => /^[rw]\d+$/i.test(word));
  return areJoined && words.some((word) => /^w/i.test(word)) ? 'joined' : undefined;
}

/** Says so if what will be taken as pages may be addresses, or kinds of access. */
function checkArePages(words: readonly string[], hasKinds: boolean, context: FormatContext): void {
  if (context.format !== undefined) return;
  const numbers = words.filter((word) => /^\d/.test(word));
  if (!hasKinds && numbers.length > 0 && words.some(isKind)) {
    const advice = 'mark a write as 3:w, or confirm it with --input-format refs';
    context.notice({ text: 'R and W were taken as the names of pages', advice });
  }
  const large = context.configuredPageSize ?? DEFAULT_PAGE_SIZE;
  const doubtful = numbers.find((word) => /^0\d\d\d|^0x/i.test(word) || Number(word) >= large);
  if (doubtful === undefined || context.pageSize !== undefined) return;
  context.notice({
    text: `numbers such as ${quoted(doubtful)} were taken as pages`,
    advice: 'if they are addresses, add --page-size; or confirm it with --input-format refs',
  });
}

/** `A B:w C`, `7, 0, 1` or one page a line. It takes whatever no other format recognises. */
export const referenceString: TraceFormat = {
  name: 'refs',
  recognises: () => true,
  open([first, ...others], context) {
    const { sink } = context;
    const start = withoutLabel(first);
    if (others.length === 0 && RUN_TOGETHER.test(start)) {
      throw new BadLine(`${quoted(start)} would be one page; put spaces between the pages`);
    }
    const rows = [start, ...others].map(firstWords).filter((row) => row.length > 0);
    const sampled = rows.flat().slice(0, SAMPLE_WORDS);
    const kinds = kindsIn(sampled);
    if (!kinds) checkIsList(rows, 'a page', context);
    checkArePages(sampled, kinds !== undefined, context);
    const reference = (page: string, kind?: string): void =>
      sink.reference(parsePage(page), kind === undefined ? READ : parseAccess(kind), 0);
    let isFirst = true;
    return {
      description: `a reference string${kinds ? ', with R or W for each page' : ''}`,
      read(line) {
        const words = wordsOf(isFirst ? start : line);
        isFirst = false;
        for (const word of words) {
          const colon = word.indexOf(':');
          if (kinds === 'joined') reference(word.slice(1), word[0]);
          else if (kinds === 'after') reference(word, words.next().value ?? '');
          else if (kinds === 'before') reference(words.next().value ?? '', word);
          else if (colon > 0) reference(word.slice(0, colon), word.slice(colon + 1));
          else reference(word);
        }
      },
    };
  },
};
