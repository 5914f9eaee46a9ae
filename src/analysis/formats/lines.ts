/** What every format ignores in a line. */

const UNUSUAL = /[^\t -~]/;
const INVISIBLE = /[\p{Cf}\cZ]/gu;
/** A `#` before a delimiter is a column's name, and `#DIV/0!` is a spreadsheet's error. */
const COMMENT = /(?:^|\s)(?:#(?![,;\t]|N\/[AD]|NV\b|[¡¿]?[A-Z/0]{3,12}[!?])|\/\/)/;
const EMPTY_ROW = /^[\s,;"]*$/;

/** With plain spaces and digits in place of their typographic forms. */
export function normalised(line: string): string {
  return UNUSUAL.test(line) ? line.normalize('NFKC').replace(INVISIBLE, '') : line;
}

/** A line without its comment and outer spaces; nothing for a spreadsheet's empty row. */
export function content(line: string): string {
  const comment = line.search(COMMENT);
  const text = comment < 0 ? line : line.slice(0, comment);
  return EMPTY_ROW.test(text) ? '' : text.trim();
}
