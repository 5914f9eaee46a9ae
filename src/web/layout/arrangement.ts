/** The layout in use, with the user's changes to it. The browser keeps those for each layout. */
import { useLayoutEffect, useState } from 'preact/hooks';
import * as z from 'zod/mini';
import { preferences } from '../state/saved-work.js';
import {
  type Layout,
  type LayoutName,
  LAYOUTS,
  type PanelName,
  panelsIn,
  type Sizes,
  usualSizes,
} from './layouts.js';

const CHANGES = z.partial(
  z.object({
    hidden: z.array(z.enum(panelsIn('page'))),
    sizes: z.record(z.string(), z.number().check(z.positive())),
    showsCode: z.boolean(),
    isLarge: z.boolean(),
  }),
);

const wideWindow = matchMedia('(min-width: 1800px)');

export interface Arrangement extends Layout {
  readonly name: LayoutName;
  /** The sizes before the user's changes. */
  readonly usual: Sizes;
  /** The panel that has the page to itself. */
  readonly enlarged?: PanelName;
  choose(name: LayoutName): void;
  /** Without `changes`, puts the layout back as it came. */
  adjust(changes?: Partial<Layout>): void;
  toggle(panel: PanelName): void;
  enlarge(panel: PanelName | undefined): void;
}

function changesTo(name: LayoutName): Partial<Layout> {
  // Version 1 keeps only the program's share of the width.
  const program = Number(preferences.get('width'));
  const first = name === 'paging' &&
    program !== 28 && { sizes: { program, machine: 100 - program } };
  return CHANGES.safeParse(preferences.get(`layout:${name}`) ?? first).data ?? {};
}

function lastLayout(): LayoutName {
  const name = String(preferences.get('layout'));
  return Object.hasOwn(LAYOUTS, name) ? (name as LayoutName) : 'paging';
}

export function useArrangement(): Arrangement {
  const [name, setName] = useState(lastLayout);
  const [changes, setChanges] = useState(() => changesTo(name));
  const [enlarged, enlarge] = useState<PanelName>();
  const [isWide, setWide] = useState(wideWindow.matches);
  useLayoutEffect(
    () => wideWindow.addEventListener('change', ({ matches }) => setWide(matches)),
    [],
  );
  const usual = usualSizes(name, isWide);
  const sizes = { ...usual, ...changes.sizes };
  const layout = { ...LAYOUTS[name], ...changes, sizes };
  const { hidden, isLarge } = layout;
  useLayoutEffect(
    () => void document.documentElement.classList.toggle('large', isLarge),
    [isLarge],
  );
  const adjust = (more?: Partial<Layout>): void => {
    const next = more ? { ...changes, ...more } : {};
    preferences.set(`layout:${name}`, next);
    setChanges(next);
  };
  return {
    ...layout,
    name,
    usual,
    enlarged,
    enlarge,
    adjust,
    choose(next) {
      preferences.set('layout', next);
      setName(next);
      setChanges(changesTo(next));
      enlarge(undefined);
    },
    toggle(panel) {
      const others = hidden.filter((each) => each !== panel);
      adjust({ hidden: hidden.includes(panel) ? others : [...others, panel] });
      enlarge(undefined);
    },
  };
}
