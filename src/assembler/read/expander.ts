/** The two ways in which MARS rewrites text: macros, and `.eqv` names for anything but a number. */
import { formatCount, formatSize, plural } from '../../support/format.js';
import { Fatal, Mistake } from '../diagnostics.js';
import { FORMS } from '../instructions/instruction.js';
import { MAX_EXPANDED_CHARACTERS, MAX_EXPANDED_LINES, MAX_NESTING } from '../limits.js';
import { masked, replaceWords, type Line } from '../parse/lines.js';
import { isStatementName, type Macro } from './macro.js';
import type { Operation } from '../parse/syntax.js';

const RUNAWAY =
  `macros and .eqv expand too far: the limits are ${formatCount(MAX_EXPANDED_LINES)} ` +
  `lines and ${formatSize(MAX_EXPANDED_CHARACTERS)}`;

function runaway(line: Line): Fatal {
  return new Fatal({ start: line.text.search(/\S/), end: line.text.length }, RUNAWAY, line);
}

export interface MacroUse {
  readonly macro: Macro;
  /** The text of each argument. */
  readonly texts: readonly string[];
}

/** `6 -1` as the two arguments that it is in MARS, which has no subtraction. */
function splitAtSigns(text: string): string[] {
  return masked(text) === text ? text.split(/(?<! ) +(?=-\w)/) : [text];
}

export class Expander {
  readonly aliases = new Map<string, string>();
  /** By name, and then by their number of parameters. */
  readonly macros = new Map<string, Map<number, Macro>>();
  private readonly sizes = new Map<Macro, number>();
  private uses = 0;
  private lines = 0;
  private characters = 0;

  /** Each file of a program starts with no macros and no aliases. */
  forgetNames(): void {
    this.aliases.clear();
    this.macros.clear();
  }

  define(macro: Macro): void {
    const { name, parameters } = macro.header;
    const overloads = this.macros.get(name.text) ?? new Map<number, Macro>();
    this.macros.set(name.text, overloads.set(parameters.length, macro));
  }

  /** The macro that `operation` uses, if any. */
  useOf({ name, operands, rest }: Operation, line: Line): MacroUse | undefined {
    const overloads = this.macros.get(name.text);
    if (!overloads || rest.text) return undefined;
    const written = operands.map(({ start, end }) => line.text.slice(start, end));
    const texts = overloads.has(written.length) ? written : written.flatMap(splitAtSigns);
    const macro = overloads.get(texts.length);
    return macro && { macro, texts };
  }

  /** The mistake of an operation that has a macro's name, but suits none of that name. */
  wrongArguments({ name, operands }: Operation): Mistake {
    const counts = [...(this.macros.get(name.text)?.keys() ?? [])].sort((a, b) => a - b);
    const takes = counts.map((count) => plural(count, 'argument')).join(' or ');
    return new Mistake(name, `the macro ${name.text} takes ${takes}, not ${operands.length}`);
  }

  /** A macro's heading is left alone, since its parameters may be named like aliases. */
  withAliases(line: Line): Line {
    if (this.aliases.size === 0 || /^ *\.macro /i.test(line.text)) return line;
    let previous = '';
    return replaceWords(line, (word) => {
      const beingDefined = previous.toLowerCase() === '.eqv';
      previous = word;
      return beingDefined ? undefined : this.charged(this.aliases.get(word), line);
    });
  }

  /** The macro's body, with its arguments and with labels of its own. */
  expand({ macro, texts }: MacroUse, usingLine: Line): Line[] {
    const caller = usingLine.caller ?? usingLine;
    if (this.lines + this.leastLines(macro, 0) > MAX_EXPANDED_LINES) throw runaway(caller);
    this.lines += macro.body.length;
    const suffix = `_M${this.uses++}`;
    const values = new Map(macro.header.parameters.map((parameter, i) => [parameter, texts[i]]));
    return macro.body.map((line) => {
      const renamed = (word: string, start: number): string | undefined => {
        if (!macro.labels.has(word)) return undefined;
        const ambiguous = FORMS.has(word.toLowerCase()) || this.macros.has(word);
        if (ambiguous && isStatementName(line.text, start, start + word.length)) return undefined;
        return word + suffix;
      };
      this.charged(line.text, caller);
      return replaceWords({ ...line, caller }, (word, start) =>
        this.charged(values.get(word) ?? renamed(word, start), caller),
      );
    });
  }

  /** At least how many lines `macro` expands to. It tells most runaways before any work is done. */
  private leastLines(macro: Macro, depth: number): number {
    let size = this.sizes.get(macro);
    if (size !== undefined || depth > MAX_NESTING) return size ?? 0;
    this.sizes.set(macro, 0);
    size = macro.body.length;
    for (const name of macro.names) {
      const overloads = [...(this.macros.get(name)?.values() ?? [])];
      if (overloads.length === 0) continue;
      size += Math.min(...overloads.map((inner) => this.leastLines(inner, depth + 1)));
    }
    this.sizes.set(macro, size);
    return size;
  }

  /** Counts `text` against the limit on expansion, and returns it. */
  private charged(text: string | undefined, line: Line): string | undefined {
    this.characters += text?.length ?? 0;
    if (this.characters > MAX_EXPANDED_CHARACTERS) throw runaway(line);
    return text;
  }
}
