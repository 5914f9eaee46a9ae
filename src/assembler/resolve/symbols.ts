/** Which definition each name refers to. A name is local to its unit unless it is made global. */
import { REGISTER_NAMES } from '../../isa/registers.js';
import { didYouMean } from '../../support/suggest.js';
import type { Defines } from '../read/defines.js';
import { Mistake, placeOf, type Diagnostics } from '../diagnostics.js';
import { COMMONS, EXPORTS } from '../parse/directives.js';
import { isOperation, type Item, type Unit } from '../read/item.js';
import { floatRegisterNumber, registerNumber } from '../parse/literals.js';
import { wordOf, type Operation, type Word } from '../parse/syntax.js';
import { SYS_INC, SYS_INC_NAME } from '../read/sys-inc.js';

/** Past this many names, searching for the one that was meant would be slow. */
const MOST_CANDIDATES = 10_000;

export function unknownRegister(word: Word): Mistake {
  if (floatRegisterNumber(word.text) !== undefined)
    return new Mistake(word, `expected a general register, not the floating-point ${word.text}`);
  const names = REGISTER_NAMES.map((name) => `$${name}`);
  const begun = names.filter((name) => word.text.startsWith(name));
  const hint = /^\$f?\d+$/.test(word.text)
    ? `; the last is ${word.text.replace(/\d+/, '31')}`
    : didYouMean(word.text, [...begun, ...names]);
  return new Mistake(word, `unknown register ${word.text}${hint}`);
}

function definitionText({ statement, line }: Item): string | undefined {
  if (statement.kind !== 'constant') return undefined;
  return line.text.slice(statement.value.start, statement.value.end);
}

/** Where a program starts, unless it is told otherwise. */
const ENTRY_NAMES = ['__start', 'main'];

export class Symbols {
  /** The `.comm`, `.lcomm` and `.extern` directives that have to reserve their data. */
  readonly commons: Item<Operation>[] = [];
  readonly globals = new Map<string, Item>();
  private readonly locals = new Map<Unit, Map<string, Item>>();
  /** Numeric labels, which may be defined many times, in order. */
  private readonly numbered = new Map<Unit, Map<string, Item[]>>();

  constructor(
    private readonly units: readonly Unit[],
    private readonly defines: Defines,
    private readonly diagnostics: Diagnostics,
  ) {
    for (const unit of units) {
      this.locals.set(unit, new Map());
      this.numbered.set(unit, new Map());
    }
    this.forEachItem((item) => isOperation(item) || this.define(item.statement.name, item));
    this.forEachDirective(EXPORTS, (item) => this.exportNames(item));
    this.forEachDirective(COMMONS, (item) => this.exportOwn(item));
    this.forEachDirective(COMMONS, (item) => this.defineCommon(item));
  }

  /** Each unit's own definitions, by name. */
  get scopes(): ReadonlyMap<string, Item>[] {
    return [...this.locals.values()];
  }

  /** The definition that `word` refers to in the statement `user`. */
  resolve(word: Word, user: Item): Item {
    const name = word.text;
    const scope = this.scopeOf(user);
    const known = scope.get(name) ?? this.globals.get(name) ?? this.nearestNumbered(name, user);
    if (known) return known;
    const define = this.defines.take(name);
    if (!define) throw this.undefinedName(word, user);
    const item = { ...user, statement: define.statement, line: define.line };
    scope.set(name, item);
    return item;
  }

  /** Whether `name` is a constant in the statement `user`. */
  isConstant(name: string, user: Item): boolean {
    const definition =
      this.scopeOf(user).get(name) ?? this.globals.get(name) ?? this.defines.take(name);
    return definition?.statement.kind === 'constant';
  }

  /** The numeric label `name`, if the unit of `user` has exactly one. */
  onlyNumbered(name: string, user: Item): Item | undefined {
    const labels = this.numbered.get(user.unit)?.get(name);
    return labels?.length === 1 ? labels[0] : undefined;
  }

