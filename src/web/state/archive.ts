/**
 * The user's work, as the browser keeps it.
 *
 * Tabs share one storage and have no lock, so no text lives only under a key that two of them
 * write. Each tab puts its text in drafts that no other tab writes, and only the user removes one.
 */
import { readWorkspace, type Workspace } from '../../debugger/workspace.js';
import type { Shelf } from './shelf.js';

const DRAFT = 'draft:';
/** The work to open on. Its text is always in a draft as well. */
const CURRENT = 'current';
/** Where version 1 keeps the same, and a list of the programs that were replaced. */
const FIRST_VERSION = { current: 'work', earlier: 'earlier' };
/** An edit that takes out more characters than this, or most of a text, leaves a draft behind. */
const LARGE_CUT = 200;

export interface Draft {
  readonly workspace: Workspace;
  /** In milliseconds since 1970. Not above 0 if it is not known. */
  readonly savedAt: number;
}

/** From the one that lasts longest. */
export interface Shelves {
  readonly browser: Shelf;
  readonly tab: Shelf;
  readonly page: Shelf;
}

function asWorkspace(data: unknown): Workspace | undefined {
  try {
    return readWorkspace(data, 'saved work');
  } catch {
    return undefined;
  }
}

/** All that a person types into a workspace at length. The reference string is last. */
export function textsOf({ files, trace }: Workspace): string[] {
  const typed = files.filter(({ role }) => role !== 'executable' && role !== 'c');
  return [...typed.map(({ text }) => text), trace.references];
}

function sameTexts(a: Workspace, b: Workspace): boolean {
  const [first, second] = [textsOf(a), textsOf(b)];
  return first.length === second.length && first.every((text, i) => text === second[i]);
}

function isLargeCut(before: string, after: string): boolean {
  if (before === after) return false;
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return before.length - head - tail > Math.min(LARGE_CUT, Math.max(4, before.length / 2));
}

export class Archive {
  /** The draft that this tab is writing. */
  private draft: { readonly name: string; readonly texts: string[] } | undefined = undefined;

  /** `isStock` says whether a text is one that the page can give again, such as an example. */
  constructor(
    private readonly shelves: Shelves,
    private readonly isStock: (text: string) => boolean,
    private readonly clock: () => number = Date.now,
  ) {}

  /** Whether closing the tab would lose some text. */
  get isAtRisk(): boolean {
    const { tab, page } = this.shelves;
    return [tab, page].some((shelf) => shelf.names(DRAFT).length > 0);
  }

  /** What this tab had before a reload, and what any tab had last. */
  resume(): { inTab?: Workspace; inBrowser?: Workspace } {
    const { browser, tab } = this.shelves;
    const [inBrowser, inTab] = [browser, tab].map((shelf) => {
      this.upgrade(shelf);
      return asWorkspace(shelf.get(CURRENT) ?? shelf.get(FIRST_VERSION.current));
    });
    return { inTab, inBrowser };
  }

  /** Call it after every change. Work that follows `setAside` does not replace what came before. */
  save(workspace: Workspace): void {
    const texts = textsOf(workspace);
    const { draft } = this;
    const isOwn = texts.some((text) => !this.isStock(text));
    const continues =
      draft?.texts.length === texts.length &&
      !draft.texts.some((text, i) => !this.isStock(text) && isLargeCut(text, texts[i]));
    if (!continues) this.setAside();
    if (this.draft || isOwn) this.keep(workspace, this.clock());
    // An older copy must not come back in place of one that did not fit.
    for (const shelf of [this.shelves.tab, this.shelves.browser])
      if (!shelf.set(CURRENT, workspace)) shelf.remove(CURRENT);
    this.rescue();
  }

  /** Leaves the present draft as it is. */
  setAside(): void {
    this.draft = undefined;
  }

  /** Every version of the user's text but the one that is `open`, newest first. */
  earlier(open: Workspace): Draft[] {
    const seen = new Set([JSON.stringify(textsOf(open))]);
    return this.drafts().filter(({ workspace }) => {
      const texts = textsOf(workspace);
      const key = JSON.stringify(texts);
      return !seen.has(key) && seen.add(key) && texts.some((text) => !this.isStock(text));
    });
  }

  forget(workspace: Workspace): void {
    for (const draft of this.drafts())
      if (sameTexts(draft.workspace, workspace)) draft.shelf.remove(draft.name);
    this.rescue();
  }

  private drafts(): (Draft & { shelf: Shelf; name: string })[] {
    const drafts = Object.values(this.shelves).flatMap((shelf: Shelf) =>
      shelf.names(DRAFT).flatMap((name) => {
        const stored = shelf.get(name) as Partial<Draft> | undefined;
        const workspace = asWorkspace(stored?.workspace);
        return workspace ? { workspace, savedAt: Number(stored?.savedAt) || 0, shelf, name } : [];
      }),
    );
    return drafts.sort((a, b) => b.savedAt - a.savedAt);
  }

  /** Writes the present draft, or starts one unless just this is kept already. */
  private keep(workspace: Workspace, savedAt: number): boolean {
    const json = JSON.stringify(workspace);
    const { browser, tab, page } = this.shelves;
    if (!this.draft) {
      const copy = this.drafts().find((each) => JSON.stringify(each.workspace) === json);
      if (copy) return copy.shelf === browser;
    }
    const name = this.draft?.name ?? DRAFT + crypto.getRandomValues(new Uint32Array(2)).join('-');
    this.draft = { name, texts: textsOf(workspace) };
    for (const shelf of [tab, page]) shelf.remove(name);
    return (
      [browser, tab, page].find((shelf) => shelf.set(name, { workspace, savedAt })) === browser
    );
  }

  /** Moves drafts that had no room to where they last, if there is room there now. */
  private rescue(): void {
    const { browser, tab, page } = this.shelves;
    for (const shelf of [tab, page]) {
      for (const name of shelf.names(DRAFT)) {
        // A duplicated tab has the same names, and perhaps older text.
        const to = name === this.draft?.name ? name : `${name}-${this.clock()}`;
        if (browser.set(to, shelf.get(name))) shelf.remove(name);
      }
    }
  }

  /** Makes drafts of what version 1 stored. Its records stay until all of them are safe. */
  private upgrade(shelf: Shelf): void {
    const current = shelf.get(FIRST_VERSION.current);
    const stored = [current ?? [], shelf.get(FIRST_VERSION.earlier) ?? []].flat();
    const areSafe = stored.map((data, i) => {
      const workspace = asWorkspace(data);
      // Times too early to be real keep them in their order.
      const isSafe = workspace !== undefined && this.keep(workspace, -i);
      this.setAside();
      return isSafe;
    });
    if (areSafe.includes(false) || (current && !shelf.set(CURRENT, current))) return;
    for (const name of Object.values(FIRST_VERSION)) shelf.remove(name);
  }
}
