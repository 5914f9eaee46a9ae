/** A column beside the source, with the words that each line became. */
import { type Extension, StateEffect } from '@codemirror/state';
import { Decoration, EditorView, gutter, GutterMarker } from '@codemirror/view';
import type { MachineCode, MachineWord } from '../worker/places.js';
import { lineMarks } from './marks.js';

export const setMachineCode = StateEffect.define<MachineCode>();

class Words extends GutterMarker {
  constructor(readonly words: readonly MachineWord[]) {
    super();
  }

  override toDOM(): Node {
    const rows = document.createElement('div');
    for (const { address, text } of this.words) {
      const row = rows.appendChild(document.createElement('div'));
      row.textContent = row.title = text;
      row.className = `word-${address}`;
    }
    return rows;
  }
}

const words = lineMarks(setMachineCode, (code) =>
  [...code].map(([line, each]) => [line, new Words(each)]),
);
/** A line is as tall as its words. */
const heights = lineMarks(setMachineCode, (code) =>
  [...code].flatMap(([line, { length }]) =>
    length > 1
      ? [[line, Decoration.line({ attributes: { style: `min-height: ${length}lh` } })]]
      : [],
  ),
);

export const machineCode: Extension = [
  words,
  heights,
  EditorView.decorations.from(heights),
  gutter({ class: 'code-gutter', side: 'after', markers: (view) => view.state.field(words) }),
];

/** A style sheet that marks the word at `pc`, whenever it is drawn. */
export function currentWordStyle(pc: number): string {
  return `.code-gutter .word-${pc} { color: var(--ink); background: var(--blue-wash) }`;
}
