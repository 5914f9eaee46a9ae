/** Work kept in the browser between visits. What is stored carries a version. */
import { decodeLink, isLink } from '../../debugger/link.js';
import { readWorkspace, type Workspace } from '../../debugger/workspace.js';
import { messageOf } from '../../support/errors.js';
import { exampleNamed, exampleWorkspace } from './examples.js';

const STORAGE_VERSION = 1;
const MOST_EARLIER = 10;

type Shelf = 'localStorage' | 'sessionStorage';

export interface Opening {
  readonly workspace: Workspace;
  readonly notice?: string;
}

/** Two workbenches on one course site keep their work apart. */
function keyFor(name: string): string {
  return `pagewalk:${location.pathname.replace(/index\.html$/, '')}:${name}`;
}

export function recall(name: string, shelf: Shelf = 'localStorage'): unknown {
  try {
    const { version, value } = JSON.parse(window[shelf].getItem(keyFor(name)) ?? '{}');
    return version === STORAGE_VERSION ? value : undefined;
  } catch {
    return undefined;
  }
}

/** False if the browser forbids storage or has no room. */
export function remember(name: string, value: unknown, shelf: Shelf = 'localStorage'): boolean {
  try {
    window[shelf].setItem(keyFor(name), JSON.stringify({ version: STORAGE_VERSION, value }));
    return true;
  } catch {
    return false;
  }
}

function asWorkspace(data: unknown): Workspace | undefined {
  try {
    return readWorkspace(data, 'saved work');
  } catch {
    return undefined;
  }
}

/** Each tab has a copy of its own, so that a reload never brings back another tab's work. */
export function saveWork(workspace: Workspace): boolean {
  remember('work', workspace, 'sessionStorage');
  return remember('work', workspace);
}

/** Programs that an example, a file or a link took the place of, newest first. */
export function earlierWork(): Workspace[] {
  const stored = recall('earlier');
  return Array.isArray(stored) ? stored.flatMap((each) => asWorkspace(each) ?? []) : [];
}

/** Keeps a program that is about to be replaced, unless it is an example as it came. */
export function setAside(workspace: Workspace, next: Workspace): void {
  const { name, source } = workspace;
  if (source === next.source || source.trim() === '' || source === exampleNamed(name)?.source)
    return;
  const kept = [workspace, ...earlierWork().filter((each) => each.source !== source)].slice(
    0,
    MOST_EARLIER,
  );
  while (!remember('earlier', kept) && kept.length > 1) kept.pop();
}

/** The link in the address bar, which is then cleared so that a reload keeps later edits. */
export function takeLink(): string | undefined {
  const fragment = location.hash.slice(1);
  if (!isLink(fragment)) return undefined;
  history.replaceState(null, '', location.href.split('#')[0]);
  return fragment;
}

/** The program that `pagewalk ui FILE` put in the page, unless this browser has opened it before. */
function takeStart(): string | undefined {
  const start = document.querySelector<HTMLMetaElement>('meta[name=pagewalk-start]')?.content ?? '';
  const isNew = start !== (recall('start') ?? '');
  remember('start', start);
  return isNew && start ? start : undefined;
}

/** A link, or else a new program from the command line, or else saved work, or else an example. */
export async function openingWork(): Promise<Opening> {
  const saved = asWorkspace(recall('work', 'sessionStorage')) ?? asWorkspace(recall('work'));
  const link = takeLink() ?? takeStart();
  try {
    const workspace = link ? await decodeLink(link) : (saved ?? exampleWorkspace());
    if (saved) setAside(saved, workspace);
    return { workspace };
  } catch (thrown) {
    return { workspace: saved ?? exampleWorkspace(), notice: messageOf(thrown) };
  }
}
