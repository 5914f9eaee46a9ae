/** Rows of text as aligned columns or as CSV. */

/** The first row is the heading. */
export type Rows = readonly (readonly string[])[];

/** Replaces control characters, which could move a terminal's cursor or break an SVG file. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\ufffe\uffff]/gu, ' ');
}

/** Whether a column holds figures, which line up on the right. */
export function holdsFigures(rows: Rows, column: number): boolean {
  return rows.every((row, i) => i === 0 || /^(?:[<>+-]?\d|-?$)/.test(row[column] ?? ''));
}

export function alignColumns(rows: Rows): string {
  const pads = rows[0].map((_, column) => {
    const width = rows.reduce((most, row) => Math.max(most, row[column].length), 0);
    const right = holdsFigures(rows, column);
    return (cell: string): string => (right ? cell.padStart(width) : cell.padEnd(width));
  });
  const line = (row: readonly string[]): string => row.map((cell, i) => pads[i](cell)).join('  ');
  return rows.map((row) => `${printable(line(row)).trimEnd()}\n`).join('');
}

export type CsvValue = string | number | boolean | null | undefined;

export function toCsv(rows: readonly (readonly CsvValue[])[]): string {
  return rows.map((row) => `${row.map(csvCell).join(',')}\n`).join('');
}

/** An apostrophe keeps a spreadsheet from running text that starts like a formula. */
function csvCell(value: CsvValue): string {
  if (typeof value !== 'string') return String(value ?? '');
  const plain = printable(value);
  const text = /^\s*[=+\-@]/.test(plain) && Number.isNaN(Number(plain)) ? `'${plain}` : plain;
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
