/** What this browser keeps between visits, and what the page opens on. */
import { decodeLink, isLink } from '../../debugger/link.js';
import type { Workspace } from '../../debugger/workspace.js';
import { messageOf } from '../../support/errors.js';
import { Archive } from './archive.js';
import { exampleWorkspace, STOCK_TEXTS } from './examples.js';
import { memoryStore, Shelf } from './shelf.js';

export interface Opening {
  readonly workspace: Workspace;
  readonly notice?: string;
}

/** Two workbenches on one course site keep their work apart. */
const PREFIX = `pagewalk:${location.pathname.replace(/index\.html$/, '')}:`;
const inMemory = memoryStore();

/** What all tabs share. */
export const preferences = new Shelf(() => localStorage, PREFIX);

export const archive = new Archive(
  {
    browser: preferences,
    tab: new Shelf(() => sessionStorage, PREFIX),
    page: new Shelf(() => inMemory, PREFIX),
  },
  (text) => text.trim() === '' || STOCK_TEXTS.has(text),
);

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

export function allowed(workspace: Workspace): Workspace {
  return { ...workspace, files: workspace.files.map((file) => ({ ...file, held: undefined })) };
}

/** It comes from whoever made the page, so its plug-in is trusted as far as the page is. */
export async function startWork(): Promise<Workspace> {
  return allowed(await decodeLink(startLink()));
}

/**
 * The page's own program, if it has one that this browser has not seen. It also wins in a new tab,
 * unless the saved work is that same file with edits.
 */
async function chooseWork(inTab?: Workspace, inBrowser?: Workspace): Promise<Workspace> {
  const link = startLink();
  const isNew = link !== preferences.get('start');
  const isRemembered = preferences.set('start', link);
  const start = link ? await startWork() : undefined;
  const isOther = inBrowser?.files[0].name !== start?.files[0].name;
  if (start && ((isNew && isRemembered) || (!inTab && isOther))) return start;
  return inTab ?? inBrowser ?? exampleWorkspace();
}

export async function openingWork(): Promise<Opening> {
  const { inTab, inBrowser } = archive.resume();
  let workspace = inTab ?? inBrowser ?? exampleWorkspace();
  try {
    const link = takeLink();
    workspace = await chooseWork(inTab, inBrowser);
    return { workspace: link ? await decodeLink(link) : workspace };
  } catch (thrown) {
    return { workspace, notice: messageOf(thrown) };
  }
}