  /**
   * Reports the signs that the program will not start where its author thinks: an entry label that
   * is declared and never defined, and files that are programs of their own, and so never run.
   */
  checkEntry(
    start: number,
    code: readonly { readonly item: Item; readonly address: number }[],
    { entry, oneProgram }: { readonly entry?: string; readonly oneProgram?: boolean },
  ): void {
    if (entry === undefined) this.forEachDirective(EXPORTS, (item) => this.checkDeclared(item));
    const names = entry === undefined ? ENTRY_NAMES : [entry];
    const labelsIn = (unit: Unit): Item[] =>
      names
        .flatMap((name) => this.locals.get(unit)?.get(name) ?? [])
        .filter(({ statement }) => statement.kind === 'label');
    const first =
      this.units.flatMap(labelsIn).find(({ address }) => address === start) ??
      code.find(({ address }) => address === start)?.item;
    if (!first) return;
    const exported = new Set(this.globals.values());
    const exporters = new Set([...exported].map(({ unit }) => unit));
    const firstCode = new Map(code.toReversed().map(({ item }) => [item.unit, item]));
    const object = ({ line, statement }: Item, problem: string): void => {
      const message = `${problem}; the program starts at ${placeOf(first.line)}. Files given together are linked into one program, so run separate programs one at a time`;
      if (!oneProgram) return this.diagnostics.warn(line, statement.name, message);
      this.diagnostics.attempt(line, () => {
        throw new Mistake(statement.name, message);
      });
    };
    for (const unit of this.units) {
      if (unit === first.unit) continue;
      // A start-up file calls the global `main` of another.
      const rival = labelsIn(unit).find(
        (label) => !exported.has(label) || label.statement.name.text === first.statement.name.text,
      );
      const unreachable = exporters.has(unit) ? undefined : firstCode.get(unit);
      if (rival) object(rival, `this ${rival.statement.name.text} is not the one that runs`);
      else if (unreachable) object(unreachable, 'nothing can call this file, which has no .globl');
    }
  }

  private checkDeclared(item: Item<Operation>): void {
    const { scopes } = this;
    for (const operand of item.statement.operands) {
      const name = wordOf(operand);
      if (!name || !ENTRY_NAMES.includes(name.text)) continue;
      if (scopes.some((scope) => scope.has(name.text))) continue;
      const own = this.scopeOf(item);
      const hint = own.size > MOST_CANDIDATES ? '' : didYouMean(name.text, [...own.keys()]);
      this.diagnostics.warn(item.line, name, `there is no label ${name.text} to start at${hint}`);
    }
  }

  private scopeOf({ unit }: Item): Map<string, Item> {
    return this.locals.get(unit) ?? new Map();
  }

  private forEachItem(action: (item: Item) => void): void {
    for (const { items } of this.units) {
      for (const item of items) this.diagnostics.attempt(item.line, () => action(item));
    }
  }

  private forEachDirective(
    names: ReadonlySet<string>,
    action: (item: Item<Operation>) => void,
  ): void {
    this.forEachItem((item) => {
      if (isOperation(item) && names.has(item.statement.name.text.toLowerCase())) action(item);
    });
  }

  private define(name: Word, written: Item): void {
    if (/^\d+$/.test(name.text)) {
      const byNumber = this.numbered.get(written.unit);
      const labels = byNumber?.get(name.text) ?? [];
      byNumber?.set(name.text, labels);
      labels.push(written);
      return;
    }
    if (name.text === '.' || registerNumber(name.text) !== undefined) {
      const meaning = name.text === '.' ? 'the current address' : 'a register';
      throw new Mistake(name, `${name.text} is ${meaning}, and cannot be defined`);
    }
    const define = written.statement.kind === 'constant' && this.defines.take(name.text);
    const item = define ? { ...written, statement: define.statement, line: define.line } : written;
    if (define) written.unit.items[written.position] = item;
    const earlier = this.scopeOf(item).get(name.text);
    if (!earlier) this.scopeOf(item).set(name.text, item);
    else if (!definitionText(item) || definitionText(item) !== definitionText(earlier)) {
      throw new Mistake(name, `${name.text} is already defined at ${placeOf(earlier.line)}`);
    }
  }

