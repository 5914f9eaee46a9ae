/** What the replacement policy has in mind, as text. */
import type { Kernel } from '../../kernel/kernel.js';
import type { Page } from '../../kernel/records/page.js';
import { identify } from './tables.js';

/** Of a long line, how many items to show from its start and from its end. */
const SHOWN = { first: 24, last: 8 };

export interface PolicyItem {
  /** Missing for a page that has left memory. */
  readonly frame?: number;
  readonly page: string;
  readonly name: string;
  readonly pids: string;
  readonly figure?: string;
}

export interface PolicyLine {
  readonly label: string;
  /** A number stands for so many items left out. */
  readonly items: readonly (PolicyItem | number)[];
}

export interface PolicyView {
  readonly name: string;
  readonly values: readonly (readonly [label: string, value: string])[];
  readonly hands: readonly (readonly [label: string, frame: number])[];
  readonly lines: readonly PolicyLine[];
}

function pagesById({ processes }: Kernel): Map<number, Page> {
  const pages = new Map<number, Page>();
  for (const { space } of processes.living)
    for (const { page } of space.mappings.values()) pages.set(page.id, page);
  return pages;
}

function lineOf(
  label: string,
  numbers: readonly number[],
  item: (number: number) => PolicyItem,
): PolicyLine {
  const left = numbers.length - SHOWN.first - SHOWN.last;
  if (left <= 0) return { label, items: numbers.map(item) };
  const [first, last] = [numbers.slice(0, SHOWN.first), numbers.slice(-SHOWN.last)];
  return { label, items: [...first.map(item), left, ...last.map(item)] };
}

/** The state of the policy that replaces a process's pages, if it tells any. */
export function policyView(kernel: Kernel, pid: number): PolicyView | undefined {
  const { coreMap, processes, shares } = kernel;
  const process = processes.byPid(pid);
  const set = processes.living.has(process) ? shares.setOf(process) : shares.sets().at(0);
  const state = set?.policy.state?.();
  if (!set || !state) return undefined;
  const describe = (page: Page | undefined): PolicyItem => {
    const [number, name, pids] = page ? identify(kernel, page) : ['-', '', '-'];
    return { page: number, name, pids };
  };
  const inFrame = (frame: number): PolicyItem => ({
    ...describe(coreMap.frames[frame]?.page),
    frame,
  });
  const members = state.perFrame ? set.members.map(({ number }) => number) : [];
  members.sort((a, b) => a - b);
  const departed = state.remembered && pagesById(kernel);
  return {
    name: kernel.policy.name,
    values: Object.entries(state.values ?? {}).map(([label, value]) => [label, `${value}`]),
    hands: Object.entries(state.hands ?? {}),
    lines: [
      ...Object.entries(state.perFrame ?? {}).map(([label, figureOf]) =>
        lineOf(label, members, (frame) => ({ ...inFrame(frame), figure: `${figureOf(frame)}` })),
      ),
      ...Object.entries(state.lists ?? {}).map(([label, list]) => lineOf(label, list, inFrame)),
      ...Object.entries(state.remembered ?? {}).map(([label, ids]) =>
        lineOf(label, ids, (id) => describe(departed?.get(id))),
      ),
    ],
  };
}
