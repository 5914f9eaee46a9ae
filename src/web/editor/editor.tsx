import { type Diagnostic as Lint, setDiagnostics } from '@codemirror/lint';
import type { EditorState, Text } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { Diagnostic } from '../../assembler/assemble.js';
import type { Work } from '../state/work.js';
import { classes, useSize } from '../widgets.js';
import type { Loaded } from '../worker/protocol.js';
import type { Snapshot } from '../worker/snapshot.js';
import { createState, type Listener } from './editor-state.js';
import { isAssembly } from './languages.js';
import { currentWordStyle, setMachineCode } from './machine-code.js';
import { setCurrent, setFaults } from './marks.js';

interface Props {
  readonly work: Work;
  readonly loaded?: Loaded;
  readonly now?: Snapshot;
  readonly showsCode: boolean;
}

function lintOf(doc: Text, { line, column, length, severity, message }: Diagnostic): Lint {
  const { from, to } = doc.line(Math.max(1, Math.min(line, doc.lines)));
  const start = Math.min(to, from + Math.max(0, column - 1));
  return { from: start, to: Math.min(to, start + length), severity, message };
}

/** `latest` gives the props as they are when something happens. */
function listenerFor(latest: () => Props): Listener {
  return {
    onEdit(part) {
      const { workspace, shownFile, change } = latest().work;
      change({
        files: workspace.files.with(shownFile, { ...workspace.files[shownFile], ...part }),
      });
    },
    onProblem: (message) => latest().work.tell(message),
    surroundings() {
      const { work, loaded, now } = latest();
      const texts = work.workspace.files.filter(isAssembly).map(({ text }) => text);
      return { texts, labels: loaded?.labels, registers: now?.registers };
    },
  };
}

function reveal(view: EditorView, line: number): void {
  if (line > view.state.doc.lines) return;
  view.dispatch({
    effects: EditorView.scrollIntoView(view.state.doc.line(line).from, { y: 'center' }),
  });
}

/** One editor for all the files. Each keeps its own cursor, and what can be undone. */
function useEditor(props: Props): EditorView {
  const { work, loaded } = props;
  const file = work.workspace.files[work.shownFile];
  const text = file.role === 'executable' ? (loaded?.listing ?? '') : file.text;
  const latest = useRef(props);
  latest.current = props;
  const view = useMemo(() => new EditorView(), []);
  const states = useMemo(() => new Map<string, EditorState>(), [work.openings]);
  const listener = listenerFor(() => latest.current);
  useLayoutEffect(() => {
    view.setState(states.get(file.name) ?? createState(file, text, listener));
    return () => void states.set(file.name, view.state);
  }, [states, file.name]);
  useLayoutEffect(() => {
    if (text !== view.state.doc.toString()) view.setState(createState(file, text, listener));
  }, [states, file.name, text]);
  return view;
}

export function Editor(props: Props): JSX.Element {
  const { work, loaded, now, showsCode } = props;
  const { workspace, shownFile, openings } = work;
  const { files } = workspace;
  const { name, role } = files[shownFile];
  const view = useEditor(props);
  const [host, width, height] = useSize();
  useLayoutEffect(() => host.current?.append(view.dom), []);

  const diagnostics = (loaded?.diagnostics ?? []).filter(
    ({ line, severity }) => line > 0 || severity !== 'error',
  );
  const hasCode = showsCode && role !== 'executable' && role !== 'policy';
  useLayoutEffect(() => {
    const own = diagnostics.filter(({ file, line }) => file === name && line > 0);
    const code = hasCode ? loaded?.code?.[shownFile] : undefined;
    view.dispatch(
      setDiagnostics(
        view.state,
        own.map((each) => lintOf(view.state.doc, each)),
      ),
      { effects: setMachineCode.of(code ?? new Map()) },
    );
  }, [loaded, name, hasCode]);

  const place = now?.actor === 'ended' && !now.wasKilled && !now.hasFailed ? undefined : now?.place;
  const line = place?.file === shownFile ? place.line : undefined;
  useLayoutEffect(() => {
    const trapped = (now?.path.active && !now.handler?.isRunning) || now?.actor === 'ended';
    const faults = now?.lineFaults[shownFile] ?? new Map();
    view.dispatch({ effects: [setCurrent.of({ line, trapped }), setFaults.of(faults)] });
  }, [now, name]);

  // The start is also where each edit puts the machine, and the text must not jump under the cursor.
  const follows = now !== undefined && (now.position > now.timeline.start || role === 'executable');
  useLayoutEffect(() => {
    // Whoever reads an executable's source stays there while a library runs.
    const leavesSource = role === 'c' && files[place?.file ?? 0]?.role === 'executable';
    if (follows && place && !leavesSource) work.show(place.file);
  }, [now?.position]);
  useLayoutEffect(() => {
    if (follows && line) reveal(view, line);
  }, [now?.position, line, name, openings]);
  useLayoutEffect(() => {
    if (follows && line && !view.hasFocus) reveal(view, line);
  }, [width, height]);

  const wanted = useRef<Diagnostic>(undefined);
  useLayoutEffect(() => {
    if (wanted.current?.file !== name) return;
    const { from, to } = lintOf(view.state.doc, wanted.current);
    wanted.current = undefined;
    view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    view.focus();
  });
  const goTo = (diagnostic: Diagnostic): void => {
    const index = files.findIndex((file) => file.name === diagnostic.file);
    if (index < 0) return;
    wanted.current = diagnostic;
    work.show(index);
  };
  return (
    <>
      <div class={classes('editor', hasCode && 'with-code')} ref={host} />
      {hasCode && place && now && <style>{currentWordStyle(now.pc)}</style>}
      <div class="diagnostics" hidden={diagnostics.length === 0}>
        {diagnostics.map((each) => (
          <button class={each.severity} onClick={() => goTo(each)}>
            <b>
              {files.length > 1 && `${each.file} `}
              {each.line > 0 && `Line ${each.line}`}
            </b>{' '}
            {each.message}
          </button>
        ))}
      </div>
    </>
  );
}