  /** A name that the unit does not define is only being declared, as SPIM allows. */
  private exportNames(item: Item<Operation>): void {
    for (const operand of item.statement.operands) {
      const name = wordOf(operand);
      if (!name) throw new Mistake(operand, 'expected the name of a label');
      const definition = this.scopeOf(item).get(name.text);
      if (definition) this.export(name, definition);
    }
  }

  private export(name: Word, definition: Item): void {
    const other = this.globals.get(name.text) ?? definition;
    if (other !== definition) {
      throw new Mistake(name, `the global ${name.text} is also defined at ${placeOf(other.line)}`);
    }
    this.globals.set(name.text, definition);
  }

  /** `.comm` and `.extern` make the unit's own label of that name global. */
  private exportOwn(item: Item<Operation>): void {
    const name = wordOf(item.statement.operands[0]);
    const own = name && this.scopeOf(item).get(name.text);
    if (own && item.statement.name.text.toLowerCase() !== '.lcomm') this.export(name, own);
  }

  /** `.comm` and `.extern` reserve data only if nothing else defines their name. */
  private defineCommon(item: Item<Operation>): void {
    const { name: directive, operands } = item.statement;
    const name = wordOf(operands[0]);
    const kind = directive.text.toLowerCase();
    if (!name || (operands.length < 2 && kind !== '.extern')) {
      throw new Mistake(operands[0] ?? directive, `write ${kind} name, size`);
    }
    if (kind !== '.lcomm') {
      if (this.globals.has(name.text) || operands.length < 2) return;
      this.export(name, item);
    }
    this.define(name, item);
    this.commons.push(item);
  }

  /** `1b` is the last label `1` before the statement, and `1f` the first one after it. */
  private nearestNumbered(name: string, user: Item): Item | undefined {
    if (!/^\d+[bf]$/i.test(name)) return undefined;
    const labels = this.numbered.get(user.unit)?.get(name.slice(0, -1)) ?? [];
    let [low, high] = [0, labels.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (labels[middle].position < user.position) low = middle + 1;
      else high = middle;
    }
    return labels[/f$/i.test(name) ? low : low - 1];
  }

  private undefinedName(word: Word, user: Item): Mistake {
    const name = word.text;
    if (registerNumber(name) !== undefined) {
      return new Mistake(word, `expected a number or a label, not the register ${name}`);
    }
    if (/^\$(?!L)/.test(name)) return unknownRegister(word);
    if (/^\d*\.\d*(e\d*)?$/i.test(name)) {
      const takers = 'only .float, .double, li.s and li.d take a fraction, and with no arithmetic';
      return new Mistake(word, `expected a whole number, not ${name}; ${takers}`);
    }
    if (/^\d(?!\d*[bf]$)/i.test(name))
      return new Mistake(word, `${name} is not a number or a label`);
    return new Mistake(word, `undefined name ${name}${this.hintFor(name, user)}`);
  }

  private hintFor(name: string, user: Item): string {
    if (registerNumber(`$${name}`) !== undefined) return `; did you mean $${name}?`;
    const elsewhere = this.scopes.find((scope) => scope.has(name))?.get(name);
    if (elsewhere) return `; add .globl ${name} to ${elsewhere.unit.file.name}, which defines it`;
    if (SYS_INC.includes(`\n${name} = `)) return `; add .include "${SYS_INC_NAME}"`;
    const scope = this.scopeOf(user);
    if (scope.size + this.globals.size > MOST_CANDIDATES) return '';
    return didYouMean(name, [...scope.keys(), ...this.globals.keys()]);
  }
}
