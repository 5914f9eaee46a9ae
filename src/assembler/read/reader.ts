/** Reads one file of a program into a flat list of items: includes, macros and `.eqv` end here. */
import type { SourceFile } from '../../isa/image.js';
import { formatCount } from '../../support/format.js';
import type { Defines } from './defines.js';
import { Fatal, Mistake, type Diagnostics } from '../diagnostics.js';
import { DIRECTIVES, IGNORED, LISTS, SECTIONS } from '../parse/directives.js';
import { Expander, type MacroUse } from './expander.js';
import { FORMS, withRegisterApart } from '../instructions/instruction.js';
import type { Item, Unit } from './item.js';
import { MAX_LINE_CHARACTERS, MAX_NESTING, MAX_STATEMENTS } from '../limits.js';
import { codeLines, nestingOf, partsOf, type Line } from '../parse/lines.js';
import { numberValue, registerNumber } from '../parse/literals.js';
import { Macro } from './macro.js';
import { parseExpression, parseLine, parseValues } from '../parse/parse.js';
import type { Sources } from './sources.js';
import { syntaxError, unknownDirective, unknownOperation } from './syntax-errors.js';
import { wordOf, type Alias, type Operation, type Statement, type Word } from '../parse/syntax.js';
import { parseSystemLine } from './sys-inc.js';
import { otherFloatingPoint, unsupportedFeature } from '../unsupported.js';

/** MARS lets a colon follow a directive, which then looks like a label. */
const DIRECTIVE_LABEL = /^\.(k?text|k?data|word|half|byte|float|double|asciiz?)$/i;

export class Reader {
  private readonly parsed = new Map<string, readonly Statement[]>();
  private readonly expander = new Expander();
  private order = 0;
  private statements = 0;

  private unit!: Unit;
  /** The files and macros being read, outermost first. */
  private readonly active: (SourceFile | Macro)[] = [];
  private recording?: Macro;
  private inData = false;
  /** The directive whose list a line of bare values would continue. */
  private list?: string;
  /** As in MARS, data with no directive are of the last kind that was named. */
  private lastList = '.word';
  private readonly labels = new Set<string>();

  constructor(
    private readonly sources: Sources,
    private readonly defines: Defines,
    private readonly diagnostics: Diagnostics,
  ) {}

  read(file: SourceFile): Unit {
    this.unit = { file, items: [] };
    this.expander.forgetNames();
    this.inData = false;
    this.list = undefined;
    this.lastList = '.word';
    this.labels.clear();
    this.readFile(file);
    return this.unit;
  }

  private readFile(file: SourceFile): void {
    this.active.push(file);
    for (const { number, text } of codeLines(file.lines)) {
      this.readLine({ file, number, order: ++this.order, text, edits: [] });
    }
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
      const line = this.expander.withAliases(written);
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
    const parts = partsOf(text);
    if (parts.some(({ start, end }) => end - start > MAX_LINE_CHARACTERS)) {
      const most = formatCount(MAX_LINE_CHARACTERS);
      throw new Fatal(whole, `this line has over ${most} characters; split it`, line);
    }
    if (text.length > MAX_NESTING && nestingOf(text) > MAX_NESTING) {
      throw new Mistake(whole, `parentheses and signs nest over ${MAX_NESTING} deep`, line);
    }
    const statements = parseLine(text, parts);
    this.parsed.set(text, statements);
    return statements;
  }

  private readStatement(statement: Statement, line: Line): void {
    const { kind, name } = statement;
    if (++this.statements > MAX_STATEMENTS) {
      throw new Fatal(name, `the program has over ${formatCount(MAX_STATEMENTS)} statements`);
    }
    if (kind === 'operation') this.readOperation(withRegisterApart(statement), line);
    else if (kind === 'alias') this.defineAlias(statement, line);
    else if (kind === 'macro') {
      this.recording = new Macro(statement, line);
      this.expander.define(this.recording);
      if (statement.rest.text) throw syntaxError(statement.rest);
    } else if (kind === 'label' && DIRECTIVE_LABEL.test(name.text)) {
      this.readDirective(
        { kind: 'operation', name, operands: [], rest: { ...name, text: '' } },
        line,
      );
    } else {
      if (kind === 'label') this.labels.add(name.text);
      this.add(statement, line);
    }
  }

  private readOperation(operation: Operation, line: Line): void {
    const { name, operands, rest } = operation;
    const lower = name.text.toLowerCase();
    const use = this.expander.useOf(operation, line);
    // Inside a macro that is named after an instruction, the name means the instruction.
    if (use && !(FORMS.has(lower) && this.active.includes(use.macro))) {
      return this.useMacro(use, name, line);
    }
    if (DIRECTIVES.has(lower)) return this.readDirective(operation, line);
    if (/^\.[a-z_]/.test(lower) && !this.expander.macros.has(name.text)) {
      return this.diagnostics.warn(line, name, unknownDirective(name));
    }
    if (!name.text && this.inData) this.list ??= this.lastList;
    if (this.continuesList(operation)) return this.readValues(operation, line);
    this.list = undefined;
    if (rest.text && (!name.text || FORMS.has(lower) || this.expander.macros.has(name.text))) {
      throw syntaxError(rest);
    }
    if (FORMS.has(lower)) return this.add(operation, line);
    if (this.expander.macros.has(name.text)) throw this.expander.wrongArguments(operation);
    if (name.text) throw unknownOperation(name, this.expander.macros.keys());
    throw new Mistake(operands[0], 'expected an instruction, or a directive such as .word');
  }

