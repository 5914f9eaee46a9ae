import type { Shown, Step, StepTable } from '../../analysis/trace/steps.js';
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
  /** What the policy has in mind: its counts, its lists and the like. */
  readonly state: readonly Row[];
  /** What each mark that may appear in a cell means. */
  readonly key: readonly (readonly [mark: string, meaning: string])[];
}

export const MARKS = { hand: '>', used: '*', dirty: '+' } as const;

/** The first column has no reference if it shows the pages that start resident. */
type Column = Partial<Step> & Pick<Step, 'frames' | 'hands' | 'state'>;

/** A `blank` grid keeps only the references and the start, for a student to fill in. */
export function gridOf(table: StepTable, blank = false): Grid {
  const { steps, showsUse, start } = table;
  const columns: readonly Column[] = start ? [start, ...steps] : steps;
  const hasWrites = columns.some(({ frames }) => frames.some((frame) => frame?.dirty));
  const row = (label: string, cell: (column: Column) => Cell): Row => ({
    label,
    cells: columns.map((column) => (blank && column !== start ? { text: '' } : cell(column))),
  });
  const outcome = (label: string, text: (step: Column) => string | false | undefined): Row =>
    row(label, (step) => ({ text: text(step) || '' }));
  const outcomes = [
    outcome('Fault', ({ fault }) => fault && 'F'),
    outcome('Victim', ({ victims }) => victims?.join(',')),
  ];
  if (hasWrites) outcomes.push(outcome('Write-back', ({ writeBacks }) => writeMarks(writeBacks)));
  if (table.ways < table.frames) outcomes.push(outcome('Conflict', (s) => s.conflict && 'C'));
  if (steps[0].tlbHit !== undefined) outcomes.push(outcome('TLB hit', (s) => s.tlbHit && 'H'));
  const key: [string, string][] = [];
  if (steps[0].hands.length > 0) key.push([MARKS.hand, 'the hand']);
  if (showsUse) key.push([MARKS.used, 'use bit set']);
  if (hasWrites) key.push([MARKS.dirty, 'dirty']);
  return {
    title: titleOf(table, blank, hasWrites),
    references: {
      label: 'Reference',
      cells: columns.map(({ page = 'Start', write }) => ({ text: write ? `${page}:w` : page })),
    },
    frames: Array.from({ length: table.frames }, (_, frame) =>
      row(frameLabel(table, frame), (column) => frameCell(column, frame, showsUse)),
    ),
    outcomes,
    state: blank ? [] : stateRows(columns),
    key,
  };
}

function writeMarks(writeBacks = 0): string {
  return writeBacks > 1 ? `${writeBacks}W` : 'W'.repeat(writeBacks);
}

function frameLabel({ ways, frames }: StepTable, frame: number): string {
  return ways < frames ? `Set ${Math.floor(frame / ways)}, frame ${frame}` : `Frame ${frame}`;
}

/** A list runs down the page, with its label beside its first item. */
function stateRows(columns: readonly Column[]): Row[] {
  const idOf = ({ kind, label }: Shown): string => `${kind} ${label}`;
  const parts = new Map(columns.flatMap(({ state }) => state.map((each) => [idOf(each), each])));
  return [...parts].flatMap(([id, { kind, label }]) => {
    const items = columns.map(({ state }) => state.find((each) => idOf(each) === id)?.items ?? []);
    const length = Math.max(1, ...items.map((each) => each.length));
    return Array.from({ length }, (_, i) => ({
      label: kind === 'frames' ? `${label}, frame ${i}` : i === 0 ? label : '',
      cells: items.map((each) => ({ text: each[i] ?? '' })),
    }));
  });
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
    const { references, frames, outcomes, state } = grid;
    return {
      ...grid,
      references: cut(references),
      frames: frames.map(cut),
      outcomes: outcomes.map(cut),
      state: state.map(cut),
    };
  });
}

export function rowsOf({ references, frames, outcomes, state }: Grid): Row[] {
  return [references, ...frames, ...outcomes, ...state];
}

/** `> the hand; * use bit set` */
export function keyText({ key }: Grid): string {
  return key.map(([mark, meaning]) => `${mark} ${meaning}`).join('; ');
}

function frameCell(step: Column, frame: number, showsUse: boolean): Cell {
  const state = step.frames.at(frame);
  return {
    text: state?.page ?? '',
    loaded: step.fault && step.frame === frame,
    hand: step.hands.includes(frame),
    used: showsUse && state?.used,
    dirty: state?.dirty,
  };
}

function titleOf(table: StepTable, blank: boolean, hasWrites: boolean): string {
  const { policy, steps } = table;
  const subject = table.sizeVaries ? policy : `${policy}, ${plural(table.frames, 'frame')}`;
  if (blank) return subject;
  const faults = plural(steps.filter((step) => step.fault).length, 'fault');
  const writeBacks = plural(
    steps.reduce((sum, step) => sum + step.writeBacks, 0),
    'write-back',
  );
  return hasWrites ? `${subject}: ${faults}, ${writeBacks}` : `${subject}: ${faults}`;
}
