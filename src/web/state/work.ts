/** The open workspace, which is saved at every change. */
import { useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { decodeLink } from '../../debugger/link.js';
import type { Workspace } from '../../debugger/workspace.js';
import { messageOf } from '../../support/errors.js';
import { allowed, archive, type Opening, takeLink } from './saved-work.js';

export interface Work {
  readonly workspace: Workspace;
  /** How many times another workspace has taken its place. */
  readonly openings: number;
  /** The index of the file in the editor. */
  readonly shownFile: number;
  readonly notice?: string;
  /** Whether some text is kept only until the tab is closed. */
  readonly isAtRisk: boolean;
  change(part: Partial<Workspace>): void;
  /** A change that the editor cannot undo. What was there stays under earlier work. */
  supersede(part: Partial<Workspace>): void;
  open(workspace: Workspace): void;
  /** Lets the code that came in a link run. */
  allow(): void;
  show(file: number): void;
  tell(notice: string | undefined): void;
  /** Deletes an earlier version for good. */
  forget(workspace: Workspace): void;
}

type State = Pick<Work, 'workspace' | 'openings' | 'shownFile' | 'notice' | 'isAtRisk'>;
type Actions = Omit<Work, keyof State>;

/** An executable is better read in its source. */
function firstToShow({ files }: Workspace): number {
  return Math.max(
    0,
    files.findIndex(({ role }) => role === 'c'),
  );
}

/** Each change is saved as it is made, since several may come between two drawings of the page. */
function actionsOn(state: State, show: (state: State) => void): Actions {
  const update = (part: Partial<State>): void => {
    if (part.workspace) archive.save(part.workspace);
    state = { ...state, ...part, isAtRisk: archive.isAtRisk };
    show({ ...state, shownFile: Math.min(state.shownFile, state.workspace.files.length - 1) });
  };
  // A place in one run means nothing in another.
  const change: Work['change'] = (part) =>
    update({ workspace: { ...state.workspace, ...part, moment: undefined } });
  return {
    change,
    supersede(part) {
      archive.setAside();
      change(part);
    },
    open(workspace) {
      archive.setAside();
      const shownFile = firstToShow(workspace);
      update({ workspace, openings: state.openings + 1, shownFile, notice: undefined });
    },
    allow: () => update({ workspace: allowed(state.workspace) }),
    show: (shownFile) => update({ shownFile }),
    tell: (notice) => update({ notice }),
    forget(workspace) {
      archive.forget(workspace);
      update({});
    },
  };
}

export function useWork(opening: Opening): Work {
  const [state, setState] = useState<State>(() => {
    archive.save(opening.workspace);
    const shownFile = firstToShow(opening.workspace);
    return { ...opening, openings: 0, shownFile, isAtRisk: archive.isAtRisk };
  });
  const actions = useMemo(() => actionsOn(state, setState), []);
  const { name } = state.workspace.files[0];
  useLayoutEffect(() => void (document.title = `${name} · pagewalk`), [name]);
  useEffect(() => {
    addEventListener('hashchange', () => {
      const link = takeLink();
      if (link) decodeLink(link).then(actions.open, (thrown) => actions.tell(messageOf(thrown)));
    });
    addEventListener('beforeunload', (event) => archive.isAtRisk && event.preventDefault());
  }, []);
  return { ...state, ...actions };
}