  private readDirective(operation: Operation, line: Line): void {
    const { name, operands, rest } = operation;
    const lower = name.text.toLowerCase();
    this.list = LISTS.has(lower) ? lower : undefined;
    this.lastList = this.list ?? this.lastList;
    if (SECTIONS.has(lower)) {
      this.inData = !lower.endsWith('text');
      return this.add(operation, line);
    }
    const [constant, value, ...others] = [wordOf(operands[0]), ...operands.slice(1)];
    if (/^\.(equ|set)$/.test(lower) && constant && value?.kind === 'value') {
      if (rest.text || others.length > 0) throw new Mistake(name, `write ${lower} NAME, value`);
      return this.add({ kind: 'constant', name: constant, value: value.value }, line);
    }
    const doubt = otherFloatingPoint(line.text.slice(name.start));
    if (doubt) this.diagnostics.warn(line, name, doubt);
    if (IGNORED.has(lower)) return;
    if (rest.text) throw syntaxError(rest);
    if (lower === '.include') return this.include(operation, line);
    if (lower === '.end_macro') throw new Mistake(name, 'this .end_macro has no .macro');
    if (/^\.(equ|eqv|macro)$/.test(lower)) {
      throw new Mistake(name, `${lower} needs a name and a definition`);
    }
    this.add(operation, line);
  }

  /** Whether `operation` is more values for the last directive, though it may start with a name. */
  private continuesList({ name, operands }: Operation): boolean {
    const lower = name.text.toLowerCase();
    if (!this.list || (FORMS.has(lower) && !this.inData) || /^\.\D/.test(lower)) return false;
    if (operands.some(({ kind }) => kind === 'register' || kind === 'indexed')) return false;
    const lacksDot =
      DIRECTIVES.has(`.${lower}`) && !IGNORED.has(`.${lower}`) && operands.length === 1;
    return !lacksDot && !unsupportedFeature(lower);
  }

  private readValues(operation: Operation, line: Line): void {
    const { name, rest } = operation;
    if (!this.list) return;
    const values = name.text ? parseValues(line.text, { ...name, end: rest.end }) : operation;
    if (values.rest.text) throw syntaxError(values.rest);
    this.add({ ...values, name: { ...values.name, text: this.list } }, line);
  }

  private add(statement: Item['statement'], line: Line): void {
    const { unit } = this;
    unit.items.push({ statement, line, unit, position: unit.items.length });
  }

  /**
   * A name for a number is a constant, so that it binds as one value. Any other is replaced from
   * here on, and so is a name that until now has meant a label or a register.
   */
  private defineAlias({ name, body }: Alias, line: Line): void {
    if (!body.text) throw new Mistake(name, `.eqv needs something for ${name.text} to stand for`);
    const isTaken = this.labels.has(name.text) || registerNumber(name.text) !== undefined;
    const value = !isTaken && parseExpression(line.text, body);
    if (value && (value.kind !== 'word' || numberValue(value.text) !== undefined)) {
      this.add({ kind: 'constant', name, value }, line);
    } else this.expander.aliases.set(name.text, this.defines.take(name.text)?.text ?? body.text);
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

  private useMacro(use: MacroUse, name: Word, line: Line): void {
    this.checkEntry(use.macro, name, `the macro ${name.text} uses itself`);
    const body = this.expander.expand(use, line);
    this.active.push(use.macro);
    for (const expanded of body) this.readLine({ ...expanded, order: ++this.order });
    this.active.pop();
  }

  /** With no conditional assembly, anything that leads back to itself would never end. */
  private checkEntry(next: SourceFile | Macro, place: Word, cycle: string): void {
    const first = this.active.indexOf(next);
    if (first >= 0) {
      const between = this.active.slice(first + 1).map(({ name }) => name);
      throw new Fatal(
        place,
        between.length > 0 ? `${cycle}, through ${between.join(', ')}` : cycle,
      );
    }
    if (this.active.length > MAX_NESTING) {
      throw new Fatal(place, `includes and macros nest over ${MAX_NESTING} deep`);
    }
  }

  private checkMacroEnded(): void {
    const macro = this.recording;
    if (!macro) return;
    this.diagnostics.attempt(macro.line, () => {
      throw new Fatal(macro.header.name, `the macro ${macro.name} has no .end_macro`);
    });
  }
}
