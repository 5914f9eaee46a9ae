import { READ } from '../trace/reference.js';
import { parseAccess, parsePage } from './fields.js';
import type { TraceFormat } from './format.js';

/** The words before a pasted string, as in `Reference string: 7, 0, 1` or `ω = 1 2 3`. */
const LABEL = /^(?:\p{L}[\p{L}\d '()-]{2,60}:(?![rw]\b)|\p{L}[\p{L}\d ]{0,60}=)/iu;
/** Slides put arrows, dashes, brackets and quotes between and around pages, and end with a stop. */
const DECORATION = /[-=]{1,2}>|(?<!\S)-(?!\S)|(?<!\.)\.$/g;
const WORD = /[^\s,;|、→⇒–—•·()[\]{}⟨⟩<>"'“”‘’]+/g;

/** `A B:w C`, `7, 0, 1` or one page a line. It takes whatever no other format recognises. */
export const referenceString: TraceFormat = {
  name: 'refs',
  recognises: () => true,
  open(_sample, { sink }) {
    let isFirst = true;
    const reference = (word: string): void => {
      const colon = word.indexOf(':');
      if (colon <= 0) sink.reference(parsePage(word), READ, 0);
      else sink.reference(parsePage(word.slice(0, colon)), parseAccess(word.slice(colon + 1)), 0);
    };
    return {
      description: 'a reference string',
      read(line) {
        const text = isFirst ? line.replace(LABEL, '') : line;
        isFirst = false;
        if (/^\w+$/.test(text)) return reference(text);
        const plain = text.replace(/ ?: ?/g, ':').replace(DECORATION, ' ');
        for (const [word] of plain.matchAll(WORD)) reference(word);
      },
    };
  },
};
