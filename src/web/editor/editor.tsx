import { defaultKeymap, history, historyKeymap, indentLess, insertTab } from '@codemirror/commands';
import { indentUnit } from '@codemirror/language';
import { type Diagnostic as Lint, lintKeymap, setDiagnostics } from '@codemirror/lint';
import { EditorState, type Text } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap } from '@codemirror/view';
import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { Diagnostic } from '../../assembler/assemble.js';
import { MAX_SOURCE_LENGTH } from '../../debugger/workspace.js';
import { formatCount } from '../../support/format.js';
import type { Editing } from '../settings.js';
import type { Snapshot } from '../worker/snapshot.js';
import { breakpointLines, marks, setBreakpoints, setCurrent, setFaults } from './marks.js';
import { mips } from './mips.js';

interface Props extends Editing {
  readonly diagnostics?: readonly Diagnostic[];
  readonly now?: Snapshot;
  onProblem(message: string): void;
}

function lintOf(doc: Text, { line, column, length, severity, message }: Diagnostic): Lint {
  const { from, to } = doc.line(Math.min(line, doc.lines));
  const start = Math.min(to, from + Math.max(0, column - 1));
  return { from: start, to: Math.min(to, start + length), severity, message };
}

/** `latest` gives the props as they are when something happens. */
function createState(latest: () => Props): EditorState {
  const { source, breakpoints } = latest().workspace;
  const state = EditorState.create({
    doc: source,
    extensions: [
      marks,
      mips,
      history(),
      highlightSpecialChars(),
      indentUnit.of('\t'),
      EditorState.tabSize.of(8),
      // Ctrl-Enter belongs to the page, where it runs the program.
      keymap.of([
        ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
        ...historyKeymap,
        ...lintKeymap,
        { key: 'Tab', run: insertTab, shift: indentLess },
      ]),
      EditorView.contentAttributes.of({ 'aria-label': 'Source' }),
      EditorState.changeFilter.of(({ newDoc }) => {
        if (newDoc.length <= MAX_SOURCE_LENGTH) return true;
        latest().onProblem(
          `the workbench edits at most ${formatCount(MAX_SOURCE_LENGTH)} characters`,
        );
        return false;
      }),
      EditorView.updateListener.of(({ docChanged, state: next, startState }) => {
        const lines = breakpointLines(next);
        if (docChanged || lines.join() !== breakpointLines(startState).join())
          latest().onChange({ source: next.doc.toString(), breakpoints: lines });
      }),
    ],
  });
  return state.update({ effects: setBreakpoints.of(breakpoints) }).state;
}

export function Editor(props: Props): JSX.Element {
  const { workspace, diagnostics = [], now } = props;
  const latest = useRef(props);
  latest.current = props;
  const view = useMemo(() => new EditorView({ state: createState(() => latest.current) }), []);
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => host.current?.append(view.dom), []);

  useLayoutEffect(() => {
    const { state } = view;
    if (workspace.source !== state.doc.toString()) view.setState(createState(() => latest.current));
    else view.dispatch({ effects: setBreakpoints.of(workspace.breakpoints) });
  }, [workspace.source, workspace.breakpoints]);

  const own = diagnostics.filter(({ file, line }) => file === workspace.name && line > 0);
  useLayoutEffect(() => {
    view.dispatch(
      setDiagnostics(
        view.state,
        own.map((each) => lintOf(view.state.doc, each)),
      ),
    );
  }, [props.diagnostics]);

  const line = now?.actor === 'ended' && !now.wasKilled ? undefined : now?.line;
  useLayoutEffect(() => {
    const trapped = now?.path.active === true || now?.actor === 'ended';
    view.dispatch({
      effects: [setCurrent.of({ line, trapped }), setFaults.of(now?.lineFaults ?? new Map())],
    });
  }, [now]);

  // The start is also where each edit puts the machine, and the text must not jump under the cursor.
  useLayoutEffect(() => {
    if (!now || !line || line > view.state.doc.lines || now.position <= now.timeline.start) return;
    view.dispatch({
      effects: EditorView.scrollIntoView(view.state.doc.line(line).from, { yMargin: 60 }),
    });
  }, [now?.position]);

  const goTo = (diagnostic: Diagnostic): void => {
    const { from, to } = lintOf(view.state.doc, diagnostic);
    view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    view.focus();
  };
  return (
    <>
      <div class="editor" ref={host} />
      <div class="diagnostics" hidden={own.length === 0}>
        {own.map((each) => (
          <button class={each.severity} onClick={() => goTo(each)}>
            <b>Line {each.line}</b> {each.message}
          </button>
        ))}
      </div>
    </>
  );
}
