/** The editor as it is set up for one file. */
import { defaultKeymap, history, historyKeymap, indentLess, insertTab } from '@codemirror/commands';
import { indentUnit } from '@codemirror/language';
import { lintKeymap } from '@codemirror/lint';
import { search, searchKeymap } from '@codemirror/search';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, tooltips } from '@codemirror/view';
import { MAX_SOURCE_LENGTH, type WorkFile } from '../../debugger/workspace.js';
import { formatCount } from '../../support/format.js';
import { isEditable } from '../files/files.js';
import type { Surroundings } from './assistance.js';
import { assemblyHelp } from './help.js';
import { highlighting, isAssembly } from './languages.js';
import { machineCode } from './machine-code.js';
import { breakpointLines, marks, setBreakpoints } from './marks.js';

export interface Listener {
  onEdit(part: Partial<Pick<WorkFile, 'text' | 'breakpoints'>>): void;
  onProblem(message: string): void;
  surroundings(): Surroundings;
}

/** Centres a line that is not well in view. On a narrow screen the page scrolls too, and must stay where it is. */
const centring = EditorView.scrollHandler.of((view, { head }, { y }) => {
  if (y !== 'center') return false;
  const { top, bottom } = view.lineBlockAt(head);
  const box = view.scrollDOM;
  const margin = Math.min(60, box.clientHeight / 4);
  if (top < box.scrollTop + margin || bottom > box.scrollTop + box.clientHeight - margin)
    box.scrollTop = top - box.clientHeight / 2;
  return true;
});

const COMMON: Extension = [
  centring,
  marks,
  machineCode,
  history(),
  highlightSpecialChars(),
  search({ top: true }),
  tooltips({ position: 'fixed' }),
  indentUnit.of('\t'),
  EditorState.tabSize.of(8),
  EditorView.lineWrapping,
  // Ctrl-Enter belongs to the page, where it runs the program.
  keymap.of([
    ...searchKeymap,
    ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
    ...historyKeymap,
    ...lintKeymap,
    { key: 'Tab', run: insertTab, shift: indentLess },
  ]),
  EditorView.contentAttributes.of({ 'aria-label': 'Source', tabindex: '0' }),
];

/** `text` is the file's own, or an executable's listing. */
export function createState(file: WorkFile, text: string, listener: Listener): EditorState {
  const state = EditorState.create({
    doc: text,
    extensions: [
      COMMON,
      highlighting(file.role),
      isAssembly(file) ? assemblyHelp(listener.surroundings) : [],
      EditorState.readOnly.of(!isEditable(file)),
      EditorState.changeFilter.of(({ newDoc, docChanged }) => {
        if (!docChanged || newDoc.length <= MAX_SOURCE_LENGTH) return true;
        listener.onProblem(
          `the workbench edits at most ${formatCount(MAX_SOURCE_LENGTH)} characters`,
        );
        return false;
      }),
      EditorView.updateListener.of(({ docChanged, state: next, startState }) => {
        const breakpoints = breakpointLines(next);
        if (docChanged) listener.onEdit({ text: next.doc.toString(), breakpoints });
        else if (breakpoints.join() !== breakpointLines(startState).join())
          listener.onEdit({ breakpoints });
      }),
    ],
  });
  return state.update({ effects: setBreakpoints.of(file.breakpoints) }).state;
}
