/** Reads one file of a program into a flat list of items: includes, macros and `.eqv` end here. */
import type { SourceFile } from '../isa/image.js';
import { formatCount, formatSize, plural } from '../support/format.js';
import type { Defines } from './defines.js';
import { Fatal, Mistake, type Diagnostics } from './diagnostics.js';
import { DIRECTIVES, IGNORED, LISTS } from './directives.js';
import { FORMS } from './instruction.js';
import type { Item, Unit } from './item.js';
import * as limits from './limits.js';
import { nestingOf, replaceWords, withoutComment, type Line } from './lines.js';
import { numberValue } from './literals.js';
import { isStatementName, Macro } from './macros.js';
import { parseExpression, parseLine, parseValues } from './parse.js';
import type { Sources } from './sources.js';
import { syntaxError, unknownOperation } from './syntax-errors.js';
import { wordOf, type Alias, type Operation, type Statement, type Word } from './syntax.js';
import { parseSystemLine } from './sys-inc.js';
import { unsupportedFeature } from './unsupported.js';

const RUNAWAY =
  `macros and .eqv expand too far: the limits are ${formatCount(limits.MAX_EXPANDED_LINES)} ` +
  `lines and ${formatSize(limits.MAX_EXPANDED_CHARACTERS)}`;

export class Reader {
  private readonly parsed = new Map<string, readonly Statement[]>();
  private order = 0;
  private expansions = 0;
  private expandedLines = 0;
  private expandedCharacters = 0;

  private unit!: Unit;
  private readonly aliases = new Map<string, string>();
  /** By name, and then by their number of parameters. */
  private readonly macros = new Map<string, Map<number, Macro>>();
  /** The files and macros being read, outermost first. */
  private readonly active: (SourceFile | Macro)[] = [];
  private recording?: Macro;
  /** The directive whose list a line of bare values would continue. */
  private list?: string;

  constructor(
    private readonly sources: Sources,
    private readonly defines: Defines,
    private readonly diagnostics: Diagnostics,
  ) {}

  read(file: SourceFile): Unit {
    this.unit = { file, items: [] };
    this.aliases.clear();
    this.macros.clear();
    this.list = undefined;
    this.readFile(file);
    return this.unit;
  }

  private readFile(file: SourceFile): void {
    this.active.push(file);
    file.lines.forEach((source, index) => {
      const text = withoutComment(source);
      if (text) this.readLine({ file, number: index + 1, order: ++this.order, text, edits: [] });
    });
    this.active.pop();
    this.checkMacroEnded();
  }

  private readLine(written: Line): void {
    if (this.recording) {
      const boundary = this.recording.record(written);
      if (boundary === 'end_macro') this.recording = undefined;
      if (boundary === 'macro') this.checkMacroEnded();
      return;
    }
    this.diagnostics.attempt(written, () => {
      const line = this.withAliases(written);
      for (const statement of this.parse(line)) {
        this.diagnostics.attempt(line, () => this.readStatement(statement, line));
      }
    });
  }

  private parse(line: Line): readonly Statement[] {
    const { text, file } = line;
    const known = this.parsed.get(text) ?? (file === this.sources.system && parseSystemLine(text));
    if (known) return known;
    const whole = { start: 0, end: text.length };
    if (text.length > limits.MAX_LINE_CHARACTERS) {
      const most = formatCount(limits.MAX_LINE_CHARACTERS);
      throw new Fatal(whole, `this line has over ${most} characters; split it`, line);
    }
    if (text.length > limits.MAX_NESTING && nestingOf(text) > limits.MAX_NESTING) {
      throw new Mistake(whole, `parentheses and signs nest over ${limits.MAX_NESTING} deep`, line);
    }
    const statements = parseLine(text);
    this.parsed.set(text, statements);
    return statements;
  }

  private readStatement(statement: Statement, line: Line): void {
    if (statement.kind === 'alias') return this.defineAlias(statement, line);
    if (statement.kind === 'operation') return this.readOperation(statement, line);
    if (statement.kind === 'macro') {
      this.recording = new Macro(statement, line);
      const overloads = this.macros.get(statement.name.text) ?? new Map<number, Macro>();
      this.macros.set(statement.name.text, overloads);
      overloads.set(statement.parameters.length, this.recording);
      if (statement.rest.text) throw syntaxError(statement.rest);
    } else if (
      statement.kind === 'label' &&
      /^\.(text|data|word|asciiz?|byte|half)$/i.test(statement.name.text)
    ) {
      // MARS lets a colon follow a directive.
      const rest = { ...statement.name, text: '' };
      this.readOperation({ kind: 'operation', name: statement.name, operands: [], rest }, line);
    } else this.add(statement, line);
  }

  private readOperation(operation: Operation, line: Line): void {
    const { name, operands, rest } = operation;
    const lower = name.text.toLowerCase();
    const macro = this.macros.get(name.text)?.get(operands.length);
    if (macro && !rest.text && !(FORMS.has(lower) && this.active.includes(macro))) {
      return this.expand(macro, operation, line);
    }
    if (FORMS.has(lower) || DIRECTIVES.has(lower)) return this.readKnown(operation, lower, line);
    if (this.macros.has(name.text)) throw this.wrongArguments(operation);
    if (unsupportedFeature(lower)) this.list = lower.startsWith('.') ? lower : undefined;
    else if (this.list && this.continueList(this.list, operation, line)) return;
    if (name.text) throw unknownOperation(name, this.macros.keys());
    if (operands.length === 0) throw syntaxError(rest);
    throw new Mistake(operands[0], 'expected an instruction, or a directive such as .word');
  }

