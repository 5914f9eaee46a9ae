import { type Cell, type Grid, keyText, marked, type Row, rowsOf, splitGrid } from './grid.js';

/** Draws the textbook table, wrapped to `width` characters where the notation has a width. */
export const TABLE_STYLES = {
  text: textTable,
  markdown: markdownTable,
  latex: latexTable,
} satisfies Record<string, (grid: Grid, width: number) => string>;

const MARKDOWN_COLUMNS = 24;
/** About how many characters of small type, padding included, fit across an article's page. */
const LATEX_WIDTH = 60;

function widest(grid: Grid, text: (cell: Cell) => string): number {
  return Math.max(
    ...rowsOf(grid).map(({ cells }) => Math.max(...cells.map((c) => text(c).length))),
  );
}

function textTable(grid: Grid, width: number): string {
  // Every cell has a place for the hand before it, so that page names line up.
  const text = (cell: Cell): string => (cell.hand ? '' : ' ') + marked(cell);
  const hasHand = grid.frames.some(({ cells }) => cells.some((cell) => cell.hand));
  const cellWidth = Math.max(widest(grid, text) + (hasHand ? 1 : 0), 3);
  const labelWidth = Math.max(...rowsOf(grid).map(({ label }) => label.length)) + 1;
  const line = ({ label, cells }: Row): string =>
    `${label.padEnd(labelWidth)}|${cells.map((cell) => text(cell).padEnd(cellWidth)).join('')}`;
  const parts = splitGrid(grid, Math.floor((width - labelWidth - 1) / cellWidth)).map((part) => {
    const rule = `${'-'.repeat(labelWidth)}+${'-'.repeat(cellWidth * part.references.cells.length)}`;
    const lines = [line(part.references), rule, ...part.frames.map(line), rule];
    const state = part.state.length > 0 ? [rule, ...part.state.map(line)] : [];
    return [...lines, ...part.outcomes.map(line), ...state]
      .map((each) => each.trimEnd())
      .join('\n');
  });
  return paragraphs([grid.title, ...parts, keyText(grid)]);
}

function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_[\]<>|&~$#!]/g, '\\$&');
}

function markdownTable(grid: Grid): string {
  const text = (cell: Cell): string => {
    const name = escapeMarkdown(cell.text);
    const [before, after] = marked({ ...cell, text: ' ' })
      .split(' ')
      .map(escapeMarkdown);
    return before + (cell.loaded ? `**${name}**` : name) + after;
  };
  const line = ({ label, cells }: Row): string =>
    `| ${[escapeMarkdown(label), ...cells.map(text)].join(' | ')} |`;
  const parts = splitGrid(grid, MARKDOWN_COLUMNS).map((part) => {
    const [head, ...body] = rowsOf(part).map(line);
    return [head, `|:--|${':-:|'.repeat(part.references.cells.length)}`, ...body].join('\n');
  });
  return paragraphs([escapeMarkdown(grid.title), ...parts, escapeMarkdown(keyText(grid))]);
}

const LATEX_NAMES: Partial<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
};

function escapeLatex(text: string): string {
  return text.replace(/[\\~^<>|{}$&#%_]/g, (char) => LATEX_NAMES[char] ?? `\\${char}`);
}

/** It needs no package. Rows are tall and headings are padded, to leave room to write in. */
function latexTable(grid: Grid): string {
  const text = (cell: Cell): string => {
    const plain = escapeLatex(marked(cell));
    return cell.loaded ? `\\textbf{${plain}}` : plain;
  };
  const line = ({ label, cells }: Row, draw = text): string =>
    `${[escapeLatex(label), ...cells.map(draw)].join(' & ')} \\\\ \\hline`;
  const heading = (cell: Cell): string => `\\,${text(cell)}\\,`;
  const columns = Math.floor(LATEX_WIDTH / (widest(grid, marked) + 2));
  const parts = splitGrid(grid, columns).map((part) =>
    [
      `\\begin{tabular}{|l|*{${part.references.cells.length}}{c|}} \\hline`,
      `${line(part.references, heading)} \\hline`,
      `${part.frames.map((row) => line(row)).join('\n')} \\hline`,
      ...part.outcomes.map((row) => line(row)),
      ...part.state.map((row, i) => (i === 0 ? '\\hline ' : '') + line(row)),
      '\\end{tabular}',
    ].join('\n'),
  );
  const body = [escapeLatex(grid.title), ...parts, escapeLatex(keyText(grid))].filter(Boolean);
  return [
    '\\begin{center}\\small',
    '\\renewcommand{\\arraystretch}{1.3}\\setlength{\\tabcolsep}{2pt}',
    body.join('\n\\par\\medskip\n'),
    '\\end{center}\n',
  ].join('\n');
}

function paragraphs(parts: readonly string[]): string {
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
