import { PagewalkError } from '../../support/errors.js';
import { isPage, parsePage } from '../formats/fields.js';
import { quoted } from '../formats/format.js';
import { type PageKey, READ, UNUSED, WRITE } from './reference.js';

export interface ResidentPage {
  readonly page: PageKey;
  readonly flags: number;
}

const MARKS = new Map([
  ['r', READ],
  ['w', WRITE],
  ['unused', UNUSED],
]);

/** Reads the pages that start in memory, oldest first: `A B:w C:unused`. */
export function parseResident(list: string): ResidentPage[] {
  const seen = new Set<PageKey>();
  return (list.match(/[^\s,;]+/g) ?? []).map((word) => {
    const [name, ...marks] = word.toLowerCase().split(':');
    if (!isPage(name) || !marks.every((mark) => MARKS.has(mark))) {
      throw refusal(`${quoted(word)} is not a page such as 7, A, 7:w or 7:unused`);
    }
    const page = parsePage(name);
    if (seen.has(page)) throw refusal(`${page} is named twice`);
    seen.add(page);
    return { page, flags: marks.reduce((flags, mark) => flags | (MARKS.get(mark) ?? 0), READ) };
  });
}

function refusal(message: string): PagewalkError {
  return new PagewalkError('usage', `resident pages: ${message}`);
}
