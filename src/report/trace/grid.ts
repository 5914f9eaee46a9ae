import type { Step, StepTable } from '../../analysis/trace/steps.js';
import { plural } from '../../support/format.js';

export interface Cell {
  readonly text: string;
  /** The reference of this column loaded the page. */
  readonly loaded?: boolean;
  readonly hand?: boolean;
  readonly used?: boolean;
  readonly dirty?: boolean;
}

export interface Row {
  readonly label: string;
  readonly cells: readonly Cell[];
}

/** The textbook table laid out, and ready to be drawn in any notation. */
export interface Grid {
  readonly title: string;
  readonly references: Row;
  readonly frames: readonly Row[];
  readonly outcomes: readonly Row[];
  /** What each mark that may appear in a cell means. */
  readonly key: readonly (readonly [mark: string, meaning: string])[];
}

export const MARKS = { hand: '>', used: '*', dirty: '+' } as const;

/** A `blank` grid keeps only the references, for a student to fill in. */
export function gridOf(table: StepTable, blank = false): Grid {
  const { steps, showsUse } = table;
  const hasWrites = steps.some((step) => step.write);
  const row = (label: string, cell: (step: Step) => Cell): Row => ({
    label,
    cells: steps.map((step) => (blank ? { text: '' } : cell(step))),
  });
  const outcomes = [
    row('Fault', (step) => ({ text: step.fault ? 'F' : '' })),
    row('Victim', (step) => ({ text: step.victim ?? '' })),
  ];
  if (hasWrites) outcomes.push(row('Write-back', (step) => ({ text: step.writeBack ? 'W' : '' })));
  const key: [string, string][] = [];
  if (steps[0].hand !== undefined) key.push([MARKS.hand, 'the hand']);
  if (showsUse) key.push([MARKS.used, 'use bit set']);
  if (hasWrites) key.push([MARKS.dirty, 'dirty']);
  return {
    title: `${table.policy}, ${plural(table.frames, 'frame')}${blank ? '' : totals(steps)}`,
    references: {
      label: 'Reference',
      cells: steps.map(({ page, write }) => ({ text: write ? `${page}:w` : page })),
    },
    frames: Array.from({ length: table.frames }, (_, frame) =>
      row(`Frame ${frame}`, (step) => frameCell(step, frame, showsUse)),
    ),
    outcomes,
    key,
  };
}

/** A cell's text with its marks, as in `>A*+`. */
export function marked({ text, hand, used, dirty }: Cell): string {
  return `${hand ? MARKS.hand : ''}${text}${used ? MARKS.used : ''}${dirty ? MARKS.dirty : ''}`;
}

/** Cuts a grid into as few equal parts as have at most `columns` references each. */
export function splitGrid(grid: Grid, columns: number): Grid[] {
  const total = grid.references.cells.length;
  const width = Math.ceil(total / Math.ceil(total / Math.max(columns, 1)));
  return Array.from({ length: Math.ceil(total / width) }, (_, part) => {
    const cut = ({ label, cells }: Row): Row => ({
      label,
      cells: cells.slice(part * width, (part + 1) * width),
    });
    const { references, frames, outcomes } = grid;
    return {
      ...grid,
      references: cut(references),
      frames: frames.map(cut),
      outcomes: outcomes.map(cut),
    };
  });
}

export function rowsOf({ references, frames, outcomes }: Grid): Row[] {
  return [references, ...frames, ...outcomes];
}

/** `> the hand; * use bit set` */
export function keyText({ key }: Grid): string {
  return key.map(([mark, meaning]) => `${mark} ${meaning}`).join('; ');
}

function frameCell(step: Step, frame: number, showsUse: boolean): Cell {
  const state = step.frames.at(frame);
  return {
    text: state?.page ?? '',
    loaded: step.fault && step.frame === frame,
    hand: step.hand === frame,
    used: showsUse && state?.used,
    dirty: state?.dirty,
  };
}

function totals(steps: readonly Step[]): string {
  const faults = plural(steps.filter((step) => step.fault).length, 'fault');
  const writeBacks = plural(steps.filter((step) => step.writeBack).length, 'write-back');
  return steps.some((step) => step.write) ? `: ${faults}, ${writeBacks}` : `: ${faults}`;
}