  private readKnown(operation: Operation, lower: string, line: Line): void {
    const { name, operands, rest } = operation;
    this.list = LISTS.has(lower) ? lower : undefined;
    const [constant, value] = [wordOf(operands[0]), operands[1]];
    if ((lower === '.equ' || lower === '.set') && constant && value?.kind === 'value') {
      if (rest.text || operands.length > 2) throw new Mistake(name, `write ${lower} NAME, value`);
      return this.add({ kind: 'constant', name: constant, value: value.value }, line);
    }
    if (IGNORED.has(lower)) return;
    if (rest.text) throw syntaxError(rest);
    if (lower === '.include') return this.include(operation, line);
    if (lower === '.end_macro') throw new Mistake(name, 'this .end_macro has no .macro');
    if (/^\.(equ|eqv|macro)$/.test(lower))
      throw new Mistake(name, `${lower} needs a name and a definition`);
    this.add(operation, line);
  }

  /** Returns whether `operation` can be read as more values for the directive `list`. */
  private continueList(list: string, operation: Operation, line: Line): boolean {
    const { name, operands, rest } = operation;
    if (name.text.startsWith('.') || operands.some(({ kind }) => kind === 'register')) return false;
    if (DIRECTIVES.has(`.${name.text.toLowerCase()}`) && operands.length > 0) return false;
    if (!LISTS.has(list)) return true;
    const values = name.text ? parseValues(line.text, { ...name, end: rest.end }) : operation;
    if (!values) return false;
    if (values.rest.text) throw syntaxError(values.rest);
    this.add({ ...values, name: { ...values.name, text: list } }, line);
    return true;
  }

  private add(statement: Item['statement'], line: Line): void {
    const { unit } = this;
    unit.items.push({ statement, line, unit, position: unit.items.length });
  }

  private include({ name, operands }: Operation, line: Line): void {
    const [path] = operands;
    if (path?.kind !== 'string' || operands.length > 1) {
      throw new Mistake(path ?? name, 'write .include "file", with the name in double quotes');
    }
    const file = this.sources.include(path, line.file);
    this.checkEntry(file, path, `${file.name} includes itself`);
    this.readFile(file);
  }

  /** With no conditional assembly, anything that leads back to itself would never end. */
  private checkEntry(next: SourceFile | Macro, place: Word, cycle: string): void {
    const first = this.active.indexOf(next);
    if (first >= 0) {
      const between = this.active
        .slice(first + 1)
        .map((step) => (step instanceof Macro ? step.header.name.text : step.name));
      throw new Fatal(
        place,
        between.length > 0 ? `${cycle}, through ${between.join(', ')}` : cycle,
      );
    }
    if (this.active.length > limits.MAX_NESTING) {
      throw new Fatal(place, `includes and macros nest over ${limits.MAX_NESTING} deep`);
    }
  }

  /** A name for a number is a constant, so that it binds as one value. Any other is replaced. */
  private defineAlias({ name, body }: Alias, line: Line): void {
    if (!body.text) throw new Mistake(name, `.eqv needs something for ${name.text} to stand for`);
    const value = parseExpression(line.text, body);
    if (value && (value.kind !== 'word' || numberValue(value.text) !== undefined)) {
      this.add({ kind: 'constant', name, value }, line);
    } else this.aliases.set(name.text, this.defines.take(name.text)?.text ?? body.text);
  }

  private withAliases(line: Line): Line {
    if (this.aliases.size === 0) return line;
    let previous = '';
    return replaceWords(line, (word) => {
      const beingDefined = previous.toLowerCase() === '.eqv';
      previous = word;
      return beingDefined ? undefined : this.charged(this.aliases.get(word), line);
    });
  }

  private expand(macro: Macro, { name, operands }: Operation, call: Line): void {
    this.checkEntry(macro, name, `the macro ${name.text} uses itself`);
    const caller = call.caller ?? call;
    const suffix = `_M${this.expansions++}`;
    const texts = operands.map(({ start, end }) => call.text.slice(start, end));
    const values = new Map(macro.header.parameters.map((parameter, i) => [parameter, texts[i]]));
    this.active.push(macro);
    for (const line of macro.body) {
      const renamed = (word: string, start: number): string | undefined => {
        if (!macro.labels.has(word)) return undefined;
        const ambiguous = FORMS.has(word.toLowerCase()) || this.macros.has(word);
        if (ambiguous && isStatementName(line.text, start, start + word.length)) return undefined;
        return word + suffix;
      };
      this.expandedLines++;
      this.charged(line.text, caller);
      this.readLine(
        replaceWords({ ...line, caller, order: ++this.order }, (word, start) =>
          this.charged(values.get(word) ?? renamed(word, start), caller),
        ),
      );
    }
    this.active.pop();
  }

  /** Counts `text` against the limit on expansion, and returns it. */
  private charged(text: string | undefined, line: Line): string | undefined {
    this.expandedCharacters += text?.length ?? 0;
    if (
      this.expandedCharacters > limits.MAX_EXPANDED_CHARACTERS ||
      this.expandedLines > limits.MAX_EXPANDED_LINES
    ) {
      throw new Fatal({ start: line.text.search(/\S/), end: line.text.length }, RUNAWAY, line);
    }
    return text;
  }

  private wrongArguments({ name, operands, rest }: Operation): Mistake {
    if (rest.text) return syntaxError(rest);
    const counts = [...(this.macros.get(name.text)?.keys() ?? [])].sort((a, b) => a - b);
    const takes = counts.map((count) => plural(count, 'argument')).join(' or ');
    return new Mistake(name, `the macro ${name.text} takes ${takes}, not ${operands.length}`);
  }

  private checkMacroEnded(): void {
    const macro = this.recording;
    if (!macro) return;
    const { name } = macro.header;
    this.diagnostics.attempt(macro.line, () => {
      throw new Fatal(name, `the macro ${name.text} has no .end_macro`);
    });
  }
}
