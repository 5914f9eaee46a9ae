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

/** The link to the program that `pagewalk ui FILE` put in the page, or nothing. */
export function startLink(): string {
  return document.querySelector<HTMLMetaElement>('meta[name=pagewalk-start]')?.content ?? '';
}

/**
 * The page's own program, if it has one that this browser has not seen. It also wins in a new tab,
 * unless the saved work is that same file with edits.
 */
async function chooseWork(inTab?: Workspace, inBrowser?: Workspace): Promise<Workspace> {
  const link = startLink();
  const isNew = link !== recall('start');
  remember('start', link);
  const start = link ? await decodeLink(link) : undefined;
  if (start && (isNew || (!inTab && inBrowser?.name !== start.name))) return start;
  return inTab ?? inBrowser ?? exampleWorkspace();
}

/** What the page opens on. Saved work that gives way is set aside, never lost. */
export async function openingWork(): Promise<Opening> {
  const saved = [recall('work', 'sessionStorage'), recall('work')].map(asWorkspace);
  let workspace = saved[0] ?? saved[1] ?? exampleWorkspace();
  let notice: string | undefined;
  try {
    const link = takeLink();
    workspace = await chooseWork(...saved);
    if (link) workspace = await decodeLink(link);
  } catch (thrown) {
    notice = messageOf(thrown);
  }
  for (const each of saved) if (each) setAside(each, workspace);
  return { workspace, notice };
}
