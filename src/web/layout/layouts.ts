/** Where the panels go. A layout only chooses which are shown, and how large. */

export const PANELS = {
  source: 'Program',
  coprocessor: 'Coprocessor 0',
  processes: 'Processes',
  console: 'Console',
  story: 'What is happening',
  translation: 'Translation',
  steps: 'Steps of a fault',
  clock: 'Frames',
  policy: 'Policy',
  registers: 'Registers',
  memory: 'Memory',
  tables: 'Tables',
  backing: 'Swap and disk',
  totals: 'Totals',
} as const;

export type PanelName = keyof typeof PANELS;
export type GroupName = 'page' | 'program' | 'machine' | 'middle' | 'pager' | 'side';
export type PartName = PanelName | GroupName;

export const GROUPS: Readonly<Record<GroupName, { across: boolean; parts: readonly PartName[] }>> =
  {
    page: { across: true, parts: ['program', 'machine'] },
    program: { across: false, parts: ['source', 'coprocessor', 'processes', 'console'] },
    machine: { across: false, parts: ['story', 'translation', 'middle', 'totals'] },
    middle: { across: true, parts: ['steps', 'pager', 'registers', 'memory', 'side'] },
    pager: { across: false, parts: ['clock', 'policy'] },
    side: { across: false, parts: ['tables', 'backing'] },
  };

/** Each part's share of its group. One with none is as large as its contents. */
export type Sizes = Readonly<Partial<Record<PartName, number>>>;

export interface Layout {
  readonly hidden: readonly PanelName[];
  readonly sizes: Sizes;
  /** Whether the editor has machine code beside the source. */
  readonly showsCode: boolean;
  readonly isLarge: boolean;
}

const SIZES: Sizes = {
  program: 33,
  machine: 67,
  source: 86,
  processes: 56,
  console: 14,
  middle: 100,
  steps: 25,
  pager: 35,
  clock: 100,
  registers: 40,
  memory: 55,
  side: 40,
  tables: 64,
  backing: 36,
};

function layout(title: string, summary: string, parts: Partial<Layout>): Preset {
  const sizes = { ...SIZES, ...parts.sizes };
  return { title, summary, hidden: [], showsCode: false, isLarge: false, ...parts, sizes };
}

interface Preset extends Layout {
  readonly title: string;
  readonly summary: string;
}

export const LAYOUTS = {
  paging: layout('Paging', 'Follow an address and its fault through the machine.', {
    hidden: ['registers', 'memory'],
  }),
  writing: layout('Writing', 'A wide editor with machine code, all the registers, and memory.', {
    hidden: ['translation', 'steps', 'clock', 'policy', 'tables', 'backing', 'totals'],
    sizes: {
      processes: 30,
      program: 52,
      machine: 48,
      registers: 38,
      memory: 62,
      source: 80,
      console: 20,
    },
    showsCode: true,
  }),
  processes: layout('Processes', 'Watch many processes share the frames, swap and the disk.', {
    hidden: ['translation', 'steps', 'registers', 'memory'],
    sizes: {
      program: 36,
      machine: 64,
      source: 30,
      processes: 70,
      pager: 45,
      side: 55,
      tables: 58,
      backing: 42,
    },
  }),
  lecture: layout('Lecture', 'Fewer panels in larger type, for a projector.', {
    hidden: ['console', 'registers', 'memory', 'tables', 'backing', 'totals'],
    sizes: { program: 33, machine: 67, steps: 38, pager: 62 },
    isLarge: true,
  }),
} as const;

export type LayoutName = keyof typeof LAYOUTS;

/** A wide window has room for 80 columns of source beside the whole machine. */
export function usualSizes(name: LayoutName, isWide: boolean): Sizes {
  return {
    ...LAYOUTS[name].sizes,
    ...(name === 'paging' && isWide && { program: 40, machine: 60 }),
  };
}

export function isGroup(name: PartName): name is GroupName {
  return name in GROUPS;
}

export function panelsIn(name: PartName): PanelName[] {
  return isGroup(name) ? GROUPS[name].parts.flatMap(panelsIn) : [name];
}
