/** What the editor shows beside and behind the text: breakpoints, faults and the current line. */
import {
  type EditorState,
  type Extension,
  type Range,
  RangeSet,
  type RangeValue,
  StateEffect,
  type StateEffectType,
  StateField,
} from '@codemirror/state';
import {
  Decoration,
  EditorView,
  gutter,
  gutterLineClass,
  GutterMarker,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import { MAX_ITEMS } from '../../debugger/workspace.js';
import { formatNumber, plural } from '../../support/format.js';

export const setBreakpoints = StateEffect.define<readonly number[]>();
export const setFaults = StateEffect.define<ReadonlyMap<number, number>>();
export const setCurrent = StateEffect.define<{ line?: number; trapped: boolean }>();

class BreakpointMarker extends GutterMarker {
  override elementClass = 'breakpoint';
}

class FaultMarker extends GutterMarker {
  constructor(readonly faults: number) {
    super();
  }

  override eq(other: FaultMarker): boolean {
    return other.faults === this.faults;
  }

  override toDOM(): Node {
    const { faults } = this;
    const thousands = Math.min(3, Math.floor(Math.log10(faults) / 3));
    const badge = document.createElement('span');
    badge.textContent =
      formatNumber(Math.floor(faults / 1000 ** thousands)) + ' kMG'[thousands].trim();
    badge.title = `${plural(faults, 'fault')} on this line`;
    return badge;
  }
}

/** Marks that follow their lines as the text is edited, until `effect` replaces them all. */
export function lineMarks<Input, Mark extends RangeValue>(
  effect: StateEffectType<Input>,
  marksFor: (input: Input) => (readonly [line: number, mark: Mark])[],
): StateField<RangeSet<Mark>> {
  return StateField.define<RangeSet<Mark>>({
    create: (): RangeSet<Mark> => RangeSet.empty,
    update(marks, { changes, effects, newDoc }) {
      const replacement = effects.findLast((each) => each.is(effect));
      if (!replacement) return marks.map(changes);
      const inside = marksFor(replacement.value).filter(
        ([line]) => line >= 1 && line <= newDoc.lines,
      );
      return RangeSet.of(
        inside.map(([line, mark]) => mark.range(newDoc.line(line).from) as Range<Mark>),
        true,
      );
    },
  });
}

const breakpoints = lineMarks(setBreakpoints, (lines) =>
  lines.map((line) => [line, new BreakpointMarker()]),
);
const faults = lineMarks(setFaults, (counts) =>
  [...counts].map(([line, count]) => [line, new FaultMarker(count)]),
);
const current = lineMarks(setCurrent, ({ line = 0, trapped }) => [
  [line, Decoration.line({ class: trapped ? 'current-line trapped' : 'current-line' })],
]);

export function breakpointLines(state: EditorState): number[] {
  const lines = new Set<number>();
  for (const mark = state.field(breakpoints).iter(); mark.value; mark.next())
    lines.add(state.doc.lineAt(mark.from).number);
  return [...lines];
}

function toggleBreakpoint(view: EditorView, position: number): boolean {
  const lines = new Set(breakpointLines(view.state));
  const { number } = view.state.doc.lineAt(position);
  if (!lines.delete(number) && lines.size < MAX_ITEMS) lines.add(number);
  view.dispatch({ effects: setBreakpoints.of([...lines]) });
  return true;
}

export const marks: Extension = [
  breakpoints,
  faults,
  current,
  gutterLineClass.from(breakpoints),
  EditorView.decorations.from(current),
  lineNumbers({
    domEventHandlers: { mousedown: (view, line) => toggleBreakpoint(view, line.from) },
  }),
  gutter({
    class: 'fault-gutter',
    initialSpacer: () => new FaultMarker(1),
    markers: (view) => view.state.field(faults),
  }),
  keymap.of([{ key: 'F9', run: (view) => toggleBreakpoint(view, view.state.selection.main.head) }]),
];
