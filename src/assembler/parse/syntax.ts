/** What the parser makes of a line. Equal lines share one tree, so nothing here changes. */

/** A range of characters in the text that was parsed. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Word extends Span {
  readonly text: string;
}

export type Expression = Span &
  (
    | { readonly kind: 'word'; readonly text: string }
    | { readonly kind: 'character'; readonly text: string }
    | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
    | {
        readonly kind: 'binary';
        readonly operator: string;
        readonly left: Expression;
        readonly right: Expression;
      }
  );

export type Operand = Span &
  (
    | { readonly kind: 'register'; readonly number: number }
    /** `text` is what stands between the quotes, with its escapes. */
    | { readonly kind: 'string'; readonly text: string }
    | { readonly kind: 'value'; readonly value: Expression; readonly repeat?: Expression }
    | { readonly kind: 'indexed'; readonly offset?: Expression; readonly base: Word }
  );

export interface Label {
  readonly kind: 'label';
  readonly name: Word;
}

export interface Constant {
  readonly kind: 'constant';
  readonly name: Word;
  readonly value: Expression;
}

/** `.eqv NAME text` */
export interface Alias {
  readonly kind: 'alias';
  readonly name: Word;
  readonly body: Word;
}

export interface MacroHeader {
  readonly kind: 'macro';
  readonly name: Word;
  readonly parameters: readonly string[];
  readonly rest: Word;
}

/** An instruction, a directive or a use of a macro. With an empty name, it continues a list. */
export interface Operation {
  readonly kind: 'operation';
  readonly name: Word;
  readonly operands: readonly Operand[];
  /** What could not be parsed; empty when all is well. */
  readonly rest: Word;
}

export type Statement = Label | Constant | Alias | MacroHeader | Operation;

/** The word that `operand` consists of, if it is a single one. */
export function wordOf(operand: Operand | undefined): Word | undefined {
  const single = operand?.kind === 'value' && !operand.repeat ? operand.value : undefined;
  return single?.kind === 'word' ? single : undefined;
}
