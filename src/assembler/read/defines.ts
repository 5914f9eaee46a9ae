import { PagewalkError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { printable } from '../diagnostics.js';
import { MAX_NESTING } from '../limits.js';
import { nestingOf, type Line } from '../parse/lines.js';
import { parseLine } from '../parse/parse.js';
import type { Constant } from '../parse/syntax.js';

export interface Define {
  readonly statement: Constant;
  readonly line: Line;
  /** The value as it was typed. */
  readonly text: string;
}

const LONGEST = 1000;

function parseDefine(name: string, value: string): Define {
  const text = `${name}=${value}`;
  const parsable = text.length <= LONGEST && nestingOf(text) <= MAX_NESTING;
  const [statement, ...others] = parsable ? parseLine(text, [{ start: 0, end: text.length }]) : [];
  if (statement?.kind !== 'constant' || others.length > 0) {
    throw new PagewalkError(
      'usage',
      `-D ${printable(text)}: expected NAME=VALUE, with a number or an expression`,
    );
  }
  const file = { name: '-D', lines: [text] };
  return { statement, text: value, line: { file, number: 1, order: 0, text, edits: [] } };
}

/** The constants given with `-D`. Each replaces the source's own, or supplies one that it lacks. */
export class Defines {
  private readonly byName = new Map<string, Define>();
  private readonly unused = new Set<string>();
  private readonly offered = new Set<string>();

  constructor(values: Readonly<Record<string, string | number>> = {}) {
    for (const [name, value] of Object.entries(values)) {
      const define = parseDefine(name, String(value));
      this.byName.set(define.statement.name.text, define);
      this.unused.add(define.statement.name.text);
    }
  }

  /** What was given for `name`, which the source defines or needs. */
  take(name: string): Define | undefined {
    this.offered.add(name);
    this.unused.delete(name);
    return this.byName.get(name);
  }

  /** A name that changed nothing is most likely misspelt. */
  checkAllUsed(): void {
    for (const name of this.unused) {
      const hint = didYouMean(name, this.offered);
      throw new PagewalkError('usage', `-D ${name}: the program has no constant ${name}${hint}`);
    }
  }
}
