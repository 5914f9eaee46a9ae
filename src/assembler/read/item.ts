import type { SourceFile } from '../../isa/image.js';
import type { Line } from '../parse/lines.js';
import type { Constant, Label, Operation } from '../parse/syntax.js';

/** A statement of the program, after includes and macros have been expanded. */
export interface Item<S = Label | Constant | Operation> {
  readonly statement: S;
  readonly line: Line;
  readonly unit: Unit;
  /** Its index in `unit.items`. */
  readonly position: number;
  /** Set by the layout. */
  address?: number;
}

/** One file of the program with all that it includes: the scope of a name that is not global. */
export interface Unit {
  readonly file: SourceFile;
  readonly items: Item[];
}

export function isOperation(item: Item): item is Item<Operation> {
  return item.statement.kind === 'operation';
}
