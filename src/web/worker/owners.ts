/** Whose a page is, for its colour. */
import type { Page } from '../../kernel/records/page.js';

export type Sharing = 'shared' | 'copy-on-write';

/** A process's id, or how several have the page. 0 is nobody, as for a file's page that none maps. */
export type Owner = number | Sharing;

export function ownerOf(page: Page | undefined): Owner {
  const pid = page?.mappings.at(0)?.space.pid ?? 0;
  if (!page?.mappings.some(({ space }) => space.pid !== pid)) return pid;
  return page.store ? 'shared' : 'copy-on-write';
}
