/** Completion, and help on hover, for assembly. */
import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  completionKeymap,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { type Extension, Prec } from '@codemirror/state';
import {
  activateHover,
  type EditorView,
  hoverTooltip,
  keymap,
  type Tooltip,
} from '@codemirror/view';
import { completions, explain, type Surroundings, WORD } from './assistance.js';
import type { Term } from './vocabulary.js';

/** How far above a `syscall` to look for its number. */
const LINES_ABOVE = 12;

function element(tag: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function card({ word, note, meaning, forms }: Term): HTMLElement {
  const title = forms ? element('pre', forms.join('\n')) : element('b', `${word}  ${note}`);
  const words = meaning.split('`').map((part, i) => (i % 2 ? element('code', part) : part));
  return Object.assign(element('div', title, element('p', ...words)), { className: 'term' });
}

function offer(context: CompletionContext, around: Surroundings): CompletionResult | null {
  const { from, text } = context.state.doc.lineAt(context.pos);
  const { typed = '', terms } = completions(text.slice(0, context.pos - from), around) ?? {};
  if (!terms || (typed === '' && !context.explicit)) return null;
  const options = terms.map((term) => ({
    // A system call is found by its name, and written as its number.
    ...(/^\d/.test(term.word)
      ? { label: term.note, detail: term.word, apply: `${term.word}  # ${term.note}` }
      : { label: term.word, detail: term.note }),
    info: term.meaning ? () => card(term) : undefined,
  }));
  return { from: context.pos - typed.length, options };
}

function tooltipAt({ state }: EditorView, position: number, around: Surroundings): Tooltip | null {
  const { from, text, number } = state.doc.lineAt(position);
  let [start, end] = [position - from, position - from];
  while (WORD.test(text.charAt(start - 1))) start--;
  while (WORD.test(text.charAt(end))) end++;
  const above = [...state.doc.iterLines(Math.max(1, number - LINES_ABOVE), number)];
  const term = start < end && explain(text.slice(0, end), above, around);
  return term ? { pos: from + start, end: from + end, create: () => ({ dom: card(term) }) } : null;
}

export function assemblyHelp(surroundings: () => Surroundings): Extension {
  const explainHere = (view: EditorView): boolean => {
    activateHover(view, view.state.selection.main.head, 1, {
      until: ({ docChanged, selection }) => docChanged || selection !== undefined,
    });
    return true;
  };
  return [
    autocompletion({
      override: [(context) => offer(context, surroundings())],
      icons: false,
      // Enter takes no offer, so a key pressed just as the list opens does no harm.
      interactionDelay: 0,
      defaultKeymap: false,
    }),
    hoverTooltip((view, at) => tooltipAt(view, at, surroundings()), { hideOnChange: true }),
    // Tab takes an offer. Enter always ends the line, or `nop` could never end one.
    Prec.highest(
      keymap.of([
        ...completionKeymap.filter(({ key }) => key !== 'Enter'),
        { key: 'Tab', run: acceptCompletion },
        { key: 'F1', run: explainHere },
      ]),
    ),
  ];
}
